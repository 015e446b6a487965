from fractions import Fraction

import pytest

import hppda_search as hs
from hppda_search.catalog.catalog import shipped_folder
from hppda_search.discovery import result as module
from hppda_search.discovery.result import winners


@pytest.fixture
def usual(tmp_path, monkeypatch):
    """The user's own folder of a usual catalog that ships nothing."""
    monkeypatch.setattr(module, "shipped_folder", lambda: tmp_path / "shipped")
    monkeypatch.setenv("HPPDA_CATALOG", str(tmp_path / "own"))
    return hs.Catalog()


def test_a_find_is_judged_by_the_usual_catalog_as_it_was_before(usual, tmp_path):
    find = hs.Record(hs.build_from_design("3-8-4-1", [2, 2]))
    [winner] = winners([find], tmp_path / "elsewhere")
    assert winner.id == find.id and winner.rate < winner.known_rate
    assert (winner.memory, winner.rate) in [crr.point for crr in hs.crr_points(find)]
    usual.add(find)
    assert winners([find], usual.folder) == (winner,)
    assert winners([find], tmp_path / "elsewhere") == ()


def test_a_published_pda_is_no_winner_though_no_catalog_holds_it(usual):
    published = hs.Record(hs.build_pda("subsets", m=5, a=2, b=2))
    assert winners([published], usual.folder) == ()


def test_copies_of_shipped_entries_are_new_but_not_better(hppda):
    outcome = hppda("search", 8, 3, "--design", "3-8-4-1", "--json")
    assert outcome.json["new"] and outcome.json["better"] == []
    assert all(list(shipped_folder().glob(f"8-3/{name}.*")) for name in outcome.json["new"])
    assert "none of them beats the usual catalog" in hppda("search", 6, 2, "--max-rows", 16).out


def test_the_end_of_a_search_lists_the_winners_first(usual, hppda):
    out = hppda("search", 8, 3, "--design", "3-8-4-1").out
    end = out[out.index("2 new in") :].splitlines()
    assert end[0].endswith("2 of them beat the usual catalog:")
    assert [line.split("-")[:3] for line in end[2:4]] == [["8", "3", "14"]] * 2


def test_a_result_is_short_and_has_a_table(usual):
    result = hs.search_design(8, 3, "3-8-4-1")
    assert result.better[0].saving > Fraction(1, 10)
    assert len(repr(result)) < 100 and "better than the usual catalog: 2" in repr(result)
    assert f">{result.better[0].id}</td>" in result._repr_html_()
    assert (hs.search, hs.batch) == (hs.discover, hs.run_batch)
