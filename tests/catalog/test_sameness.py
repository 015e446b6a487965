"""Equivalent arrays: their canonical forms, the catalog's one entry for them, and `compare`."""

import json
import random
import shlex
from dataclasses import replace
from fractions import Fraction

import pytest

from hppda_search import (
    PDA,
    AdaptiveHpPDA,
    Catalog,
    Delivery,
    HpPDA,
    Placement,
    Record,
    RefutedError,
    array_text,
    build_from_design,
    build_man,
    level_pda,
    lookup,
    merge_catalog,
    search_exact,
    verify,
)
from hppda_search.arrays.equivalence import automorphisms, canonical_form, find_equivalence
from hppda_search.arrays.recognition import recognise
from hppda_search.catalog.store.memory import remember_bound
from hppda_search.evaluation.compare import compare
from hppda_search.evaluation.describe import describe

# The stars and the S of B(0,2,0), but its rows are joined in one ring, not in two triangles.
TWISTED = PDA.from_strings(["* 1 2", "1 * 6", "2 3 *", "* 4 5", "4 * 3", "5 6 *"])
# Columns 1 and 2 are partners, and so are 3 and 4.
PAIRED = PDA.from_strings(["* * 1 2", "1 2 * *"])


def order(size, chance):
    return chance.sample(range(1, size + 1), size)


def moved(array, columns, rows, symbols=()):
    """The array with each column, row and symbol sent to its image."""
    cells = array.cells if isinstance(array, PDA) else array.to_numpy().tolist()
    names = [0, *symbols] if symbols else [0, 1]
    grid = [[None] * len(columns) for _ in rows]
    for row, line in zip(rows, cells, strict=True):
        for column, cell in zip(columns, line, strict=True):
            grid[row - 1][column - 1] = names[cell]
    return type(array).from_numpy(grid)


def shuffled(entry, seed):
    chance, sizes = random.Random(seed), entry.parameters
    columns, rows = order(sizes.K, chance), order(sizes.F, chance)
    placement = moved(entry.placement, columns, rows)
    if isinstance(entry, HpPDA):
        images = (order(size, chance) for size in (sizes.K_prime, sizes.F_prime, sizes.S))
        return HpPDA(placement, moved(entry.delivery, *images))
    old = [columns.index(user) for user in range(1, sizes.K + 1)]
    group = [[columns[images[user] - 1] for user in old] for images in entry.group]
    deliveries = []
    for each in entry.deliveries:
        users = [columns[user - 1] for user in each.users]
        places = [users.index(user) for user in sorted(users)]
        symbols = [[row and rows[row - 1] for row in line] for line in each.symbols[:, places]]
        deliveries.append(Delivery(sorted(users), symbols))
    return AdaptiveHpPDA(placement, entry.received, entry.symbols, group, deliveries)


def twice(entry):
    placement = Placement(entry.placement.users, entry.placement.rows * 2)
    return HpPDA(placement, TWISTED)


def test_shuffles_keep_the_form_and_the_mapping_undoes_them(
    example1, example2, irregular, adaptive
):
    entries = example1, example2, irregular(6, 2, 1), twice(build_man(4, 3, 1)), adaptive.hppda
    assert len(set(map(canonical_form, entries))) == len(entries)
    for entry in entries:
        for seed in range(6):
            other = shuffled(entry, seed)
            assert canonical_form(other) == canonical_form(entry)
            placement, delivery = find_equivalence(entry, other)
            assert moved(entry.placement, *placement) == other.placement
            if isinstance(entry, HpPDA):
                assert moved(entry.delivery, *delivery) == other.delivery


def test_what_differs_is_told_apart(adaptive):
    assert TWISTED.defect() is None
    assert find_equivalence(TWISTED, level_pda([0, 2, 0])) is None
    assert recognise(twice(build_man(4, 3, 1))).levels is None
    entry = adaptive.hppda
    assert find_equivalence(entry, replace(entry, symbols=entry.symbols + 1)) is None
    rows = ["*..", "**.", "..*"]
    first, second = (Placement.from_strings([*rows, again]) for again in (rows[0], rows[2]))
    assert find_equivalence(first, second) is None
    assert (automorphisms(PAIRED).order, automorphisms(TWISTED).order) == (4, 6)


def test_a_retyped_example_is_known_and_the_paper_keeps_the_credit(usual, tmp_path, example2):
    copy = shuffled(example2, 1)
    (tmp_path / "mine.txt").write_text(array_text(copy))
    saved = usual("verify", "mine.txt", "--save", "--json")
    assert f"equivalent to {example2.id}" in saved.err
    assert (saved.json["saved"], saved.json["stored_as"]) == (False, example2.id)
    assert not (tmp_path / "hppda-catalog").exists()
    assert example2.id in usual("build", "design", "3-8-4-1", "--a", "1,2", "--save").err
    found = usual("compare", "mine.txt", "--json").json
    assert (found["verdict"], found["equivalent_to"]) == ("ties", example2.id)
    assert (found["automorphisms"], found["construction"]["design"]) == (1344, "3-(8,4,1)")
    assert moved(copy.placement, **found["mapping"]["P"]) == example2.placement
    assert moved(copy.delivery, **found["mapping"]["B"]) == example2.delivery


def test_among_stored_equivalents_the_credit_follows_the_provenance(catalog, plant, example2):
    copies = sorted((shuffled(example2, seed) for seed in range(4)), key=lambda copy: copy.id)
    origins = [{"method": "design", "seed": 0}, {"method": "design"}, {"method": "paper"}]
    for copy, origin in zip(copies, origins, strict=False):
        plant(catalog, Record(copy, origin))
        assert {entry.id for entry in lookup(8, 3, catalog=catalog).entries} == {copy.id}
        assert catalog.keep(Record(copies[3])).record.id == copy.id
    assert [catalog.find(copy.id).id for copy in copies[:3]] == [copy.id for copy in copies[:3]]
    assert catalog.keep(Record(copies[0])).record.id == copies[0].id
    report = merge_catalog(catalog.folder, catalog.folder.with_name("other"))
    assert (report.added, report.present) == (1, 2)
    assert dict(report.copies) == {copies[0].id: copies[2].id, copies[1].id: copies[2].id}


def test_shipped_and_derived_entries_keep_their_credit(usual):
    assert "8-3-14-12-7-6-8-c7dcbab0" in [entry.id for entry in lookup(8, 3, max_rows=14).entries]
    before = lookup(40, 3, max_rows=40).entries
    assert Catalog().add(Record(shuffled(before[0].hppda, 1), {"method": "supplied"}))
    assert lookup(40, 3, max_rows=40).entries == before


def test_an_adaptive_copy_is_known(catalog, adaptive):
    assert catalog.add(adaptive)
    kept = catalog.keep(Record(shuffled(adaptive.hppda, 1)))
    assert (kept.added, kept.record.id) == (False, adaptive.id)
    assert catalog.add(Record(replace(adaptive.hppda, symbols=41)))


def test_the_bound_of_a_copy_goes_to_the_earlier_entry(catalog, example2):
    catalog.add(Record(example2, {"method": "paper"}))
    copy = shuffled(example2, 2)
    remember_bound(copy, "rows", 9)
    assert catalog.add(Record(copy, {"method": "exact"}, {"rows": 9, "stars": 5}))
    [record] = catalog.records(8, 3)
    assert (record.id, record.method) == (example2.id, "paper")
    assert (record.bounds, record.proved["rows"]) == ({"rows": 9, "stars": 5}, 9)
    assert not catalog.add(Record(copy, {}, {"rows": 9}))


def test_another_column_order_shares_neither_validity_nor_bounds(catalog):
    other = moved(PAIRED, [1, 3, 2, 4], [1, 2], [1, 2])
    first, second = (HpPDA(Placement(4, b.patterns), b) for b in (PAIRED, other))
    invalid = HpPDA(first.placement, other)
    catalog.add(Record(first))
    assert find_equivalence(invalid, first) and not verify(invalid)
    with pytest.raises(RefutedError, match="not an HpPDA"):
        compare(invalid, catalog=catalog)
    assert not catalog.add(Record(second))
    assert catalog.add(Record(second, {}, {"stars": 1}))
    assert catalog.find(first.id).bounds == {}
    assert catalog.find(second.id).provenance["equivalent_to"] == first.id
    assert compare(second, catalog=catalog).equivalent_to == first.id


def test_searches_give_ids_that_the_catalog_has(hppda, catalog):
    known = shuffled(build_from_design("3-8-4-1", [2, 2]), 3)
    catalog.add(Record(known))
    found = hppda("search", 8, 3, "--design", "3-8-4-1", "--json")
    assert f"equivalent to {known.id}" in found.err
    ids = [entry["id"] for entry in found.json["entries"]]
    assert known.id in ids and len(found.json["new"]) == 1
    assert [hppda("show", name).code for name in ids] == [0, 0]
    identity = shuffled(build_man(5, 2, 1), 4)
    catalog.add(Record(identity))
    exact = search_exact(5, level_pda([0, 1]), catalog=catalog, workers=1)
    assert [record.id for record in exact.entries] == [identity.id]
    assert identity.id in exact.notes[0]
    assert catalog.find(identity.id).bounds_text() == "Z = 1 optimal"


def test_better_ties_and_worse(catalog, example2):
    alone = compare(example2, catalog=catalog)
    assert (alone.verdict, alone.equivalent_to) == ("better", None)
    assert alone.better_on == ((Fraction(1, 3), 1),)
    assert alone.points[0].catalog_rate == Fraction(6, 11)
    assert alone.joint_score == alone.score > alone.catalog_score == 0
    best = build_from_design("3-8-4-1", [2, 2])
    catalog.add(Record(best))
    tied = compare(example2, catalog=catalog)
    assert (tied.verdict, tied.equivalent_to, tied.same_placement) == ("ties", None, best.id)
    poor = compare(build_from_design("3-8-4-1", [0, 1]), catalog=catalog)
    assert (poor.verdict, poor.points[0].rivals[0].id) == ("ties", best.id)  # On R = 1 - M/N.
    half = compare(build_from_design("3-8-4-1", [1, 1]), catalog=catalog)
    assert (half.verdict, half.counts) == ("worse", {"better": 0, "level": 1, "worse": 1})
    assert half.score > 0 and "floor" not in str(half)
    beaten = compare(build_from_design("3-8-4-1", [2, 0]), catalog=catalog)
    assert (beaten.verdict, beaten.points[0].rivals[0].id) == ("worse", best.id)
    assert compare(build_man(8, 3, 1), catalog=catalog).catalog_score == 0  # It has only 8 rows.


def test_it_says_when_an_adaptive_entry_is_what_beats_an_array(hppda, catalog, adaptive, tmp_path):
    catalog.add(adaptive)
    weaker = replace(shuffled(adaptive.hppda, 5), symbols=41)
    (tmp_path / "weaker.json").write_text(Record(weaker).to_text())
    found = hppda("compare", "weaker.json", "--json").json
    assert (found["verdict"], found["verdict_one_b"]) == ("worse", "better")
    assert (found["equivalent_to"], found["same_placement"]) == (None, adaptive.id)
    assert "adaptive" in {rival["kind"] for rival in found["points"][0]["rivals"]}
    assert "not in this catalog" in hppda("compare", "weaker.json", "--plot", "p.svg").out
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_a_placement_or_a_design_alone_and_bad_input(usual, tmp_path):
    (tmp_path / "p.txt").write_text(array_text(shuffled(build_man(40, 3, 1), 1).placement))
    found = usual("compare", "--placement", "p.txt", "--online", 3, "--json").json
    assert found["construction"]["man"] == 1
    assert usual("show", found["equivalent_to"]).code == 0
    assert "3-(8,4,1) design" in usual("compare", "--design", "3-8-4-1", "--online", 3).out
    assert usual("compare", "--design", "2-7-3-1", "--online", 7).code == 3
    assert usual("compare", "--placement", "p.txt").code == 2
    (tmp_path / "bad.txt").write_text(array_text(build_from_design("3-8-4-1", [3, 2])))
    refused = usual("compare", "bad.txt", "--json")
    assert (refused.code, refused.json["valid"]) == (1, False)


def test_the_printed_command_rebuilds_the_entry(hppda, tmp_path, example2, irregular, adaptive):
    padded = Placement(8, (*example2.placement.rows, 0, 255, 255))
    entries = [example2, HpPDA(padded, example2.delivery), irregular(6, 2, 1), adaptive.hppda]
    for number, entry in enumerate([*entries, twice(build_man(4, 3, 1)), build_man(40, 2, 1)]):
        (tmp_path / f"my {number}.json").write_text(Record(entry).to_text())
        text = hppda("show", f"my {number}.json", "--describe").out
        words = shlex.split(text[text.index("hppda build") :].replace("\\\n", ""))
        built = Record.from_json(hppda(*words[1:], "--json").json).hppda
        assert sorted(built.placement.rows) == sorted(entry.placement.rows)
        assert find_equivalence(built, entry)
        assert ("publish the record too" in " ".join(text.split())) == (entry is adaptive.hppda)


def test_nothing_false_is_described_or_built(hppda, tmp_path, data):
    (tmp_path / "bad.json").write_text(Record(build_from_design("3-8-4-1", [3, 2])).to_text())
    assert hppda("show", "bad.json", "--describe").code == 1
    build = "build", "orbits", 16, "--generator", "(1,2)"
    assert hppda(*build, "--base", 1, "--deliveries", data / "adaptive-example.json").code == 1
    assert hppda(*build, "--base", 1, "--levels", "0,1").code == 1
    assert hppda(*build, "--base", 17, "--levels", "0,1").code == 2


def test_a_description_as_latex_and_as_data(usual, compile_latex, example2):
    page = compile_latex(usual("show", example2.id, "--describe", "--format", "latex").out)
    assert "hppda build orbits 8" in page and "optimal" in page
    data = usual("show", example2.id, "--describe", "--json").json
    assert data == json.loads(
        json.dumps(describe(Catalog().find(example2.id)).to_json(), default=str)
    )
    assert (data["automorphisms"], data["levels"]) == (1344, [0, 1, 2])
    assert [row["orbit"] for row in data["base_rows"]] == [14]
