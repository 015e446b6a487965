"""MATLAB's `.mat` files, as scipy, Octave and the product write them."""

import io
import random
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.io import loadmat, savemat

from designs import Design, InputError, LimitError, build_design, read_design
from designs.formats.matlab import design_mat
from designs.support.tables import matlab
from hppda_search import read_delivery, read_hppda

PLANE = build_design("2-9-3-1")
BLOCKS, MATRIX = np.array(PLANE.blocks), PLANE.to_numpy()


def saved(**variables):
    stream = io.BytesIO()
    savemat(stream, variables)
    return stream.getvalue()


def cells(rows):
    array = np.empty((len(rows), len(rows[0])), dtype=object)
    for place in np.ndindex(array.shape):
        array[place] = rows[place[0]][place[1]]
    return array


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "data").write_bytes(content)
        return tmp_path / "data"

    return write


@pytest.mark.parametrize(
    "variables",
    [
        {"S": BLOCKS.astype(float)},
        {"N": MATRIX.T.astype(bool)},
        {"N": sparse.csc_array(MATRIX.astype(float))},
        {"N": sparse.csc_array(MATRIX.T.astype(bool))},
        {"C": cells([list(BLOCKS)])},
        {"rows": np.array(["".join(map(str, row)) for row in MATRIX])},
        {"design": {"v": 9, "name": "AG(2,3)", "blocks": BLOCKS}},
        {"v": 9, "points": np.arange(1, 10), "gram": MATRIX.T @ MATRIX, "N": MATRIX},
    ],
)
def test_a_design_in_any_kind_of_variable(file, variables):
    assert read_design(file(saved(**variables))).design == PLANE


def test_two_designs_need_a_pick(file):
    path = file(saved(first=build_design("2-7-3-1").blocks, second=MATRIX))
    with pytest.raises(
        InputError, match=r"`pick=1` for the one that starts in the variable 'first'"
    ):
        read_design(path)
    assert read_design(path, pick=2).design == PLANE


@pytest.mark.parametrize(
    "design",
    [
        PLANE,
        Design(1, [(1,)]),
        Design(5, [(1, 2, 3)]),
        Design(4, [(1,), (1,), (2,)]),
        Design(6, [(1, 2), (), (2, 3, 5)]),
        Design(3, [(1,), ()]),
    ],
)
def test_what_is_written_reads_back(file, design):
    assert read_design(file(design_mat(design))).design == design


def test_the_commands_write_a_matrix_with_a_row_per_block(hppda):
    assert hppda("design", "build", "2-9-3-1", "--out", "a.mat").code == 0
    assert hppda("convert", "a.mat", "--out", "b.mat").code == 0
    assert Path("a.mat").read_bytes() == Path("b.mat").read_bytes()
    loaded = loadmat("b.mat")
    assert (loaded["v"].item(), loaded["blocks"].tolist()) == (9, BLOCKS.tolist())
    assert "--out" in hppda("convert", "a.mat", "--format", "mat").err


def test_the_first_version_opens_and_a_later_one_is_refused(file, data):
    assert read_design(data / "design-v1.mat").design == PLANE
    with pytest.raises(InputError, match="upgrade"):
        read_design(file(saved(blocks=BLOCKS, design_version=2)))


def test_both_arrays_in_one_file(file, example2, hppda):
    stars, symbols = example2.to_numpy()
    as_cells = cells([[cell or "*" for cell in row] for row in symbols.tolist()])
    as_text = np.array(example2.placement.to_strings())
    for placement in (stars.astype(bool), sparse.csc_array(stars.astype(float)), as_text):
        assert read_hppda(file(saved(K=8, B=as_cells, P=placement))) == example2
    path = file(saved(P=stars, B=symbols))
    assert "--star 0" in hppda("verify", path).err
    assert hppda("verify", path, "--star", 0, "--json").json["id"] == example2.id


def test_numbers_that_matlab_has_turned_into_characters(file):
    path = file(saved(B=np.array(["*\x01", "\x01*"])))
    assert read_delivery(path).to_strings() == ["* 1", "1 *"]


def test_a_file_from_octave(data):
    """Saved with `-v7` by Octave 7.3: a sparse `eye(4)` as P, and a cell array as B."""
    found = read_hppda(data / "octave.mat")
    assert found.placement.to_strings() == ["*...", ".*..", "..*.", "...*"]
    assert found.delivery.to_strings() == ["* 1 2", "1 * 3", "2 3 *"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), r"7\.3 is not read.*-v7"),
        (saved(v=9, name="plane"), "no matrix or cell array is among 'v, name'"),
        (saved(N=MATRIX)[:-20], "damaged"),
    ],
    ids=["7.3", "scalars", "cut"],
)
def test_refusals(file, content, message):
    with pytest.raises(InputError, match=message):
        read_design(file(content))


def test_sizes_are_checked_before_anything_is_built(file, monkeypatch):
    with pytest.raises(LimitError, match="entries"):
        read_design(file(saved(N=sparse.csc_array((10**9, 100)))))
    monkeypatch.setattr(matlab, "MAX_ARRAYS", 10)
    with pytest.raises(LimitError, match="cells"):
        read_design(file(saved(C=cells([list(BLOCKS)]))))
    monkeypatch.setattr(matlab, "MAX_BYTES", 10_000)
    packed = zlib.compress(bytes(20_000))
    with pytest.raises(LimitError, match="unpacked"):
        read_design(file(saved() + struct.pack("=II", 15, len(packed)) + packed))


def test_a_damaged_file_never_crashes_the_process(file):
    chance, refused = random.Random(0), 0
    whole = saved(N=sparse.csc_array(MATRIX.astype(float)), s={"c": cells([[1, "*"]])})
    for _ in range(200):
        content = bytearray(whole)
        content[chance.randrange(128, len(whole))] = chance.randrange(256)
        try:
            read_design(file(bytes(content)))
        except InputError:
            refused += 1
    assert refused > 50
