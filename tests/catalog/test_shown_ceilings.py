"""Ceilings as `lookup` and the `catalog` commands show, check and carry them."""

import json
import lzma
from fractions import Fraction

from hppda_search import Record, build_man, check_catalog, merge_catalog
from hppda_search.catalog.ceilings import prove_ceiling, stored_ceiling


def test_lookup_shows_the_ceiling_of_its_budget(usual):
    found = usual("lookup", 20, 6, "--max-rows", 32, "--json").json
    assert Fraction(found["ceiling"]) == stored_ceiling(None, 20, 6, 32).score
    assert found["closed"] and found["score"] == found["ceiling"]
    text = usual("lookup", 20, 6, "--max-rows", 32).out
    assert "ceiling 0.1206" in text and "level PDA" in text and "The catalog reaches it" in text
    assert "ceiling" not in usual("lookup", 20, 6, "--max-rows", 32, "--adaptive").out
    assert "ceiling" not in usual("lookup", 20, 20, "--max-rows", 32).out
    assert usual("lookup", 20, 6, "--max-rows", 33, "--json").json["ceiling"] is None


def test_scores_check_and_merge_cover_ceilings(hppda, catalog, tmp_path):
    catalog.add(Record(build_man(6, 3, 1)))
    ceiling = prove_ceiling(6, 3, max_rows=16, catalog=catalog).ceiling
    [line] = hppda("catalog", "scores", "--max-rows", 16, "--json").json["scores"]
    assert (Fraction(line["ceiling"]), line["closed"]) == (ceiling.score, False)
    text = hppda("catalog", "scores").out
    assert f"0.0000/{ceiling.text}\n" in text and "level PDAs" in text
    assert check_catalog(catalog).ceilings == 1
    assert [merge_catalog(catalog.folder, tmp_path / "ours").ceilings for _ in "12"] == [1, 0]
    assert stored_ceiling(tmp_path / "ours", 6, 3, 16).score == ceiling.score

    forged = json.loads(lzma.decompress(ceiling.certificate.read_bytes()))
    forged["ceilings"][0]["max_rows"] = 64
    ceiling.certificate.write_bytes(lzma.compress(json.dumps(forged).encode()))
    assert hppda("catalog", "check").code == 1
    report = merge_catalog(catalog.folder, tmp_path / "others")
    assert (report.ceilings, len(report.problems)) == (0, 1)
