"""Seeded properties: what is written reads back, and what is damaged gets a one-line error."""

import bz2
import gzip
import io
import os
import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from designs.design import Design
from designs.formats.read import parse_design, read_designs
from designs.formats.write import design_text
from designs.support.errors import InputError
from designs.support.text import decode, naming, parse_json, read_bytes
from hppda_search.arrays.formats import read
from hppda_search.arrays.formats.write import array_text
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

EFFORT = int(os.environ.get("HPPDA_TEST_EFFORT", "1"))
DESIGN_FORMATS = ["blocks", "matrix", "csv", "json", "latex", "gap", "magma", "dtrs"]
ARRAY_FORMATS = ["text", "csv", "latex", "json"]
SCRAPS = [
    *"[]{}()<>,;:|&*.-#%\"'\\\n\t 0129xP=_$\0é²٣",
    "..",
    ":=",
    "\\\\",
    "9" * 30,
    "rec(",
    "\n\n",
]
SCRAPS += ["\\begin{bmatrix}", "\\end{block}", "\nB\n", "</z>", "null", "[]", "1e+99", '""', "{}"]


def read_json(path):
    with naming(path):
        return parse_json(decode(read_bytes(path)))


@st.composite
def designs(draw):
    v = draw(st.integers(1, 14) | st.just(120))
    k = draw(st.integers(1, min(v, 6)))
    least, most = draw(st.sampled_from([(k, k), (0, k)]))
    block = st.sets(st.integers(1, v), min_size=least, max_size=most)
    return Design(v, draw(st.lists(block, min_size=1, max_size=16)))


@st.composite
def placements(draw):
    users = draw(st.integers(1, 13))
    rows = draw(st.lists(st.integers(0, 2**users - 1), min_size=1, max_size=12))
    return Placement(users, rows * draw(st.sampled_from([1, 1, 9])))


@st.composite
def deliveries(draw):
    """Every column has a star, as it must if B is to be told from an array with labels."""
    users = draw(st.integers(1, 12))
    row = st.lists(st.just(0) | st.integers(1, 120), min_size=users, max_size=users)
    # One column with a repeated symbol is asked about, as a B that has lost its rows.
    rows = draw(st.lists(row, min_size=1, max_size=9 if users > 1 else 3))
    for column in range(users):
        rows[column % len(rows)][column] = 0
    return PDA(rows)


@settings(max_examples=150 * EFFORT)
@given(designs())
@example(Design(2, [(1,), (1, 2), (1, 2), (1, 2)]))
def test_designs_round_trip(design):
    for format in DESIGN_FORMATS:
        if format not in ("gap", "dtrs"):
            assert parse_design(design_text(design, format)).design == design, format
        elif () in design.blocks:
            with pytest.raises(InputError, match="empty"):
                design_text(design, format)
        else:
            back = parse_design(design_text(design, format)).design
            assert (back.v, sorted(back.blocks)) == (design.v, sorted(design.blocks)), format
    assert Design.from_numpy(design.to_numpy()) == design
    assert Design.from_networkx(design.to_networkx()) == design


@settings(max_examples=100 * EFFORT)
@given(placements(), deliveries())
def test_arrays_round_trip(placement, delivery):
    hppda = HpPDA(placement, delivery)
    for format in ARRAY_FORMATS:
        assert read.parse_placement(array_text(placement, format)) == placement, format
        # These symbols skip numbers, as those of no PDA do.
        assert read.parse_delivery(array_text(delivery, format), renumber=False) == delivery, format
        # An ordinary PDA is written without P, whose rows then come back in the order of B's.
        expected = HpPDA.from_pda(delivery) if hppda.pda and format != "json" else hppda
        assert read.parse_hppda(array_text(hppda, format), renumber=False) == expected, format
    assert HpPDA.from_numpy(*hppda.to_numpy()) == hppda
    assert HpPDA.from_networkx(*hppda.to_networkx()) == hppda


@pytest.mark.parametrize("format", ARRAY_FORMATS)
@pytest.mark.parametrize(
    "rows", [["1"], ["1 2 3"], ["1", "2"], ["*", "1"], ["1 2", "* 3", "3 *"], ["1 2", "3 4"]]
)
def test_pdas_with_rows_of_unicasts_round_trip(rows, format):
    delivery = PDA.from_strings(rows)
    assert read.parse_delivery(array_text(delivery, format)) == delivery


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 4, 30, len(content)])
        scrap = rng.choice([b"", rng.randbytes(1), content[start // 2 : start][:40]])
        scrap = rng.choice(SCRAPS).encode() if rng.random() < 0.6 else scrap
        content = content[:start] + scrap + content[stop:]
    return content


def count_refusals(path, originals, readers):
    rng = random.Random(0)
    refusals = 0
    for original in originals:
        for _ in range(100 * EFFORT):
            path.write_bytes(damaged(original, rng))
            try:
                rng.choice(readers)(path)
            except InputError as error:
                assert str(path) in str(error) and "\n" not in str(error)
                refusals += 1
    return refusals


def test_damaged_designs_never_give_a_traceback(tmp_path):
    design = Design(5, combinations(range(1, 6), 3))
    texts = [design_text(design, format) for format in DESIGN_FORMATS] + [
        "Title\n124 235 346 457 156 267 137",
        "a,b,d\nb,c,e\nc,d,f\n\nNext\n1: 1 2\n2: 2 3",
        "++++\n+-+-\n++--\n+--+",
        "6 3\n110\n101\n011\n110\n101\n011",
        "B := [[1..3], [2,4..6]];\nD := BlockDesign(6, B);",
        "Design< 2, {@ 1..3 @} | {1,2}, {1,3}, {2,3} : Check := false >",
        "array([[1, 1], [1, 0], [0, 1]], dtype=uint8)",
    ]
    stream = io.BytesIO()
    np.save(stream, design.to_numpy())
    originals = [text.encode() for text in texts] + [stream.getvalue(), texts[0].encode("utf-16")]
    originals += [gzip.compress(originals[0], mtime=0), bz2.compress(originals[0])]
    readers = [read_designs] * 6 + [
        lambda path, way=way: read_designs(path, read_as=way)
        for way in ("blocks", "numbered", "packed", "block-rows", "point-rows", "hadamard")
    ]
    assert count_refusals(tmp_path / "damaged", originals, readers) > 50 * len(originals)


def test_damaged_arrays_never_give_a_traceback(tmp_path, example1):
    texts = [array_text(example1, format) for format in ARRAY_FORMATS]
    texts += [array_text(example1.delivery, format) for format in ARRAY_FORMATS]
    texts += [
        "**.\n*.*\n.**",
        "* *\n*   *\n  * *",
        "\t1\t2\n1\t*\t(a,1)\n2\t(a,1)\t*",
        r"\begin{blockarray}{ccc}&1&2\\"
        r"\begin{block}{c[cc]}1&*&1\\2&1&*\\ \end{block}\end{blockarray}",
        r"P=\begin{matrix}1\\2\end{matrix} & \begin{bmatrix}*&\\&*\end{bmatrix}",
        r"\bordermatrix{&1\cr 1&*}",
    ]
    readers = [read.read_placement, read.read_delivery, read.read_star_pattern, read_json]
    readers += [lambda path: read.read_delivery(path, labels="both", pick=2)]
    originals = [text.encode() for text in texts]
    assert count_refusals(tmp_path / "damaged", originals, readers) > 50 * len(originals)


@pytest.mark.parametrize("format", ["json", "gap", "magma", "dtrs"])
def test_a_bracketed_design_that_is_cut_short_is_refused(format):
    text = design_text(Design(4, combinations(range(1, 5), 2)), format).rstrip(";\n")
    for length in range(12, len(text)):
        with pytest.raises(InputError):
            parse_design(text[:length])
