import json

import pytest

from hppda_search import PDA, HpPDA, Placement, build_man, level_pda, verify


def edited(data, tmp_path, name, **changes):
    record = json.loads((data / name).read_text())
    for key, change in changes.items():
        record[key] = change(record[key])
    (tmp_path / "edited.json").write_text(json.dumps(record))
    return "edited.json"


@pytest.mark.parametrize("engine", ["count", "cpsat"])
@pytest.mark.parametrize(
    ("name", "active", "zeta"),
    [
        ("example1.json", "1,4,5,6", [3, 4, 5, 13, 14, 15]),
        ("example2.json", "8,2,6", [1, 9, 8, 6, 14, 11, 7, 10, 2]),
    ],
)
def test_the_papers_examples_give_its_zeta(hppda, data, engine, name, active, zeta):
    result = hppda("verify", data / name, "--active", active, "--engine", engine, "--json")
    assert (result.code, result.json["valid"], result.json["zeta"]) == (0, True, zeta)


def test_the_misprinted_s_is_named_and_not_saved(hppda, data, tmp_path):
    path = edited(data, tmp_path, "example1.json", parameters=lambda stated: {**stated, "S": 3})
    result = hppda("verify", path, "--json", "--save")
    assert (result.code, result.json["valid"]) == (1, False)
    assert result.json["reason"] == "S is stated as 3, but the arrays have 4"
    assert not (tmp_path / "catalog").exists()


@pytest.mark.parametrize(
    ("key", "replaced", "reason"),
    [
        ("B", {0: "* * * 2"}, "C1 fails in B: column 3 has 4 stars"),
        ("B", {3: "1 * * 6", 4: "2 * 6 *", 5: "3 6 * *"}, "C2 fails in B: symbol 4 is missing"),
        ("B", {0: "* * 2 1"}, "C3 fails in B: symbol 1 stands at (row 4, column 1) and (row 1, c"),
        ("P", {0: "***..."}, "column 3 has 6 stars, but column 1 has 5"),
        ("P", {0: "*.....", 14: ".*..**"}, "users 1,2,3,4: the pattern '**..' fills 1 of B's"),
    ],
)
def test_a_failure_says_what_broke_and_where(hppda, data, tmp_path, key, replaced, reason):
    def change(rows):
        return [replaced.get(number, row) for number, row in enumerate(rows)]

    path = edited(data, tmp_path, "example1.json", parameters=lambda _: {}, **{key: change})
    result = hppda("verify", path, "--json")
    assert result.code == 1
    assert reason in result.json["reason"]
    assert result.json.get("users") == ([1, 2, 3, 4] if "users" in reason else None)


def test_a_pda_is_checked_by_itself(hppda, tmp_path):
    (tmp_path / "good.txt").write_text("* 1\n1 *\n")
    (tmp_path / "bad.txt").write_text("* 1 2\n1 * 2\n3 3 *\n")
    assert "[2,2,1,1] PDA" in hppda("verify", "--delivery", "good.txt").out
    assert hppda("verify", "--delivery", "bad.txt").code == 1


def test_the_constructions_give_the_papers_arrays(hppda, example1, example2):
    assert build_man(6, 4, 2) == example1
    assert level_pda([0, 1, 2]) == example2.delivery
    built = hppda("build", "design", "3-8-4-1", "--a", "1,2", "--json", "--out", "entry.json")
    assert built.json["parameters"] == example2.parameters._asdict()
    assert hppda("verify", "entry.json").code == 0
    assert hppda("build", "man", 6, 4, 2, "--out", "entry.json").code == 2


def test_an_a_that_does_not_fit_writes_nothing(hppda, tmp_path):
    result = hppda("build", "design", "3-8-4-1", "--a", "1,3", "--out", "entry.json")
    assert (result.code, (tmp_path / "entry.json").exists()) == (1, False)
    assert "fills 3 of B's rows but only 2 of P's" in result.err


def test_levels_are_recognised_only_with_full_symbols():
    assert level_pda([2, 0, 1, 3]).levels == (2, 0, 1, 3)
    assert PDA.from_strings(["* 1", "2 *"]).levels is None


def test_b_wider_than_p_is_a_definite_no():
    verdict = verify(HpPDA(Placement.from_strings(["*.", ".*"]), level_pda([0, 1, 0])))
    assert verdict.reason == "B has 3 columns, but P has only 2"


@pytest.mark.parametrize(
    "line",
    [
        "verify",
        "verify missing.json",
        "verify 8-3-99",
        "verify EXAMPLE --active 1,2",
        "verify EXAMPLE --active 1,2,9",
        "verify EXAMPLE --active 1,1,2",
        "verify EXAMPLE --active one",
        "verify EXAMPLE --engine guess",
        "verify EXAMPLE --workers 0",
        "build man 3 4 1",
        "build man 6 4 5",
        "build man 200 100 50",
        "build man 99999999999 99999999 9999",
        "build design 3-8-4-1 --a 0,0",
        "build design 3-8-4-1 --a 1,99999999999",
        "build man 6 4 2 --out nowhere/entry.json",
        "search 200 100",
        "search 200 100 --design 2-201-3-1",
        "search 3 8",
        "search 8 0",
        "search 8 3 --seconds nan",
        "search 8 3 --max-rows 999999",
        "search 8 3 --group (1,9)",
        "search 8 3 --group (1,2)(2,3)",
        "search 8 3 --group print(1)",
        "search 8 3 --minimize rows",
        "search 9 3 --design 3-8-4-1",
        "search 8 3 --design 3-8-4-1 --max-rows 10",
        "search 8 4 --delivery EXAMPLE",
        "lookup 8",
        "lookup 8 3 --memory 3",
        "lookup 8 3 --memory 1/0",
        "lookup 8 3 --catalog EXAMPLE",
        "catalog merge missing",
        "frobnicate",
    ],
)
def test_bad_input_gets_one_line_and_code_2(hppda, data, line):
    result = hppda(
        *(data / "example2.json" if word == "EXAMPLE" else word for word in line.split())
    )
    errors = [text for text in result.err.splitlines() if "read B" not in text]
    assert (result.code, result.out, len(errors)) == (2, "", 1)
    assert errors[0].startswith("error: ")
