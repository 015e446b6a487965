import json
import lzma
import re
import shutil

import pytest

from designs.support.errors import InputError
from hppda_search.arrays.constructions import build_man, level_pda
from hppda_search.arrays.hppda import HpPDA
from hppda_search.catalog.catalog import Catalog, DamagedRecordWarning
from hppda_search.catalog.ceilings import prove_ceiling, stored_ceiling
from hppda_search.catalog.ceilings.proving import write_certificate
from hppda_search.catalog.cells.lookup import lookup
from hppda_search.catalog.store.record import Record
from hppda_search.site import build
from hppda_search.site.build import build_site

TOP = ["adaptive.html", "index.html", "open.html", "records.html", "style.css"]


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def earlier(index, tmp_path):
    return shutil.copytree(index.parent, tmp_path / "site")


def test_every_link_leads_to_a_file_and_every_file_is_linked(index):
    linked = {index}
    for page in index.parent.rglob("*.html"):
        for target in re.findall(r'(?:href|src)="([^"#]+)', page.read_text("utf-8")):
            if not target.startswith(("data:", "https://arxiv.org/abs/")):
                linked.add((page.parent / target).resolve())
    assert linked == {index.parent / name for name in contents(index.parent)}


def test_the_downloads_form_the_same_catalog(index, catalog):
    copy = Catalog(index.parent / "cells")
    assert set(copy.cells(adaptive=True)) == {*catalog.cells(adaptive=True), (7, 3)}
    assert copy.records(8, 3) == catalog.records(8, 3)
    assert copy.adaptive_records(16, 12) == catalog.adaptive_records(16, 12)
    assert stored_ceiling(copy, 8, 3, 16).score == stored_ceiling(catalog, 8, 3, 16).score


def test_no_markup_of_a_record_reaches_a_page_or_latex(index):
    for name, content in contents(index.parent).items():
        assert name.suffix in (".json", ".gz", ".xz") or b"<script" not in content
        assert name.suffix != ".tex" or b"input" not in content


def test_a_sealed_record_that_is_no_hppda_is_on_no_page(example1, tmp_path):
    false = Record(HpPDA(example1.placement, level_pda([0, 0, 2, 0])))
    (tmp_path / "catalog/6-4").mkdir(parents=True)
    (tmp_path / f"catalog/6-4/{false.id}.json").write_text(false.to_text())
    with pytest.warns(DamagedRecordWarning, match=f"{false.id}.json: not an HpPDA"):
        index = build_site(Catalog(tmp_path / "catalog"), tmp_path / "site")
    assert "no entries yet" in index.read_text("utf-8")
    assert sorted(map(str, contents(tmp_path / "site"))) == TOP


def test_a_cell_past_the_evaluators_limit_has_pages_but_no_plot(tmp_path):
    catalog = Catalog(tmp_path / "catalog")
    catalog.add(Record(build_man(257, 2, 1)))
    build_site(catalog, tmp_path / "site")
    assert "no plot" in (tmp_path / "site/cells/257-2/index.html").read_text("utf-8")


def test_a_false_certificate_is_named_and_its_ceiling_is_on_no_page(catalog, tmp_path):
    shutil.copytree(catalog.folder / "6-4", tmp_path / "catalog/6-4")
    false = prove_ceiling(6, 4, max_rows=16, catalog=tmp_path / "catalog").ceiling.certificate
    certificate = json.loads(lzma.decompress(false.read_bytes()))
    for ceiling in certificate["ceilings"]:
        ceiling["score"] = "0"
    write_certificate(false, certificate)
    with pytest.warns(DamagedRecordWarning, match=false.name):
        index = build_site(tmp_path / "catalog", tmp_path / "site")
    assert "0.0000 ●" not in index.read_text("utf-8")
    assert not (tmp_path / "site/cells/ceilings").exists()


def test_the_usual_catalog_shows_constructed_entries(tmp_path, monkeypatch):
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build, "scored_cells", lambda shelf, adaptive: [(30, 29)])
    build_site(None, "site", workers=1)
    text = (tmp_path / "site/cells/30-29/index.html").read_text("utf-8")
    assert "constructed: identity" in text
    assert "too large to build" in text
    assert all(record.id in text for record in lookup(30, 29, max_rows=64).entries)


def test_building_again_needs_consent_and_two_workers_give_the_same_bytes(
    catalog, index, earlier, monkeypatch
):
    monkeypatch.setattr(build, "CELLS_PER_WORKER", 1)
    with pytest.raises(InputError, match="`replace=True`"):
        build_site(catalog, earlier)
    build_site(catalog, earlier, replace=True, max_rows=14, workers=2)
    assert contents(earlier) == contents(index.parent)


def test_outdated_pages_go_and_other_files_stay(earlier, tmp_path):
    own = ["CNAME", "cells/8-3/notes.html", "cells/8-3/notes.json"]
    for name in own:
        (earlier / name).write_text("mine")
    build_site(Catalog(tmp_path / "empty"), earlier, replace=True)
    assert {name.as_posix() for name in contents(earlier)} == {*own, *TOP}
    assert not (earlier / "cells/6-4").exists()


def test_an_interrupted_build_leaves_the_old_site(index, earlier, tmp_path, monkeypatch):
    catalog = Catalog(tmp_path / "catalog")
    catalog.add(Record(build_man(3, 2, 1)))

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(build, "top_files", interrupt)
    with pytest.raises(KeyboardInterrupt):
        build_site(catalog, earlier, replace=True)
    assert contents(earlier) == contents(index.parent)


def test_a_file_or_the_catalog_itself_is_no_destination(catalog, earlier):
    with pytest.raises(InputError, match="not a folder"):
        build_site(catalog, earlier / "index.html", replace=True)
    with pytest.raises(InputError, match="overwrite the catalog"):
        build_site(Catalog(earlier / "cells"), earlier, replace=True)
