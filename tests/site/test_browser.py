"""The site in headless Chromium, opened from disk."""

import json
import math
import shlex
from fractions import Fraction
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from hppda_search import catalog_records, read_record, verify
from hppda_search.arrays.delivery import Delivery
from hppda_search.arrays.formats.write import array_text
from hppda_search.catalog.ceilings import stored_ceiling
from hppda_search.catalog.cells.lookup import BUDGETS, lookup
from hppda_search.catalog.store.record import Record
from hppda_search.evaluation.glossary import GLOSSARY
from hppda_search.scoring.score import score, score_text

WHOLLY_IN_VIEW = """links => links.map(link => {
    const {left, right} = link.getBoundingClientRect();
    for (let box = link.parentElement; box; box = box.parentElement) {
        const edge = box.getBoundingClientRect();
        if (edge.width && (left < edge.left - 1 || right > edge.right + 1)) return false;
    }
    return right > left;
})"""


def shown_cell(page):
    return page.locator(".grid a[href*='8-3']:visible")


def open_entry(page, record):
    shown_cell(page).click()
    page.get_by_role("link", name=record.id).click()


def test_the_switch_changes_scores_and_colours(page, records):
    hppdas = [record.hppda for record in records[1:]]
    assert page.locator(".budget input:checked").get_attribute("id") == "budget-14"
    colours = {}
    for label, budget in [("14", 14), ("any", None), ("256", 256)]:
        page.locator(f"label[for=budget-{label}]").click()
        assert shown_cell(page).inner_text() == score_text(score(8, 3, hppdas, max_rows=budget))
        colours[label] = shown_cell(page).evaluate(
            "link => getComputedStyle(link.parentNode).backgroundColor"
        )
    assert colours["14"] != colours["256"] == colours["any"]
    page.keyboard.press("ArrowRight")
    assert page.locator(".budget input:checked").get_attribute("id") == "budget-any"
    assert shown_cell(page).inner_text() == score_text(score(8, 3, hppdas))


def test_the_front_page_opens_with_the_paper_and_a_way_to_look_up_a_system(page):
    paper, lookup, grid = (
        page.locator(part).first.bounding_box()["y"]
        for part in ("a[href*='2404.06433']", "#lookup", ".grid:visible")
    )
    assert paper < lookup < grid
    page.locator("label[for=users-16]").click()
    page.get_by_role("link", name="K = 16, K′ = 12").click()
    assert page.inner_text("h1") == "K = 16, K′ = 12"


def test_a_record_stands_beside_its_rival_and_its_array_downloads(page, catalog, index):
    [record] = catalog_records(catalog)
    page.get_by_role("link", name="Records", exact=True).click()
    shown = page.locator(".records tbody td").all_inner_texts()
    assert shown[0] == record.id
    assert shown[6:9] == [record.rival, str(record.symbols), str(record.bound)]
    array = index.parent / page.get_by_role("link", name="CSV").get_attribute("href")
    assert verify(read_record(array)).rate == record.rate
    page.get_by_role("link", name=record.id).click()
    assert page.locator(".arrays table").count() == 1


def test_a_cell_shows_its_plot_and_its_entries(page, records):
    shown_cell(page).click()
    page.wait_for_load_state()
    assert page.locator("img").last.evaluate("image => image.naturalWidth") > 0
    ids = page.locator("#entries .id").all_inner_texts()
    assert sorted(ids) == sorted(record.id for record in records[1:])
    assert "Z >= 7 claimed, F >= 9 claimed" in page.inner_text("#entries")


def test_an_entry_shows_its_arrays_bounds_and_provenance_as_text(page, records, markup):
    record = records[1]
    open_entry(page, record)
    assert page.title() == f"HpPDA {record.id}"
    assert page.locator("dd").first.inner_text() == markup
    assert page.locator("script").count() == 0
    assert "Z >= 7 claimed, F >= 9 claimed" in page.inner_text("#bounds")
    assert "optimal" not in page.inner_text("body")
    placement, delivery = page.locator(".arrays table").evaluate_all(
        """tables => tables.map(table => [...table.rows].slice(1).map(row =>
               [...row.cells].slice(1).map(cell => cell.innerText.replace("∗", "*") || ".")))"""
    )
    assert ["".join(row) for row in placement] == record.hppda.placement.to_strings()
    assert [" ".join(row) for row in delivery] == record.hppda.delivery.to_strings()


def test_from_disk_the_json_link_opens_the_record(page, records):
    open_entry(page, records[2])
    page.get_by_role("link", name="JSON").click()
    assert Record.from_json(json.loads(page.inner_text("pre"))) == records[2]


def test_from_a_server_both_links_download(browser, index, records):
    files = partial(SimpleHTTPRequestHandler, directory=index.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server, browser.new_context() as context:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = context.new_page()
            page.goto(f"http://127.0.0.1:{server.server_port}/")
            open_entry(page, records[2])
            latex = array_text(records[2].hppda, "latex")
            for name, text in [("JSON", records[2].to_text()), ("LaTeX", latex)]:
                with page.expect_download() as download:
                    page.get_by_role("link", name=name).click()
                assert download.value.path().read_text() == text
        finally:
            server.shutdown()


@pytest.mark.parametrize("width", [375, 768, 1280])
def test_no_page_is_too_wide_and_no_download_is_clipped(page, visit, records, adaptive, width):
    page.set_viewport_size({"width": width, "height": 700})
    entries = [f"8-3/{records[1].id}.html", f"16-12/{adaptive.id}.html"]
    cells = [f"cells/{name}" for name in ("8-3/index.html", "16-12/index.html", *entries)]
    for name in ("index.html", "records.html", "adaptive.html", "open.html", *cells):
        visit(name)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        if name in cells:
            seen = page.locator("a[download]").evaluate_all(WHOLLY_IN_VIEW)
            assert len(seen) >= 2
            assert all(seen), name


def test_only_the_stars_of_p_are_shaded(page, visit, records, adaptive):
    for cell, record in [("8-3", records[1]), ("16-12", adaptive)]:
        visit(f"cells/{cell}/{record.id}.html")
        shaded = page.locator("table.P tr:has(td)").evaluate_all(
            """rows => rows.map(row => [...row.querySelectorAll("td")].map(cell =>
                   getComputedStyle(cell).backgroundColor == "rgba(0, 0, 0, 0)" ? "." : "*"
               ).join(""))"""
        )
        assert shaded == record.hppda.placement.to_strings()


def test_the_grid_has_lookups_scores_beside_ceilings_and_marks_closed_cells(page, catalog):
    marks = set()
    for users, budget in [(8, 16), (8, 32), (7, 32)]:
        page.locator(f"label[for=budget-{budget}]").click()
        reached = lookup(users, 3, catalog=catalog, max_rows=budget).score
        ceiling = stored_ceiling(catalog, users, 3, budget)
        mark = " ●" if reached == ceiling.score else ""
        shown = page.locator(f".grid a[href*='/{users}-3/']:visible").inner_text()
        assert shown == f"{score_text(reached)} / {ceiling.text}{mark}"
        assert "level PDAs" in page.locator(".caption:visible").inner_text()
        marks.add(mark)
    assert len(marks) == 2


def test_the_index_and_the_cells_say_what_the_names_mean(page, visit):
    for name in ("index.html", "cells/8-3/index.html"):
        visit(name)
        text = page.inner_text("body")
        assert all(GLOSSARY[curve] in text for curve in ("crr", "best"))


def test_an_inherited_entry_is_listed_by_lookups_id_and_leads_to_its_source(page, visit, catalog):
    visit("cells/7-3/index.html")
    found = (lookup(7, 3, catalog=catalog, max_rows=rows) for rows in (14, *BUDGETS, None))
    ids = page.locator("#entries .id").all_inner_texts()
    assert sorted(ids) == sorted({record.id for each in found for record in each.entries})
    page.locator("#entries tbody a").first.click()
    assert page.inner_text("h1") == catalog.find(ids[0]).provenance["from"]


def test_open_problems_come_widest_first_with_commands_that_run(page, visit, catalog, hppda):
    visit("open.html")
    page.locator("label[for=budget-32]").click()
    gaps = {
        cell: stored_ceiling(catalog, *cell, 32).score
        - lookup(*cell, catalog=catalog, max_rows=32).score
        for cell in [(7, 3), (8, 3), (16, 12)]
    }
    order = sorted(gaps, key=gaps.get, reverse=True)
    shown = page.locator("[data-label=Gap]:visible").all_inner_texts()
    assert [Fraction(text) for text in shown] == [
        Fraction(math.ceil(gaps[cell] * 10_000), 10_000) for cell in order
    ]
    for command in page.locator(".problems:visible code").all_inner_texts()[-2:]:
        words = command.replace("600", "0").split()[1:]
        assert words[1:5] == [*map(str, order[-1]), "--max-rows", "32"]
        assert hppda(*words).code in (0, 3)
    page.locator("label[for=budget-16]").click()
    assert "K = 8" not in page.locator(".panel:visible").inner_text()


def test_an_adaptive_entry_has_its_grid_its_plot_and_its_delivery(page, visit, catalog, adaptive):
    visit("adaptive.html")
    page.locator("label[for=budget-32]").click()
    link = page.locator(".grid a[href*='16-12']:visible")
    both = score_text(lookup(16, 12, catalog=catalog, max_rows=32, adaptive=True).score)
    assert link.inner_text() == f"{both} +{both} ▲"
    link.click()
    page.wait_for_load_state()
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0
    assert "●" not in page.inner_text("#standings")
    page.get_by_role("link", name=adaptive.id).click()
    assert "adaptive is ours" in page.inner_text("body")
    users, *rows = page.locator("table.B tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].slice(1).map(cell => cell.innerText))"
    )
    symbols = [[0] * len(users) for _ in range(adaptive.hppda.symbols)]
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if cell.isdecimal():
                symbols[int(cell) - 1][column] = row
    assert (
        Delivery(users, symbols).defect(adaptive.hppda.placement, adaptive.hppda.received) is None
    )


def test_the_command_on_an_entrys_page_rebuilds_it(page, visit, records, hppda):
    visit(f"cells/8-3/{records[1].id}.html")
    assert page.inner_text("#order") == "1,344"
    assert page.inner_text("#base-rows") == "{1,2,3,4}, orbit of 14"
    outcome = hppda(*shlex.split(page.inner_text("#command").replace("\\\n", ""))[1:])
    assert outcome.code == 0
    assert "8-3-14-9-7-5-5-" in outcome.out
