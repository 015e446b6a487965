import json
import random
import shutil
import subprocess
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import settings

from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA, STAR
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.store.record import Record
from hppda_search.cli.main import run

DATA = Path(__file__).parent / "data"
SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def hppda(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder and on an empty catalog."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HPPDA_CATALOG", str(tmp_path / "catalog"))

    def invoke(*arguments):
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def data():
    return DATA


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "samples").is_dir():
        pytest.skip("other people's sample files are not beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def example1():
    return Record.from_json(json.loads((DATA / "example1.json").read_text())).hppda


@pytest.fixture(scope="session")
def example2():
    return Record.from_json(json.loads((DATA / "example2.json").read_text())).hppda


@pytest.fixture(scope="session")
def irregular():
    """Makes an HpPDA with K = K' whose B has random cyclic stars and first-fit symbols."""

    def make(active, orbits, seed):
        chance = random.Random(seed)
        rows = []
        for _ in range(orbits):
            base = chance.sample(range(active), chance.randrange(1, active - 1))
            rows += [{(point + step) % active for point in base} for step in range(active)]
        cells = [(r, c) for r, row in enumerate(rows) for c in range(active) if c not in row]
        chance.shuffle(cells)
        grid = [[STAR] * active for _ in rows]
        symbols = []
        for row, column in cells:
            fits = (
                number
                for number, held in enumerate(symbols)
                if all(c in rows[row] and column in rows[r] for r, c in held)
            )
            number = next(fits, len(symbols))
            if number == len(symbols):
                symbols.append([])
            symbols[number].append((row, column))
            grid[row][column] = number + 1
        delivery = PDA(tuple(map(tuple, grid)))
        assert delivery.defect() is None
        return HpPDA(Placement(active, delivery.patterns), delivery)

    return make


@pytest.fixture(scope="session")
def fewest_by_trial():
    """The size of the smallest set of symbols that serves every column, by trying all sets."""

    def fewest(delivery, needed):
        columns = [set(column) for column in zip(*delivery.cells, strict=True)]
        return next(
            size
            for size in range(delivery.symbols + 1)
            for sent in combinations(range(1, delivery.symbols + 1), size)
            if all(len(column.intersection(sent)) >= needed for column in columns)
        )

    return fewest


@pytest.fixture
def compile_latex(tmp_path):
    """Typesets a fragment and returns the text of the page."""

    def typeset(fragment):
        if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
            pytest.skip("needs pdflatex and pdftotext")
        page = rf"\documentclass{{article}}\begin{{document}}\tiny {fragment}\end{{document}}"
        (tmp_path / "page.tex").write_text(page)
        for command in ("pdflatex -interaction=batchmode page.tex", "pdftotext -layout page.pdf"):
            subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
        return (tmp_path / "page.txt").read_text()

    return typeset


@pytest.fixture
def covering():
    """A model whose least objective is 7, and its variables."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 9, ""), model.new_int_var(0, 9, "")
    model.add(2 * x + 2 * y >= 13)
    model.minimize(x + y)
    return model, x, y
