import bz2
import csv
import gzip
import io
import lzma
import re
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from designs.design import Design
from designs.formats.read import parse_design, read_design, read_designs
from designs.formats.write import design_text
from designs.support.errors import InputError, LimitError

BLOCKS = [(1, 2, 4), (2, 3, 5), (3, 4, 6), (4, 5, 7), (1, 5, 6), (2, 6, 7), (1, 3, 7)]
FANO = Design(7, BLOCKS)
PAIRS = Design(4, combinations(range(1, 5), 2))
SYLVESTER = np.kron(np.kron([[1, 1], [1, -1]], [[1, 1], [1, -1]]), [[1, 1], [1, -1]])


def typed(inner=" ", outer="\n", around="%s", names="1234567"):
    return outer.join(around % inner.join(names[p - 1] for p in block) for block in BLOCKS)


def table(matrix, inner=" ", signs=None):
    return "\n".join(inner.join(signs[x] if signs else str(x) for x in row) for row in matrix)


def numbered(pattern, inner=" "):
    return "\n".join(pattern % (n, row) for n, row in enumerate(typed(inner).split("\n"), 1))


LISTS = typed(", ", ", ", "[%s]")
SETS = typed(",", ", ", "{%s}")
XML = typed("", "\n", "<block>%s</block>", [f"<z>{n}</z>" for n in range(7)])
XML = f'<block_design v="7" b="7"><blocks ordered="true">{XML}</blocks></block_design>'
FANOS = [
    *(typed(inner) for inner in (" ", "\t", ",", ";", ", ", " ; ", "\t\t", "|", "\xa0", "")),
    *(typed(inner, outer) for inner, outer in (",;", " ;", " ,", " |", ("", " "), ("", ", "))),
    *(typed(inner, names=names) for inner in (" ", "", ",") for names in ("0123456", "abcdefg")),
    *(typed(",", outer, b) for outer in ("\n", ", ", ",\n", "") for b in ("{%s}", "(%s)", "[%s]")),
    typed("", " ", names="ABCDEFG"),
    typed(names=[*"012345", "inf"]),
    typed(",", ",", "{%s}", names=[*"012345", "∞"]),
    typed(names=["p1", "p2", "p3", "p9", "p10", "p11", "p20"]),
    typed(names=[f"{n}.0" for n in range(1, 8)]),
    typed(names=[f"{n}.000e+00" for n in range(1, 8)]),
    typed(names="１２３４５６７"),
    typed('","', around='"%s"'),
    typed(",", around="%s,,") + "\n,,,,\n",
    typed(outer="\n\n"),
    typed(around="%s  # a block"),
    "{" + typed("", ", ") + "}",
    "[" + typed(" ", "; ") + "]",
    *(numbered(pattern) for pattern in ("%d: %s", "%d. %s", "%d) %s", "Block %d: %s")),
    numbered("B%d = {%s}", ","),
    "block,a,b,c\n" + numbered("%d,%s", ","),
    ",0,1,2\n" + numbered("%d,%s", ","),
    "p1,p2,p3\n" + typed(","),
    "7 7\n" + typed(),
    f"[{LISTS}]",
    f"blocks = [{LISTS}]",
    f"return tf.constant([{LISTS}], dtype=tf.int32)",
    f"D = Hypergraph(7, [{LISTS}])",
    "B = single([" + typed(" ", "; ") + "]);",
    "| Block | Points |\n|:-:|:--|\n" + numbered("| %d | {%s} |", ", "),
    "block,points\n" + numbered('%d,"%s"', ","),
    *(
        "\n".join([head, *(row % (n, p) for n, block in enumerate(BLOCKS, 1) for p in block)])
        for head, row in [
            ("block treatment yield", "%d %d 10.25"),
            ("Block;Variety;Yield", "B%d;Wheat %d;10,25"),
            ('"y","block","trt"', '-2.5e-1,"%d","T%d"'),
        ]
    ),
    f"{{{SETS}}}",
    f'{{"name": "Fano [1]", "blocks": [{LISTS}], "v": 7, "group": [[2, 1]]}}',
    '{"points": ["g", "a", "b", "c", "d", "e", "f"], "blocks": ['
    + typed('","', ",", '["%s"]', "gabcdef")
    + "]}",
    f"return [ {LISTS} ];",
    f"gap> D := BlockDesign(7,\n> [{LISTS}]);;",
    f"B := [{LISTS}];;\nD := BlockDesign(7, B);;",
    f"rec( autGroup := Group([ (1,2)(5,7) ]), blocks := [{LISTS}], isBlockDesign := true,\n"
    " pointNames := [ [ 0*Z(2), Z(2)^0 ] ], tSubsetStructure := rec( t := 2 ), v := 7 )",
    f"D := Design< 2, 7 | {SETS} >;",
    f"> D := Design<2, {{@ 1..7 @}} |\n> [ {SETS} ] : Check := false>;",
    f"B := {{ {SETS} }};\nD := IncidenceStructure< 7 | B >;",
    "2-(7, 3, 1) Design with 7 blocks\nPoints: {@ 1, 2, 3, 4, 5, 6, 7 @}\nBlocks:\n"
    + typed(", ", ",\n", "    {%s}"),
    f"sage: IncidenceStructure(7, [{typed(',', ',', '[%s]', '0123456')}])",
    r"$X = \{1, 2, \ldots, 7\}$,"
    + "\n"
    + r"$\mathcal{B} = \{"
    + typed(",", ", ", r"\{%s\}")
    + r"\}$",
    f'<?xml version="1.0"?>\n<list_of_designs dtrs_protocol="1.1">{XML}</list_of_designs>',
    '<list_of_designs xmlns="http://designtheory.org/xml-namespace" dtrs_protocol="2.0">'
    f"<info><note>50% #1</note></info><designs>{XML}</designs></list_of_designs>",
]
TITLES = [
    "Fano plane",
    "Fano",
    "The 2-(7,3,1) design",
    "2-(7,3,1)",
    "(7,3,1)-BIBD",
    "S(2,3,7)",
    "STS(7), from Kirkman's table [3]",
    "v = 7, b = 7, k = 3",
    "v=7 k=3",
    "Design 1",
    "Parameters: (7,3,1)",
    "Exported,2024-01-31",
    "Table 2: blocks\n===========",
    "# 1 2 3\n% 4 5 6\n// 7",
    "Плоскость Фано",
]


@pytest.mark.parametrize("text", FANOS)
def test_every_spelling_gives_the_same_design_under_any_title(text):
    assert parse_design(text).design == FANO
    for title in TITLES:
        assert parse_design(f"{title}\n\n{text}\n\n").design == FANO, title


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        *(lambda m, inner=inner: table(m, inner) for inner in ("", " ", ",", "\t", ";")),
        lambda m: table(m, "", ".*"),
        lambda m: table(m, ",", ["", "1"]),
        lambda m: table(m, "\t", ["", "x"]),
        lambda m: table(m.astype(float)),
        lambda m: "{} {}\n".format(*m.shape) + table(m),
        lambda m: "{} {}\n".format(*m.shape) + table(m, ""),
        lambda m: table([range(1, m.shape[1] + 1), *m], ","),
        lambda m: table([["", *range(m.shape[1])], *([n, *r] for n, r in enumerate(m))], ","),
        lambda m: table([[n, *row] for n, row in enumerate(m, 1)]),
        lambda m: str(m.astype(bool).tolist()),
        lambda m: "\n".join(map(str, m)),
        lambda m: "A = \\begin{bmatrix}" + table(m, "&").replace("\n", "\\\\") + "\\end{bmatrix}",
        str,
        repr,
    ],
)
def test_incidence_matrices_either_way_round(write, transposed):
    matrix = PAIRS.to_numpy().T if transposed else PAIRS.to_numpy()
    for title in ["", *TITLES]:
        reading = parse_design(f"{title}\n{write(matrix)}")
        assert reading.design == PAIRS, title
        assert reading.how.endswith("row per point" if transposed else "row per block")


@pytest.mark.parametrize(
    "text",
    [
        table(SYLVESTER),
        table(SYLVESTER, "", {1: "+", -1: "-"}),
        table(-SYLVESTER, "", {1: "+", -1: "-"}),
        table(SYLVESTER, " ", {1: "+1", -1: "−1"}),
        table(SYLVESTER, "", {1: "1", -1: "-"}),
        table(SYLVESTER * [1, -1, -1, 1, 1, 1, -1, 1], ","),
        str(SYLVESTER.tolist()),
        ",".join(f"H {n}" for n in range(1, 9)) + "\n" + table(SYLVESTER, ","),
    ],
)
def test_a_hadamard_matrix_gives_its_three_design(text):
    design = parse_design(text).design
    assert (design.v, design.b, design.k) == (8, 14, 4)
    assert set(coverage(design, 3)) == {1}


def coverage(design, t):
    counts = Counter(part for block in design.blocks for part in combinations(block, t))
    return [counts[part] for part in combinations(range(1, design.v + 1), t)]


def test_a_plural_heading_may_cover_the_points_of_numbered_blocks():
    rows = [[n, *block] for n, block in enumerate(PAIRS.blocks, 1)]
    assert parse_design("Block Points\n" + table(rows)).design == PAIRS


def test_the_total_below_a_long_table_is_no_block():
    rows = [(n, point, 1.5) for n, block in enumerate(PAIRS.blocks, 1) for point in block]
    text = "block,treatment,yield\n" + table(rows, ",")
    assert parse_design(f"{text}\nTotal,all,18.5").design == PAIRS
    with pytest.raises(InputError, match=r"line 14\) does not name one block and one point"):
        parse_design(f"{text}\n7,,1.5")


def test_gap_ranges_and_broken_lines():
    text = "rec( blocks := [ [ 1 .. 3 ], [ 2, 4 .. 8 ], [ 1, 1\\\n0 ] ], v := 1\\\n1 )"
    assert parse_design(text).design == Design(11, [(1, 2, 3), (2, 4, 6, 8), (1, 10)])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (table(FANO.to_numpy()), {"read_as": "block-rows"}, FANO),
        (table(FANO.to_numpy().T), {"read_as": "point-rows"}, FANO),
        ("110000\n001100\n000011", {"read_as": "block-rows"}, Design(6, [(1, 2), (3, 4), (5, 6)])),
        ("12 13 14\n23 24 34", {"read_as": "packed"}, PAIRS),
        (typed(names=[f"0{n}" for n in range(1, 8)]), {"read_as": "blocks"}, FANO),
        ("ant bee\nant cat\nant doe\nbee cat\nbee doe\ncat doe", {"read_as": "blocks"}, PAIRS),
        (typed(names="3456789"), {"first_point": 3}, FANO),
        ("7 3 1\n" + typed(), {"read_as": "headed"}, FANO),
        (table([n, *b] for n, b in enumerate(PAIRS.blocks, 1)), {"read_as": "numbered"}, PAIRS),
        *(
            (table(zip(names, typed().split("\n"), strict=True)), {"read_as": "numbered"}, FANO)
            for names in ("ABCDEFG", range(8, 15), ["R1"] * 4 + ["R2"] * 3)
        ),
        *(
            (numbered(pattern, inner), {"read_as": "numbered"}, FANO)
            for pattern, inner in [("packet_%d %s", " "), ("Team %d: %s", ", "), ("day-%d,%s", ",")]
        ),
        (table(PAIRS.blocks) + "\n\n" + typed(), {"pick": 2}, FANO),
        *(
            (typed(*signs, names="2134567") + "\n" + typed(*signs), {"pick": 2}, FANO)
            for signs in ((" ", "\n"), (",", "\n"), ("", "\n"))
        ),
        (typed().replace("\n4", "\nThe rest\n4"), {"pick": 0}, FANO),
        (table(SYLVESTER.clip(0)), {"read_as": "hadamard"}, parse_design(table(SYLVESTER)).design),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(text, options, expected):
    [(option, value)] = options.items()
    hint = f"`read_as={value!r}`" if option == "read_as" else f"`{option}="
    with pytest.raises(InputError, match=hint):
        parse_design(text)
    assert parse_design(text, **options).design == expected


@pytest.mark.parametrize(
    "text",
    [
        f"Design 1\n{table(PAIRS.blocks)}\nDesign 2\n{typed()}",
        f"{table(PAIRS.blocks)}\n# the next\n{typed()}",
        f"[{list(map(list, PAIRS.blocks))}, [{LISTS}]]",
        f"{list(map(list, PAIRS.blocks))}\n[{LISTS}]",
        f"[ rec(v := 4, blocks := {list(map(list, PAIRS.blocks))}),\n rec(blocks := [{LISTS}]) ]",
    ],
)
def test_files_of_many_designs(tmp_path, text):
    (tmp_path / "many").write_text(text)
    assert [reading.design for reading in read_designs(tmp_path / "many")] == [PAIRS, FANO]
    with pytest.raises(InputError, match="`pick=3` is not among its 2 designs"):
        read_design(tmp_path / "many", pick=3)


def test_lines_that_each_cover_the_points_are_still_one_design():
    text = "1256 3478 2468 1357\n1458 2367 1234 5678\n1278 3456 1368 2457 1467 2358"
    assert set(coverage(parse_design(text).design, 3)) == {1}


@pytest.mark.parametrize("first", [0, 1])
def test_the_orbits_of_a_cyclic_design_are_one_design(first):
    bases = ((0, 1, 3), (0, 2, 3))
    blocks = [[(p + shift) % 7 + first for p in base] for base in bases for shift in range(7)]
    assert parse_design(table(blocks)).design.b == 14


def test_a_design_made_of_two_is_written_so_that_it_reads_as_one():
    text = typed(names="2134567") + "\n" + typed()
    design = parse_design(text, pick=0).design
    assert design.b == 14 and parse_design(text, read_as="blocks").design == design
    assert parse_design(design_text(design)).design == design


@pytest.mark.parametrize(
    ("text", "read_as", "message"),
    [
        ("013 mod 7", "cyclic", "spaces between points"),
        ("0,1,2,3\n" + numbered("B%d,%s", ","), "headed", "delete the header.*first column"),
    ],
)
def test_a_flag_does_not_hide_a_second_doubt(text, read_as, message):
    with pytest.raises(InputError, match=message):
        parse_design(text, read_as=read_as)


def prefixed(prefixes, rows):
    return "\n".join(f"{n}: {row}" if n else row for n, row in zip(prefixes, rows, strict=True))


@pytest.mark.parametrize(
    ("text", "doubt", "blocks"),
    [
        (typed() + "\n7 3 1", "line 8.*may give the parameters", 8),
        (typed() + "\n2 7 3 1", "may give the parameters", 8),
        (prefixed([2, 1, 1, 2, 1, 1, 1], typed().split("\n")), "multiplicities", 7),
        (prefixed([1, 2, 1, 2, 1, 2, 1], typed().split("\n")), "multiplicities", 7),
        (prefixed([2] * 7, typed("").split("\n")), "multiplicities", None),
        (prefixed([0, 0, 2, 0, 0, 0, 0], typed().split("\n")), "multiplicities", 7),
    ],
)
def test_numbers_that_may_not_be_points_or_names_are_asked_about(text, doubt, blocks):
    with pytest.raises(InputError, match=doubt):
        parse_design(text)
    assert blocks is None or parse_design(text, read_as="blocks").design.b == blocks


@pytest.mark.parametrize("names", ["112233", "102030", "123123", "654321"])
def test_names_of_classes_and_orbits_are_no_multiplicities(names):
    rows = ["1 2", "3 4", "1 3", "2 4", "1 4", "2 3"]
    blocks = parse_design(prefixed(map(int, names), rows)).design.blocks
    assert sorted(blocks) == list(PAIRS.blocks)


def test_a_last_block_that_holds_v_and_k_is_a_block():
    assert parse_design(typed().replace("1 3 7", "7 3 1")).design == FANO


def test_packed_letters_of_another_length_are_a_block_and_not_a_title():
    assert parse_design("ab\nbce\nacd\nade").design.blocks[0] == (1, 2)


def test_a_packed_design_on_each_line():
    assert (
        parse_design(typed("", " ", names="7654321") + "\n" + typed("", " "), pick=2).design == FANO
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 4\n2 3 3\n1 3 4", r"line 2\) repeats the point 3"),
        ("1 2\n1 3\n2 ?", "line 3"),
        ("abd\nbce\ncdf\nxyz", "line 4"),
        ('{"blocks": [[null, 2], [1, 2]]}', "'null', which is no point"),
        ("1256 3477", "repeats the point 7"),
        ("[[1, 2], [3, 3]]", "repeats the point 3"),
        *(
            (typed(",").replace("1", bad, 1), "line 1")
            for bad in ("NaN", "#N/A", "", "1.5", "x", "-1")
        ),
        (typed().replace("3 4 6", "3 4 six"), "line 3"),
        (typed().replace("1 3 7", "1 3 ?"), "line 7"),
        (typed().replace("1 2 4", "1 2 4 first block"), "line 1"),
        (table(PAIRS.to_numpy(), "").replace("1100", "11?0"), "line 1"),
        (table(PAIRS.to_numpy(), "").replace("1100", "11o0"), "line 1"),
        (table(PAIRS.to_numpy(), "").replace("1100", "110"), "line 1"),
        (table(PAIRS.to_numpy()).replace("0 0 1 1", "0 0 1 2"), r"6\) of the matrix holds '2'"),
        (table(SYLVESTER).replace("-1", "1", 1), "rows 1 and 2 are not orthogonal"),
        (f"[{LISTS}", "never closed"),
        (f"{LISTS}]", "line 1"),
        ("[[1, 2], [2,, 3]]", "empty place"),
        (typed(around="%s x2"), "the last column"),
        (table([*block, n] for n, block in enumerate(BLOCKS, 8)), "the last column"),
        (typed("\n"), "each line holds one point"),
        (table(PAIRS.to_numpy(), "\n"), "one column"),
        (typed() + "\n# ... with 7 more rows", "not all written"),
        ("> head(D, 7)\n" + numbered("[%d,] %s"), "not all written"),
        ("0 1 3\nmod(7)", "base blocks"),
        ("0 1 3\ndeveloped modulo seven", "base blocks"),
        ("[[1, 2], [1 + 2, 4]]", "no point"),
        (f'{{"v": 6, "blocks": [{LISTS}]}}', "holds '7', but the points are 1..6"),
        (f'{{"b": 8, "blocks": [{LISTS}]}}', "b is stated as 8"),
        (f'{{"blocks": [[1]], "blocks": [{LISTS}]}}', "occurs twice"),
        (f'{{"format": "design", "version": 2, "blocks": [{LISTS}]}}', "upgrade"),
        (f'{{"base_blocks": [{LISTS}]}}', 'no field "blocks"'),
        ("BlockDesign(7, [[1,2,4]], Group((1,2,3,4,5,6,7)));", "not worked out"),
        ("rec(v := 7, blocks := Orbit(G, [1,2,4], OnSets))", "written out"),
        ("Design< 2, 7 | Blocks(P) >", "written out"),
        ("[[__import__('os').getcwd()]]", "bracket|list"),
        (XML.replace('b="7"', 'b="8"'), "b is stated as 8"),
        (XML[:-9], "not valid XML"),
        (f'<!DOCTYPE a [<!ENTITY e "0">]>{XML.replace(">0<", ">&e;<")}', "entities"),
        (f'<list_of_designs dtrs_protocol="3.0">{XML}</list_of_designs>', "upgrade"),
        (XML.replace("<z>0</z>", "0", 1), "only numbers in <z>"),
        (XML.replace("block>", "line>"), "must hold only <block>"),
        ("blocks = expand([[0, 1, 4], [0, 2, 7]], 13)", r"expand.*may be base blocks"),
        (f"dual_of([{LISTS}])", "written out"),
        ("1 2 3\n1 4 0\n2 4 0\n3 4 0", "padding"),
        pytest.param("x" * 140_000 + ",y", "no data", id="a long cell"),
        pytest.param("module.function(" * 40, "no data", id="many open calls"),
        ("# nothing", "no data"),
        ("Dear reader, this is a letter.", "no blocks"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_design(text)


@pytest.mark.parametrize(
    "text",
    [
        "[[1 .. 999999999999]]",
        "[" + "[1..9999]," * 30 + "]",
        '{"v": 999999999, "blocks": [[1]]}',
        "1 2\n2 999999999",
        "[" * 1000,
        ("10" * 2000 + "\n") * 3100,
        '<block_design v="1">' + "<a>" * 1000 + "</a>",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text, monkeypatch):
    monkeypatch.setattr("designs.support.tables.script.MAX_ENTRIES", 100_000)
    with pytest.raises(LimitError, match="past the limit"):
        parse_design(text)


@pytest.mark.parametrize("entry", ["a ", "* ", ",", "[]", "<z/>"])
def test_entries_of_any_kind_are_counted_before_they_are_parsed(entry, monkeypatch):
    for module in ("support.tables.read", "formats.dtrs"):
        monkeypatch.setattr(f"designs.{module}.MAX_ENTRIES", 100)
    with pytest.raises(LimitError, match="past the limit of 100"):
        parse_design("<block_design>" * entry.count("<") + entry * 101)


def test_repeated_blocks_are_kept_and_reported():
    reading = parse_design(typed() + "\n4 2 1")
    assert reading.design.blocks == (*BLOCKS, (1, 2, 4))
    assert reading.notes == ("kept 1 repeated block: block 8 repeats block 1",)


def test_a_title_that_disagrees_with_the_data_is_reported():
    assert "the title says b = 8, but the data has 7" in parse_design(f"v=7 b=8\n{typed()}").notes


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(
    "array",
    [
        PAIRS.to_numpy().astype(bool),
        PAIRS.to_numpy().astype(">f4").T,
        np.array(PAIRS.blocks),
        np.array([PAIRS.blocks]) - 1,
    ],
)
def test_numpy_files_under_any_name(tmp_path, array, compress):
    (tmp_path / "design.txt").write_bytes(compress(npy(array)))
    assert read_design(tmp_path / "design.txt").design == PAIRS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([[1, None]])), "type object"),
        (npy(PAIRS.to_numpy())[:-1], "damaged"),
        (npy(np.array([[1.5, 2]])), "1.5"),
        (npy(np.arange(3)), "rows and columns"),
    ],
    ids=["pickle", "cut", "fraction", "flat"],
)
def test_faulty_numpy_files(tmp_path, content, message):
    (tmp_path / "a.npy").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_design(tmp_path / "a.npy")


def test_the_first_json_version_still_opens(data):
    assert read_design(data / "design-v1.json").design == FANO


def test_every_sample_reads_as_its_source_says(shared):
    with (shared / "samples" / "SOURCES.tsv").open() as stream:
        sources = list(csv.DictReader(stream, delimiter="\t"))
    assert len(sources) >= 7
    for source in sources:
        design = read_design(shared / "samples" / source["file"]).design
        stated = {k: int(n) for k, n in re.findall(r"(\w+)=(\d+)", source["what it is"])}
        if "N" in stated:  # A covering array of strength 6 shows every pattern on any 6 columns.
            assert (design.b, design.v) == (stated["N"], stated["k"])
            for columns in combinations(range(design.v), 6):
                assert len(np.unique(design.to_numpy()[:, columns], axis=0)) == 64
        else:
            assert (design.v, design.b, design.k) == (stated["v"], stated["b"], stated["k"])
            assert set(coverage(design, stated["t"])) == {stated["lambda"]}
