import csv
import errno
import gzip
import json
import lzma
import shutil
import signal
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path
from statistics import mean

import numpy as np
import pytest
from build_ceilings import write_index

from hppda_search import Catalog, DamagedRecordWarning, InputError, LimitError, Record, build_man
from hppda_search.catalog.audit import catalog_scores
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.catalog.ceilings import (
    check_ceilings,
    prove_ceiling,
    proving,
    stored,
    stored_ceiling,
)
from hppda_search.catalog.cells.lookup import BUDGETS
from hppda_search.scoring.ceiling.prover import boxes, codes
from hppda_search.scoring.ceiling.targets import ruled_out
from hppda_search.scoring.crr import level_points
from hppda_search.scoring.envelope import rate_at

SHIPPED, FOLDER = Catalog(shipped_folder()), shipped_folder() / "ceilings"
CELLS = [
    (users, active)
    for users in range(1, 65)
    for active in range(1, users + 1)
    if active <= 5 or users <= 24 or (active == 6 and users <= 32)
]


@pytest.fixture(scope="module")
def level_arrays():
    """Each shipped P with a level B, and its levels."""
    hppdas = (record.hppda for cell in SHIPPED.cells() for record in SHIPPED.records(*cell))
    return [(each.placement, a) for each in hppdas if (a := each.levels)]


def test_every_shipped_ceiling_is_proved_again():
    assert check_ceilings(SHIPPED) == (len(CELLS) * len(BUDGETS), ())
    assert all(stored_ceiling(SHIPPED, *cell, rows) for cell in CELLS for rows in BUDGETS)
    assert sum(path.stat().st_size + 4096 for path in FOLDER.iterdir()) < 2_000_000


def test_no_shipped_array_passes_a_ceiling_or_is_ruled_out(level_arrays):
    assert len(level_arrays) > 1000
    for placement, levels in level_arrays:
        users, rows = placement.users, len(placement.rows)
        for budget in BUDGETS:
            ceiling = (
                stored_ceiling(SHIPPED, users, len(levels), budget) if rows <= budget else None
            )
            for crr in level_points(placement.stars, levels) if ceiling else ():
                assert crr.rate >= rate_at(ceiling.corners, crr.memory), (users, levels, budget)
    for placement, levels in level_arrays[::10]:
        assert not ruled_out(placement.users, levels, placement.stars, len(placement.rows))


def test_no_shipped_or_derived_array_has_fewer_rows_than_a_lemma_asks(level_arrays):
    real = defaultdict(set)
    for placement, levels in level_arrays:
        for width in range(min(len(levels), 6)):
            shown = [row % (1 << width) for row in placement.rows]
            for stars in range(width + 1):
                window = (*levels, 0)[stars : stars + len(levels) + 1 - width]
                size = placement.users - width, shown.count((1 << stars) - 1)
                real[len(window)] |= {(*size, *window), (*size, *window[::-1])}
    lemmas = defaultdict(list)
    for path in FOLDER.glob("*.json.xz"):
        for columns, levels, rows, _ in json.loads(lzma.decompress(path.read_bytes()))["lemmas"]:
            lemmas[len(levels), columns].append((rows, *levels))
    met_exactly = 0
    for (length, columns), stated in lemmas.items():
        table = np.array(stated, np.int16)
        wide = [array[1:] for array in real[length] if array[0] >= columns and array[1] <= 256]
        arrays = np.array(wide, np.int16).reshape(-1, length + 1)
        fits = np.ones((len(table), len(arrays)), bool)
        for level in range(1, length + 1):
            fits &= arrays[:, level] >= table[:, level, None]
        assert not (fits & (arrays[:, 0] < table[:, :1])).any(), (length, columns)
        met_exactly += (fits & (arrays[:, 0] == table[:, :1])).any(axis=1).sum()
    assert met_exactly > 500


def test_the_ceilings_beat_plain_averaging_and_lie_above_every_score(data):
    scores = catalog_scores(SHIPPED)
    tops = {key: found.score for key in scores if (found := stored_ceiling(SHIPPED, *key))}
    assert [key for key, top in tops.items() if scores[key] > top] == []
    with (data / "ceilings.tsv").open() as stream:
        lines = list(csv.reader(stream, delimiter="\t"))[1:]
    plain = {tuple(map(int, line[:3])): Fraction(line[4]) for line in lines}
    assert len(plain) == 312
    assert [key for key, top in plain.items() if tops[key] > top] == []
    assert sum(tops[key] == scores[key] for key in plain) >= 120
    assert mean(float(tops[key] - scores[key]) for key in plain) < 0.08


def test_a_shipped_ceiling_is_read_without_numpy_the_solver_or_the_checker():
    program = (
        "import sys; from hppda_search.catalog.ceilings import stored_ceiling\n"
        f"assert stored_ceiling({str(shipped_folder())!r}, 20, 6, 32).text == '0.1206'\n"
        "assert not [m for m in sys.modules if 'numpy' in m or 'ortools' in m or 'checker' in m]"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    assert stored_ceiling(SHIPPED, 20, 6, 33) is None


def test_the_command_proves_saves_and_names_level_pdas(hppda):
    first = hppda("ceiling", 6, 3, "--max-rows", 20, "--json").json
    assert (first["ceiling"], first["score"], first["closed"]) == ("1", "0", False)
    assert first["bounds"] == "level PDAs"
    assert stored_ceiling(None, 6, 3, 20).certificate == Path(first["certificate"])
    assert hppda("ceiling", 21, 4, "--max-rows", 16, "--json").json["closed"] is True
    outcome = hppda("ceiling", 20, 6, "--max-rows", 32)
    assert outcome.code == 0
    assert "ceiling 0.1206" in outcome.out and "level PDA" in outcome.out
    assert "The catalog is below it." in " ".join(outcome.out.split())
    assert hppda("ceiling", 20, 6, "--max-rows", 32).out == outcome.out
    assert check_ceilings() == (3, ())


def test_a_ceiling_cut_short_says_so_and_the_lowest_is_kept(hppda):
    hasty = hppda("ceiling", 9, 4, "--max-rows", 16, "--seconds", 0, "--json")
    assert (hasty.code, hasty.json["ceiling"], hasty.json["finished"]) == (0, "1", False)
    assert "--seconds" in hasty.err
    best = prove_ceiling(9, 4, max_rows=16).ceiling
    assert best.score < 1
    assert prove_ceiling(9, 4, max_rows=16, seconds=0).ceiling == best


@pytest.mark.parametrize(
    ("users", "active", "rows", "seconds", "error"),
    [
        (3, 4, 16, 1, InputError),
        (8, 0, 16, 1, InputError),
        (8, 3, 16.0, 1, InputError),
        (8, 3, 16, float("nan"), InputError),
        (129, 3, 16, 1, LimitError),
        (40, 33, 16, 1, LimitError),
        (8, 3, 1025, 1, LimitError),
    ],
)
def test_bad_arguments_are_refused(tmp_path, users, active, rows, seconds, error):
    with pytest.raises(error):
        prove_ceiling(users, active, max_rows=rows, seconds=seconds, catalog=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_ceiling_below_a_verified_entry_is_a_fault(hppda, monkeypatch):
    Catalog().add(Record(build_man(6, 4, 2)))
    false = prove_ceiling(6, 4, max_rows=5).ceiling
    monkeypatch.setattr(proving, "stored_ceiling", lambda *_: false)
    outcome = hppda("ceiling", 6, 4, "--max-rows", 15)
    assert (outcome.code, outcome.out) == (70, "")
    assert "verified level entry 6-4-15" in outcome.err


def test_a_wrong_prover_is_a_fault_and_saves_nothing(hppda, monkeypatch):
    monkeypatch.setattr(codes, "by_antichains", lambda *_: 0)
    outcome = hppda("ceiling", 14, 3, "--max-rows", 16)
    assert (outcome.code, "fails its check" in outcome.err) == (70, True)
    assert check_ceilings() == (0, ())


def test_a_ceiling_in_another_folder_is_checked_before_it_is_shown(tmp_path, data):
    path = tmp_path / "ceilings" / "theirs.json"
    path.parent.mkdir()
    shutil.copy(FOLDER / "index.tsv.gz", path.parent)
    assert stored_ceiling(tmp_path, 21, 4, 16) is None
    assert "no certificate proves" in check_ceilings(tmp_path).problems[0]
    (path.parent / "index.tsv.gz").unlink()
    text = (data / "ceilings-v1.json").read_text()
    path.write_text(text, "utf-16")
    assert stored_ceiling(tmp_path, 21, 4, 16).score == 0
    for damaged in (text.replace('"K":21', '"K":20'), text[:99], "[" * 10**5, "null"):
        path.write_text(damaged)
        with pytest.warns(DamagedRecordWarning, match="theirs.json"):
            assert stored_ceiling(tmp_path, 20, 4, 16) is None
        assert "theirs.json" in check_ceilings(tmp_path).problems[0]


def test_an_index_must_say_just_what_is_proved(tmp_path):
    folder = prove_ceiling(9, 4, max_rows=16, catalog=tmp_path).ceiling.certificate.parent
    write_index(folder)
    assert check_ceilings(tmp_path) == (1, ())
    text = gzip.decompress((folder / "index.tsv.gz").read_bytes())
    (folder / "index.tsv.gz").write_bytes(gzip.compress(text.replace(b"9\t4", b"8\t4", 1)))
    assert "K = 8, K' = 4, 16 rows" in check_ceilings(tmp_path).problems[0]


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_the_proof_and_what_it_has_proved_is_saved(hppda, monkeypatch, number, code):
    splits, split = count(), boxes.Branching._split

    def signalling(*arguments):
        if next(splits) == 100:
            signal.raise_signal(number)
        split(*arguments)

    monkeypatch.setattr(boxes.Branching, "_split", signalling)
    # A shell starts a background job with Ctrl-C ignored, and the tests may be such a job.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    outcome = hppda("ceiling", 12, 4, "--max-rows", 64)
    signal.signal(signal.SIGINT, before)
    saved = stored_ceiling(None, 12, 4, 64)
    assert outcome.code == code and f"{saved.text} is saved" in outcome.err
    assert check_ceilings() == (1, ())
    assert prove_ceiling(12, 4, max_rows=64).ceiling.score < saved.score < 1


def test_a_ceiling_that_cannot_be_saved_is_still_told(hppda, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    hppda("ceiling", 20, 6, "--max-rows", 32, "--seconds", 0)
    monkeypatch.setattr(proving, "write_certificate", refuse)
    outcome = hppda("ceiling", 20, 6, "--max-rows", 32)
    assert outcome.code == 2 and "proved the ceiling 0.1206, but cannot write" in outcome.err


@pytest.mark.parametrize(
    "damage",
    [
        lambda packed: packed[: len(packed) // 2],
        lambda packed: packed[:1],
        lambda packed: b"",
        lambda packed: packed[:20] + bytes(8) + packed[28:],
        lambda packed: gzip.compress(gzip.decompress(packed)[:30]),
    ],
)
def test_a_damaged_shipped_index_gives_way_to_the_certificates(tmp_path, monkeypatch, damage):
    ceiling = prove_ceiling(9, 4, max_rows=16, catalog=tmp_path).ceiling
    index = ceiling.certificate.with_name("index.tsv.gz")
    renamed = ceiling.certificate.rename(index.with_name("all.json.xz"))
    write_index(index.parent)
    index.write_bytes(damage(index.read_bytes()))
    monkeypatch.setattr(stored, "shipped_folder", lambda: tmp_path)
    with pytest.warns(DamagedRecordWarning, match="index.tsv.gz: it is damaged"):
        assert stored_ceiling(tmp_path, 9, 4, 16) == replace(ceiling, certificate=renamed)
