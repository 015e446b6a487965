"""The main job: from a design to the catalog and on to the evaluation."""

from fractions import Fraction

from designs import build_design
from hppda_search import Placement, Record, fit_levels, search_design, verify


def crr_corners(hppda, users, active):
    corners = hppda("evaluate", users, active, users, "--json").json["curves"]["crr"]
    return [(Fraction(memory) / users, Fraction(rate)) for memory, rate in corners]


def test_from_an_empty_catalog_to_the_papers_point(hppda):
    point = (Fraction(7, 13), Fraction(8, 13))
    assert point not in crr_corners(hppda, 8, 3)
    assert hppda("search", 8, 3, "--design", "3-8-4-1", "--engine", "cpsat").code == 0
    assert "7/13  8/13" in hppda("lookup", 8, 3).out
    assert point in crr_corners(hppda, 8, 3)
    assert hppda("search", 8, 3, "--design", "3-8-4-1", "--json").json["new"] == []


def test_a_published_quadruple_system(hppda, shared):
    assert hppda("search", 14, 3, "--design", shared / "samples" / "sqs14_tabs.txt").code == 0
    assert "14-3-91-60-26-25-50-" in hppda("lookup", 14, 3).out
    assert (Fraction(26, 61), Fraction(50, 61)) in crr_corners(hppda, 14, 3)


def test_a_published_covering_array(hppda, shared):
    path = shared / "samples" / "ca_111_6_9_2_nosep.txt"
    result = hppda("search", 9, 5, "--design", path, "--json")
    assert "added 3 rows" in result.err
    assert verify(Record.from_json(result.json["entries"][0]).hppda, engine="cpsat").valid


def test_the_largest_b_has_level_0_and_may_pass_the_strength():
    placement = Placement.from_design(build_design("3-8-4-1"))
    assert fit_levels(placement, 3) == (1, 2, 2)
    assert fit_levels(placement, 4) == (0, 0, 1, 0)


def test_unequal_columns_are_evened_and_spare_points_deleted(hppda, tmp_path):
    (tmp_path / "uneven.txt").write_text("1 2\n1 3\n2 3\n1 4\n2 4\n3 4\n1 2\n1 5\n")
    result = hppda("search", 4, 3, "--design", "uneven.txt", "--json")
    assert "deleted 1 of the 5 points" in result.err
    assert "to even them" in result.err
    assert result.json["entries"][0]["parameters"]["K"] == 4


def test_a_spec_serves_as_the_design(tmp_path):
    by_spec = search_design(8, 3, "3-8-4-1", catalog=tmp_path)
    assert by_spec.entries == search_design(8, 3, build_design("3-8-4-1"), catalog=tmp_path).entries


def test_a_design_that_fits_nothing_is_no_success(hppda, tmp_path):
    (tmp_path / "halves.txt").write_text("1 2 3\n4 5 6\n")
    assert hppda("search", 6, 3, "--design", "halves.txt").code == 3
