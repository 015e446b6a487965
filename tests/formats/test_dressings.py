"""Random arrays and designs, dressed as people and programs write them, are never misread.

A dressing that is marked `sure` must be read. Any other may be refused, but if it names options,
then those must give the right object.
"""

import os
import random
import re
import zipfile
from itertools import combinations, pairwise

import numpy as np
import openpyxl
import pytest

from designs.design import Design
from designs.formats.read import parse_design, read_design
from designs.library import build_design
from designs.support.errors import InputError, LimitError
from designs.support.tables import binary
from hppda_search.arrays.formats import read
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

EFFORT = int(os.environ.get("HPPDA_TEST_EFFORT", "1"))
TITLES = ["", "", "Example 3\n", "# from my notes\n", "Table 2: the array\n\n", "```\n"]
SPECS = ["2-7-3-1", "2-9-3-1", "3-8-4-1", "2-6-3-2", "2-13-4-1", "2-11-5-2", "2-13-3-1", "2-5-2-1"]


def grid(rows, inner=" ", outer="\n", around="%s"):
    return outer.join(around % inner.join(map(str, row)) for row in rows)


def lists(rows, around="[%s]", inner=", ", outer=", "):
    return around % grid(rows, inner, outer, around)


def quote(rows, mark="'"):
    return [[c if str(c).isdigit() else f"{mark}{c}{mark}" for c in row] for row in rows]


def tex(rows, kind="pmatrix", spec=""):
    return f"\\begin{{{kind}}}{spec}\n" + grid(rows, " & ", " \\\\\n") + f"\n\\end{{{kind}}}"


def flipped(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def names(pattern, count, first=1):
    return [pattern % n for n in range(first, first + count)]


def indexed(rows, pattern="%d", first=1):
    return [[pattern % n, *row] for n, row in enumerate(rows, first)]


def panels(rows, width):
    edges = [*range(0, len(rows[0]), width), len(rows[0])]
    return [(a + 1, b, [row[a:b] for row in rows]) for a, b in pairwise(edges)]


def r_matrix(rows, width=99):
    return "\n".join(
        grid([["    ", *names("[,%d]", b - a + 1, a)], *indexed(part, "[%2d,]")])
        for a, b, part in panels(rows, width)
    )


def matlab(rows, width):
    parts = (f"  Columns {a} through {b}\n\n{grid(p, '    ')}" for a, b, p in panels(rows, width))
    return ">> A\n\nA =\n\n" + "\n\n".join(parts)


def commented(text, mark):
    return "\n".join(mark + line for line in text.split("\n"))


def starred(rows, star):
    return [[star if cell == "*" else cell for cell in row] for row in rows]


def cell_array(rows):
    return [[f"{{[{c}]}}" if c.isdigit() else f"{{'{c}'}}" for c in row] for row in rows]


def wrappers(rows):
    """What programs print or are given, for a table of any kind."""
    texts = [[str(cell) for cell in row] for row in rows]
    return [
        r_matrix(quote(rows, '"')),
        "> print(M)\n" + r_matrix(rows, width=2),
        commented(r_matrix(rows), "## "),
        commented(r_matrix(rows), "#> "),
        "M <- rbind(" + grid(quote(rows, '"'), ", ", ",\n  ", "c(%s)") + ")",
        "M = cbind(" + grid(quote(flipped(rows), '"'), ", ", ",\n  ", "c(%s)") + ")",
        matlab(rows, 2),
        "M = {" + grid(quote(rows), ", ", ";\n") + ";\n};",
        "M = [" + grid(rows, " ", "\n     ") + "];",
        "M = [" + grid(flipped(rows), " ", "; ") + "]';",
        "Out[3]= " + lists(quote(rows, '"'), "{%s}"),
        "Transpose[" + lists(quote(flipped(rows), '"'), "{%s}") + "]",
        ">>> M\n" + repr(np.array(texts)),
        "In [2]: M\nOut[2]:\n" + repr(np.array(rows, dtype=object)),
        str(np.array(texts)),
        str([list(row) for row in np.array(texts)]),
        f"M = np.array({flipped(texts)}).T",
        "gap> Display(Set(M));\n" + lists(quote(rows, '"'), "[ %s ]", outer=",\n  "),
        "sage: M\n" + grid(rows, around="[%s]"),
        "M =\n⎛\n⎜⎜⎝\n" + grid(rows) + "\n⎞\n⎟⎟⎠",
        grid(rows, around="⎢%s⎥"),
        tex(rows, "array", "[]{ccc}"),
        tex([[rf"\fbox{{{cell}}}" for cell in row] for row in rows]),
        tex(
            [[rf"\multicolumn{{1}}{{|c|}}{{${c}$}}" for c in row] for row in rows], "tabular", "{c}"
        ),
        tex(flipped(rows)) + r"^{\top}",
        r"M = \left[" + tex(flipped(rows), "array", "{cc}") + r"\right]^{\mathsf{T}}",
    ]


def random_pda(chance):
    users = chance.randint(3, 6)
    size = chance.randint(1, users - 2)
    symbols = list(combinations(range(users), size + 1))
    rows = list(combinations(range(users), size))
    chance.shuffle(symbols)
    chance.shuffle(rows)
    cells = [
        [0 if k in row else symbols.index(tuple(sorted((*row, k)))) + 1 for k in range(users)]
        for row in rows
    ]
    return PDA(cells), symbols


def random_design(chance):
    design = build_design(chance.choice(SPECS))
    points = chance.sample(range(1, design.v + 1), design.v)
    blocks = [[points[p - 1] for p in block] for block in design.blocks]
    return Design(design.v, chance.sample(blocks, len(blocks)))


def delivery_dressings(delivery, subsets):
    rows = [row.split() for row in delivery.to_strings()]
    width, sizes = delivery.users, [delivery.users, len(rows), delivery.stars, delivery.symbols]

    def renamed(name):
        return [[c if c == "*" else name(int(c) - 1) for c in row] for row in rows]

    letters = renamed(lambda n: f"s{n}")
    sets = renamed(lambda n: "{" + ",".join(str(k + 1) for k in subsets[n]) + "}")
    headers = [names(p, width) for p in ("U%d", "%d", "{%d}", "user%d")] + [names("%d", width, 0)]
    halves = [[row[:2] for row in rows], [row[2:] for row in rows]]
    span = [rf"\multicolumn{{{width}}}{{c}}{{Users}}"]
    sure = [
        *wrappers(rows),
        f"{len(rows)}×{width} cell array\n\n" + grid(cell_array(rows), "    "),
        "M^{T} = " + tex(flipped(rows)),
        tex([["", *span], ["", *names("%d", width)], *indexed(rows)], "tabular", "{c|c}"),
        grid([names("%d", width, 0), *indexed(rows, first=0)], "  "),
        grid([["", *names("V%d", width)], *indexed(rows)], ","),
        lists([[c if c == "*" else f"({c}, 1)" for c in row] for row in rows]),
    ]
    asked = [
        *(
            (grid([header, *body], inner), {"labels": "columns"})
            for header in headers
            for body in (rows, letters, sets)
            for inner in " ,"
        ),
        (grid([sizes, *rows]), {"labels": "columns"}),
        (grid([[*"KFZS"], sizes, *rows]), {"labels": "columns"}),
        (grid(indexed(letters, "F%d")), {"labels": "rows"}),
        *((grid(starred(rows, star)), {"star": star}) for star in ("0", "-1", "x", "NaN", "-")),
        (lists(starred(rows, "None")), {"star": "None"}),
        (grid(starred(rows, ""), ","), {"star": "."}),
        (grid([headers[-1], *starred(rows, 0)], ","), {"star": "0", "labels": "columns"}),
        (tex(renamed(lambda n: "".join(str(k + 1) for k in subsets[n]))), {"renumber": True}),
        (grid(renamed(lambda n: f"{n + 1:05b}")), {"renumber": True}),
        ("The transpose of B\n" + grid(flipped(rows)), {"transpose": True}),
        (">>> B.T\n" + str(flipped(rows)), {"transpose": True}),
        (grid(indexed(flipped(rows), "user%d")), {"transpose": True}),
        (grid(rows) + "\n\n" + grid(rows), {"pick": 2}),
        (grid([*letters, headers[0]]), None),
        (grid([[*row, n] for n, row in enumerate(rows, 1)]), None),
        (grid([*rows[:-1], ["..."]]), None),
        (grid(rows[:1]) + "\nB =\n" + grid(rows[1:]), None),
        ("\n".join(grid(p, around=a) for p, a in zip(halves, ("⎜%s", "%s⎟"), strict=True)), None),
        ("⎡\n" + grid(flipped(rows)) + "\n⎤\n⎥\n⎥\n⎥\n⎦\n⊤", {"transpose": True}),
        (f"B = {rows}\nB[0][1] = 5", None),
        (r"B = I_2 \otimes " + tex(rows), None),
        (
            r"B = \left[" + tex(rows, "matrix") + r"\middle|" + tex(rows, "matrix") + r"\right]",
            None,
        ),
    ]
    return sure, asked


def design_dressings(design):
    v, k, blocks = design.v, design.k, [list(block) for block in design.blocks]
    from_0 = [[point - 1 for point in block] for block in blocks]
    matrix = design.to_numpy().tolist()
    pairs = [(n, point) for n, block in enumerate(blocks, 1) for point in block]
    sets = grid(blocks, ", ", ", ", "{%s}")
    sure = [
        *wrappers(blocks),
        *(wrappers(matrix) if design.b > v else []),
        *(wrappers(flipped(matrix)) if design.b > v else []),
        "\n\n".join(f"[[{n}]]\n[1] {grid([block])}" for n, block in enumerate(blocks, 1)),
        grid([names("%d", k, 0), *indexed(from_0, first=0)], "  "),
        grid([names("V%d", k), *indexed(blocks)]),
        grid(indexed(blocks, "Block-%d")),
        grid(indexed(blocks, "(%d)")),
        f"D, P, B := Design< 2, {v} | {sets} >;",
        f"sage: IncidenceStructure(range({v}), {from_0})",
        f"IncidenceStructure(points=list(range(1, {v + 1})), blocks={blocks})",
        str([[(p // 3, p % 3) for p in block] for block in from_0]),
        grid([["block", "treatment"], *pairs], ","),
        grid([["point", "block"], *(pair[::-1] for pair in pairs)], "\t"),
        grid([["plots", "block", "trt"], *indexed(indexed(pairs, first=101))]),
        f"C runs\n{design.b} {v} 2^{v} 1\n{grid(matrix)}",
        f"{v} {design.b} 1\n1\n{grid(matrix)}\n-1",
        "rows are blocks\n" + grid([[" x"[cell] for cell in row] for row in matrix]),
        "Developed mod 7\n" + grid(blocks),
    ]
    other = [row[1:] + row[:1] for row in matrix]
    doubled = [a + b for a, b in zip(blocks[::2], blocks[1::2], strict=False)]
    halves = [[grid([row[:k]]), grid([row[k:]])] for row in doubled] + [[grid(blocks[-1:])]]
    asked = [
        (grid([range(k), *from_0], ","), {"read_as": "headed"}),
        (grid([range(1, k + 1), *blocks], ","), {"read_as": "headed"}),
        (grid([[v, k, 1], *blocks]), {"read_as": "headed"}),
        (grid([[v, design.b, k], *blocks]), {"read_as": "headed"}),
        (grid(indexed(blocks, "B%d")), {"read_as": "numbered"}),
        (grid((n, chr(64 + point)) for n, point in pairs), {"read_as": "long"}),
        (grid(pairs, ","), {"read_as": "long"}),
        (grid([k, *block] for block in blocks), {"read_as": "numbered"}),
        (f"pts = {list(range(1, v + 1))}\nlines = {sets}", {"pick": 2}),
        (grid([*block, 0] for block in blocks), None),
        (grid([[1], *blocks, [2], *blocks]), None),
        (grid([*blocks[:2], ["..."], blocks[-1]], ",", ", ", "{%s}").replace("{...}", "..."), None),
        (f"A cyclic design on Z_{v}\n" + grid(blocks[:2]), None),
        (grid(flipped(blocks)), {"read_as": "columns"}),
        (grid([["", *names("B%d", design.b)], *indexed(flipped(blocks))], ","), {}),
        (
            grid(flipped([[f"{p:x}" for p in block] for block in from_0]), ""),
            {"read_as": "columns"},
        ),
        (grid(halves[: (design.b + 1) // 2], "    "), {"read_as": "grouped"}),
        (grid(flipped(other) + flipped(matrix), ""), {"pick": 2, "read_as": "point-rows"}),
        (grid(other + matrix), {"pick": 2, "read_as": "block-rows"}),
        (f"{v} {design.b} 2\n1\n{grid(other)}\n2\n{grid(matrix)}\n-1", {"pick": 2}),
        (r_matrix(blocks[:-2]) + '\n [ reached getOption("max.print") -- omitted 2 rows ]', None),
        (grid([[(n * point) % 3 for point in range(v)] for n in range(9)]), None),
    ]
    return sure, asked


def check(parse, same, dressings, chance):
    sure, asked = dressings
    for text in sure:
        text = chance.choice(TITLES) + text
        assert same(parse(text)), text
    for text, options in asked:
        text = chance.choice(TITLES) + text
        try:
            found = parse(text)
        except InputError as error:
            assert options is None or any(f"`{name}=" in str(error) for name in options), text
            assert options is None or same(parse(text, **options)), text
        else:
            assert options is not None and same(found), text


@pytest.mark.parametrize("seed", range(8 * EFFORT))
def test_a_dressed_delivery_is_read_rightly_or_refused(seed):
    chance = random.Random(seed)
    delivery, subsets = random_pda(chance)
    classes = sorted(delivery.cells_by_symbol().values())

    def same(found):
        return (
            found.patterns == delivery.patterns
            and sorted(found.cells_by_symbol().values()) == classes
        )

    check(read.parse_delivery, same, delivery_dressings(delivery, subsets), chance)


@pytest.mark.parametrize("seed", range(4 * EFFORT))
def test_a_dressed_placement_is_read_rightly_or_refused(seed):
    chance = random.Random(seed)
    placement = Placement.from_design(random_design(chance))
    rows, bits = list(map(list, placement.to_strings())), placement.to_numpy().astype(int).tolist()
    sure = [*wrappers(bits), *wrappers(rows), str(placement.to_numpy().astype(bool).tolist())]
    sure += [grid([names("%d", placement.users, 0), *bits], ",")]
    sure += [grid([[len(bits), placement.users], *bits]), grid(indexed(bits, "F%d"))]
    asked = [(grid([[-cell for cell in row] for row in bits]), {"star": "-1"})]
    check(read.parse_placement, placement.__eq__, (sure, asked), chance)


@pytest.mark.parametrize("seed", range(12 * EFFORT))
def test_a_dressed_design_is_read_rightly_or_refused(seed):
    chance = random.Random(seed)
    design = random_design(chance)
    check(parse_design, lambda found: found.design == design, design_dressings(design), chance)


@pytest.mark.parametrize("seed", range(4 * EFFORT))
def test_no_way_that_a_refusal_names_gives_a_wrong_design(seed):
    design = random_design(random.Random(seed))
    blocks, third = design.blocks, design.b // 3
    side_by_side = [sum(blocks[n::third][:3], ()) for n in range(third)]
    texts = [text for text, _ in design_dressings(design)[1]]
    texts += [grid(side_by_side), str([design.v, design.k, 2, list(map(list, blocks))])]
    texts += [grid(indexed([n, p, 40 + n * p % 7] for n, b in enumerate(blocks, 1) for p in b))]
    for text in texts:
        try:
            parse_design(text)
        except InputError as error:
            ways = set(re.findall(r"`read_as='([a-z]+)'`", str(error))) - {"hadamard"}
            assert ("; pass `" in str(error)) != str(error).endswith("one block on each line")
            for way in ways:
                assert parse_design(text, read_as=way).design == design, (way, text)


@pytest.mark.parametrize(
    ("text", "spec"),
    [
        ("{0, 1, 3} (mod 7)", (7, 7)),
        ("0 1 3 9 mod 13", (13, 13)),
        (r"$\{0,1,4\}, \{0,2,7\} \pmod{13}$", (13, 26)),
        ("# starter blocks modulo 15\n0 1 4\n0 2 8\n0 5 10", (15, 35)),
        ("mod 5\ninf 0 1\n0 1 3", (6, 10)),
    ],
)
def test_base_blocks_are_developed_only_when_asked(text, spec):
    with pytest.raises(InputError, match="`read_as='cyclic'`"):
        parse_design(text)
    design = parse_design(text, read_as="cyclic").design
    assert (design.v, design.b) == spec
    assert (
        len({pair for b in design.blocks for pair in combinations(b, 2)})
        == spec[0] * (spec[0] - 1) // 2
    )


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbooks(tmp_path, example2):
    stars = [
        [None, *("*" if c == "*" else None for c in r)] for r in example2.placement.to_strings()
    ]
    symbols = [[cell or "*" for cell in row] for row in example2.delivery.cells]
    sheets = {"Notes": [["From the paper"]], "P": [["My P"], [], *stars], "Delivery": symbols}
    assert read.read_hppda(workbook(tmp_path / "a.xlsx", **sheets)) == example2
    fano = build_design("2-7-3-1")
    rows = [["block", "a", "b", "c"], *indexed(fano.blocks)]
    assert read_design(workbook(tmp_path / "b.xlsx", Plan=rows)).design == fano
    with pytest.raises(InputError, match="`read_as='headed'`"):
        read_design(workbook(tmp_path / "d.xlsx", Sheet1=[[0, 1, 2], *fano.blocks]))
    with pytest.raises(InputError, match="formula in B1"):
        read.read_placement(workbook(tmp_path / "c.xlsx", P=[["*", "=A1"], [None, "*"]]))


@pytest.mark.parametrize("other", [[["=SUM(Plan!A1:C7)"]], [["sum", "=Plan!A1"], [21, 7]]])
def test_other_sheets_and_far_coloured_cells_do_not_block_a_workbook(tmp_path, other):
    fano = build_design("2-7-3-1")
    path = workbook(tmp_path / "a.xlsx", Check=other, Plan=fano.blocks, Sums=[[7, 21]])
    book = openpyxl.load_workbook(path)
    book["Plan"]["XFD5000"].fill = openpyxl.styles.PatternFill("solid", "FFFF00")
    book.save(path)
    reading = read_design(path)
    assert reading.design == fano
    assert "skipped the sheet 'Check'" in reading.notes[0]


def test_a_workbook_of_two_million_cells_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.delattr(openpyxl.reader.excel, "ExcelReader")
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", '<c><v>1</v></c><c s="1"/>' * 1_000_000)
    with pytest.raises(LimitError, match="2,000,000 cells"):
        read_design(tmp_path / "a.xlsx")


@pytest.mark.parametrize("limit", ["MAX_WORKBOOK_BYTES", "MAX_SHEET_CELLS"])
def test_workbook_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(binary, limit, 3)
    with pytest.raises(LimitError, match="past the limit of 3"):
        read.read_delivery(workbook(tmp_path / "a.xlsx", B=[["*", 1], [1, "*"]]))


def test_numpy_files_of_both_arrays_take_one_star_flag(hppda, example2):
    for name, matrix in zip("PB", example2.to_numpy(), strict=True):
        np.save(name, matrix)
    outcome = hppda("verify", "--placement", "P.npy", "--delivery", "B.npy", "--star", 0, "--json")
    assert outcome.json["id"] == example2.id
    np.save("text", np.array([row.split() for row in example2.delivery.to_strings()]))
    np.save("nan", np.where(example2.delivery.to_numpy(), example2.delivery.to_numpy(), np.nan))
    assert (
        read.read_delivery("text.npy")
        == read.read_delivery("nan.npy", star="nan")
        == example2.delivery
    )
