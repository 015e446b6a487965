import json

import pytest
import typer
from checkouts import SNAPSHOT
from command_promises import EXAMPLES, flag_promises, id_promises, json_promises
from python_promises import python_promises
from released_bytes import CASES, stored_digests
from snapshot_release import breaks

import hppda_search as hs
from designs import Design
from hppda_search.cli.commands import convert

RELEASED = json.loads(SNAPSHOT.read_text("utf-8"))
CONVERT = "hppda convert 2-7-3-1 --json"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)


def python_breaks():
    return breaks(RELEASED["python"], python_promises(RELEASED["python"]))


def test_the_python_api_is_kept():
    assert python_breaks() == []


def test_the_flags_are_kept():
    assert breaks(RELEASED["flags"], flag_promises()) == []


def test_the_json_keys_are_kept():
    assert breaks(RELEASED["json"], json_promises()) == []


def test_the_shipped_ids_are_kept():
    assert breaks(RELEASED["ids"], id_promises()) == []


@pytest.mark.parametrize("scheme", CASES)
def test_released_schemes_store_and_send_the_same_bytes(scheme, data, tmp_path):
    released = json.loads((data / "released-bytes.json").read_text())
    assert stored_digests(scheme, tmp_path) == released[scheme]


def test_an_adaptive_record_opens_as_it_was_stored(data):
    [path] = (data / "adaptive-v1").iterdir()
    record = hs.read_record(path)
    assert f"{record.id}.json.gz" == path.name
    assert hs.verify(record).valid


def test_every_released_command_with_json_has_an_example():
    for command, promises in RELEASED["flags"].items():
        if "takes --json without a value" in promises:
            assert any(f"hppda {example}".startswith(command) for example in EXAMPLES), command


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda design: 0, "no longer takes point by name"),
        (lambda design, where=None: 0, "no longer takes point by name"),
        (lambda design, *, point=None: 0, "no longer takes point as argument 2"),
        (lambda design, new=0, point=None: 0, "no longer takes point as argument 2"),
        (lambda design, point=1: 0, "no longer defaults point to None"),
        (lambda design, point: 0, "now needs point"),
        (lambda design, point=None, *, new: 0, "now needs new"),
    ],
)
def test_a_changed_signature_is_a_break(monkeypatch, function, complaint):
    monkeypatch.setattr("designs.derived_design", function)
    assert f"designs.derived_design {complaint}" in python_breaks()


def test_additions_are_no_break(monkeypatch):
    def derived_design(design=None, point=None, new=0) -> Design: ...

    monkeypatch.setattr("designs.derived_design", derived_design)
    monkeypatch.setattr(hs, "CrrPoint", type(hs.crr_points(hs.build_man(4, 3, 1))[0]), False)
    monkeypatch.setattr(hs, "__all__", [*hs.__all__, "CrrPoint"])
    assert python_breaks() == []


def test_lost_names_methods_attributes_and_bases_are_breaks(monkeypatch):
    point = type(hs.crr_points(hs.build_man(4, 3, 1))[0])
    monkeypatch.setattr(hs, "__all__", [name for name in hs.__all__ if name != "score"])
    monkeypatch.delattr(hs.Catalog, "find")
    monkeypatch.delattr(point, "point")
    monkeypatch.setattr(point, "_fields", point._fields[::-1])
    monkeypatch.setattr(hs.Record, "id", lambda self: "")
    monkeypatch.setattr(hs, "LimitError", type("LimitError", (Exception,), {}))
    assert set(python_breaks()) >= {
        "hppda_search.score is gone",
        "hppda_search.Catalog.find is gone",
        "hppda_search.crr_points().point is gone",
        "hppda_search.crr_points() no longer unpacks as memory, rate, pieces, min_stars",
        "hppda_search.Record.id no longer is an attribute",
        "hppda_search.LimitError no longer is a ValueError",
    }


def test_a_changed_command_is_a_break(monkeypatch):
    app = typer.Typer()

    @app.command("convert")
    def changed(source: str, extra: str, force: str = "", json: bool = True): ...

    monkeypatch.setattr(convert, "app", app)
    assert set(breaks(RELEASED["flags"], flag_promises())) >= {
        "hppda convert no longer takes --out",
        "hppda convert no longer takes --format gap",
        "hppda convert no longer takes --force without a value",
        "hppda convert no longer defaults --json to False",
        "hppda convert now needs argument 2",
    }
    monkeypatch.setattr(convert, "app", typer.Typer())
    assert breaks(RELEASED["flags"], flag_promises()) == ["hppda convert is gone"]


def test_a_lost_or_retyped_json_key_is_a_break(monkeypatch):
    monkeypatch.setattr(convert, "print_json", lambda data: print(json.dumps({"v": "7"})))
    found = breaks({CONVERT: RELEASED["json"][CONVERT]}, json_promises(("convert 2-7-3-1",)))
    assert f"{CONVERT} no longer prints .blocks" in found
    assert f"{CONVERT} no longer prints .v as a number" in found


def test_a_lost_entry_is_a_break(monkeypatch):
    kept, *lost = (text.split()[1] for text in RELEASED["ids"]["the catalog"])
    hs.Catalog("few").add(hs.Catalog().find(kept))
    monkeypatch.setenv("HPPDA_CATALOG", "few")
    found = breaks(RELEASED["ids"], id_promises())
    assert found == [f"the catalog no longer ships {entry}" for entry in lost]
