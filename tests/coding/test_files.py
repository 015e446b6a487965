"""place, deliver and decode on files: sizes, stored formats, damage and interruptions."""

import errno
import json
import os
import random
import shutil
import tracemalloc
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

from designs.support.errors import InputError
from designs.support.text import NewerFormatError
from hppda_search import grouped_scheme, mds_scheme, reed_muller_scheme
from hppda_search.arrays.constructions import build_man
from hppda_search.catalog.catalog import Catalog
from hppda_search.catalog.store.record import Record, read_record
from hppda_search.coding import layout, operations
from hppda_search.coding.formats import DamagedDataError
from hppda_search.coding.operations import decode, deliver, place

ADAPTIVE = Path(__file__).parents[1] / "data" / "adaptive-example.json"
DELIVER = "deliver", "out/server", "--active", "2,6,8", "--demands", "1,2,3"
DECODE = "decode", "out/user-2", "broadcast"


def write_files(folder, sizes, seed=0):
    chance = random.Random(seed)
    paths = [folder / f"file-{number}" for number in range(1, len(sizes) + 1)]
    for path, size in zip(paths, sizes, strict=True):
        path.write_bytes(chance.randbytes(size))
    return paths


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def flip(path, position, bit=0):
    content = bytearray(path.read_bytes())
    content[position] ^= 1 << bit
    path.write_bytes(content)


@pytest.fixture
def placing(hppda, data, tmp_path):
    """Example 2 placed in `out` and delivered to `broadcast`. Returns the place command."""
    command = "place", data / "example2.json", *write_files(tmp_path, [40, 33, 0]), "--out", "out"
    assert hppda(*command).code == hppda(*DELIVER, "--out", "broadcast").code == 0
    return command


@pytest.fixture
def refused(hppda, tmp_path):
    """Runs a command that must fail with one line and change no file."""

    def run(*arguments, code=2):
        before = snapshot(tmp_path)
        outcome = hppda(*arguments)
        assert (outcome.code, outcome.out) == (code, "")
        assert len(outcome.err.splitlines()) == (code != 130)
        assert snapshot(tmp_path) == before
        return outcome.err

    return run


@pytest.mark.parametrize(
    ("options", "memory", "rate"),
    [
        ("ENTRY", "7/11", "5/11"),
        ("ENTRY --min-stars 2", "7/9", "2/9"),
        ("ENTRY --scheme rr", "7/9", "5/9"),
        ("ENTRY --scheme improved-rr", "7/9", "2/9"),
        ("ENTRY --scheme pruned --dimension 10", "7/10", "2/5"),
        ("--scheme reed-muller --system 8,3,2", "2/3", "1/3"),
        ("--scheme grouped --system 8,3,1 --group-size 2", "1/2", "1"),
    ],
)
def test_sizes_match_and_a_user_needs_only_its_folder(
    hppda, example2, tmp_path, options, memory, rate
):
    Catalog().add(Record(example2))
    scheme, size = options.replace("ENTRY", "8-3-14").split(), 99_000
    files = write_files(tmp_path, [size] * 4)
    placed = hppda("place", *scheme, *files, "--out", "out", "--json").json
    assert (placed["memory"], placed["rate"]) == (memory, rate)
    request = "--active", "8,2,6", "--demands", "4,1,3"
    assert hppda("deliver", "out/server", *request, "--out", "x", "--json").json["rate"] == rate
    assert 0 < Path("x").stat().st_size - Fraction(rate) * size < 200
    simulated = hppda("simulate", *scheme, "--samples", 4, "--json").json
    assert (simulated["checked"], simulated["failed"], simulated["rate"]) == (4, 0, rate)
    wanted = {8: files[3].read_bytes(), 2: files[0].read_bytes(), 6: files[2].read_bytes()}
    for user in wanted:
        Path(f"out/user-{user}").rename(f"home-{user}")
    for path in files:
        path.unlink()
    shutil.rmtree("out")
    shutil.rmtree("catalog")
    for user, content in wanted.items():
        assert Path(f"home-{user}/data.bin").stat().st_size == Fraction(memory) * 4 * size
        assert Path(f"home-{user}/manifest.json").stat().st_size < 1100
        assert hppda("decode", f"home-{user}", "x", "--out", f"got-{user}").code == 0
        assert Path(f"got-{user}").read_bytes() == content


@pytest.mark.parametrize(
    "make",
    [
        lambda: mds_scheme(build_man(6, 4, 2)),
        lambda: mds_scheme(build_man(13, 4, 3)),
        lambda: mds_scheme(build_man(6, 4, 0)),
        lambda: mds_scheme(build_man(6, 4, 4)),
        lambda: reed_muller_scheme(7, 4, 2),
        lambda: grouped_scheme(7, 4, 2, 3),
        lambda: mds_scheme(build_man(7, 3, 2), system=(6, 4)),
        lambda: mds_scheme(read_record(ADAPTIVE), system=(9, 4)),
    ],
    ids=["GF(2^8)", "GF(2^16)", "Z=0", "S=0", "reed-muller", "grouped", "in turns", "adaptive"],
)
def test_unequal_files_repeated_demands_and_fewer_users(make, tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "STRIPE_BYTES", 1)
    scheme, chance = make(), random.Random(0)
    stripe = 256 * scheme.pieces
    files = write_files(tmp_path, [0, 1, stripe - 1, stripe, stripe + 1, 3 * stripe + 77])
    place(scheme, files, tmp_path / "out")
    sent, got = tmp_path / "sent", tmp_path / "got"
    for demands in [1, 2, 5, 6], [6, 6, 3, 4], [1, 1, 1, 1], [2, 6, 5], [4, 4], [6]:
        active = chance.sample(range(1, scheme.users + 1), len(demands))
        rate = deliver(tmp_path / "out/server", active, demands, sent, replace=True).rate
        assert rate <= scheme.rate
        if len(active) == 1:
            assert rate == 1 - scheme.memory
        for user, file in zip(active, demands, strict=True):
            assert decode(tmp_path / f"out/user-{user}", sent, got, replace=True).file == file
            assert got.read_bytes() == files[file - 1].read_bytes()


def test_files_are_streamed(example2, tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "STRIPE_BYTES", 1 << 17)
    scheme, peaks = mds_scheme(example2), []
    for size in 1, 8_000_000:  # The first round loads the kernel.
        files = write_files(tmp_path, [size])
        tracemalloc.start()
        place(scheme, files, tmp_path / "out", replace=True)
        deliver(tmp_path / "out/server", [1, 2], [1, 1], tmp_path / "sent", replace=True)
        decode(tmp_path / "out/user-2", tmp_path / "sent", tmp_path / "got", replace=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2_000_000


def test_explain_prints_the_papers_lines_and_needs_no_output(hppda, placing):
    outcome = hppda("deliver", "out/server", "--active", "8", "--demands", "1", "--explain")
    assert outcome.out.splitlines()[-1] == "R = 4/11: 16 bytes"
    lines = hppda(*DELIVER, "--explain", "--json").json["transmissions"]
    assert lines[0] == "X_1 = C_{1,8} + C_{2,9} + C_{3,1}"
    assert hppda(*DELIVER, "--explain").out.splitlines()[:-1] == lines


@pytest.mark.parametrize(("name", "user"), [("gf256", 2), ("gf65536", 3), ("reed-muller", 5)])
def test_version_1_still_decodes_and_delivers(data, tmp_path, name, user):
    stored = data / "placement-v1" / name
    decode(stored / f"user-{user}", stored / "broadcast", tmp_path / "got")
    assert (tmp_path / "got").read_bytes() == (data / "placement-v1/files/1").read_bytes()
    broadcast = (stored / "broadcast").read_bytes()
    header = json.loads(broadcast.split(b"\n")[0])
    deliver(stored / "server", header["active"], header["demands"], tmp_path / "sent")
    assert (tmp_path / "sent").read_bytes() == broadcast


@pytest.mark.parametrize(("name", "user"), [("crr", 2), ("adaptive", 3), ("grouped", 5)])
def test_version_2_still_decodes_and_delivers(data, tmp_path, name, user):
    stored = data / "placement-v2" / name
    header = json.loads((stored / "broadcast").read_bytes().split(b"\n")[0])
    deliver(stored / "server", header["active"], header["demands"], tmp_path / "sent")
    for broadcast in stored / "broadcast", tmp_path / "sent":
        decode(stored / f"user-{user}", broadcast, tmp_path / "got", replace=True)
        assert (tmp_path / "got").read_bytes() == (data / "placement-v1/files/1").read_bytes()


def test_a_users_folder_follows_the_data_and_the_disk_check_counts_everything(
    tmp_path, monkeypatch
):
    scheme, files = mds_scheme(build_man(100, 2, 1)), write_files(tmp_path, [598])
    place(scheme, files, tmp_path / "out")
    assert (tmp_path / "out/user-100/manifest.json").stat().st_size < 400
    written = sum(path.stat().st_size for path in (tmp_path / "out").rglob("*"))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=1, free=written))
    with pytest.raises(InputError, match="the placement takes"):
        place(scheme, files, tmp_path / "again")


def test_an_adaptive_entry_runs_through_the_commands(hppda, tmp_path, refused):
    files = write_files(tmp_path, [2900] * 12)
    placed = hppda("place", ADAPTIVE, *files, "--out", "out", "--json").json
    assert (placed["scheme"], placed["memory"], placed["rate"]) == ("adaptive", "15/29", "40/29")
    assert "deliveries" not in Path("out/user-16/manifest.json").read_text()
    request = "--active", "16,1,3,4,6,7,9,10,11,13,14,15", "--demands", "12,1,2,3,4,5,6,7,8,9,10,11"
    assert (
        hppda("deliver", "out/server", *request, "--out", "x", "--json").json["sent_bytes"] <= 4000
    )
    assert hppda("decode", "out/user-16", "x", "--out", "got").code == 0
    assert Path("got").read_bytes() == files[11].read_bytes()
    assert "needs an HpPDA with one B" in refused("simulate", ADAPTIVE, "--scheme", "rr")
    assert "--min-stars needs" in refused("simulate", ADAPTIVE, "--min-stars", 1)


def test_parts_join_to_the_file(example2, tmp_path):
    files, joined = write_files(tmp_path, [1001, 77]), b""
    for part in (0, Fraction(3, 8)), (Fraction(3, 8), 1):
        place(mds_scheme(example2), files, tmp_path / "out", part=part, replace=True)
        deliver(tmp_path / "out/server", [2, 5], [1, 2], tmp_path / "sent", replace=True)
        got = decode(tmp_path / "out/user-2", tmp_path / "sent", tmp_path / "got", replace=True)
        joined += (tmp_path / "got").read_bytes()
    assert (joined, got.name) == (files[0].read_bytes(), "file-1[375:1001]")


@pytest.mark.parametrize("path", ["broadcast", "out/user-2/manifest.json"])
def test_a_newer_version_asks_for_an_upgrade(placing, refused, path):
    Path(path).write_bytes(Path(path).read_bytes().replace(b'"version":2', b'"version":4'))
    assert "upgrade hppda-search" in refused(*DECODE, "--out", "got")


@pytest.mark.parametrize(
    "name",
    [
        "broadcast",
        *(f"out/{a}/{b}" for a in ("user-2", "server") for b in ("data.bin", "manifest.json")),
    ],
)
def test_every_flipped_byte_and_every_cut_is_named(placing, name):
    path = Path(name)
    content = path.read_bytes()
    spoiled = [content[:size] for size in range(len(content) - (path.suffix == ".json"))]
    for position, byte in enumerate(content):
        flipped = bytes([byte ^ 1 << position % 8])
        spoiled.append(content[:position] + flipped + content[position + 1 :])
    for variant in [*spoiled, content + b"x"]:
        path.write_bytes(variant)
        with pytest.raises((DamagedDataError, NewerFormatError)) as caught:
            if "server" in name:
                deliver("out/server", [2, 6, 8], [1, 2, 3], "got")
            else:
                decode("out/user-2", "broadcast", "got")
        assert str(caught.value).startswith(str(path))
    assert not Path("got").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_saved_by_an_editor_still_reads(hppda, placing, encoding):
    path = Path("out/user-2/manifest.json")
    text = json.dumps(json.loads(path.read_text()), indent=2, sort_keys=True)
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert hppda(*DECODE, "--out", "got").code == 0


def test_a_broadcast_from_other_files_is_named(hppda, placing, refused):
    flip(Path("file-2"), 0)
    assert hppda(*placing, "--force").code == 0
    assert "from another placement" in refused(*DECODE, "--out", "got")


def test_the_cache_of_another_user_is_named(placing, refused):
    shutil.copy("out/user-6/data.bin", "out/user-2/data.bin")
    assert "data.bin is damaged" in refused(*DECODE, "--out", "got")


def test_a_wrong_decoding_never_replaces_a_file(placing, refused, monkeypatch):
    receive = operations.receive
    monkeypatch.setattr(operations, "receive", lambda *a: (part ^ 1 for part in receive(*a)))
    assert "checksum of the decoded file" in refused(*DECODE, "--out", "file-1", "--force")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("decode out/user-1 broadcast --out got", "user 1 is not active"),
        ("decode out/server broadcast --out got", "the server's folder"),
        ("decode out broadcast --out got", "has no manifest.json"),
        ("decode out/user-2 file-1 --out got", "not from a broadcast"),
        ("decode out/user-2 out/user-2/manifest.json --out got", "not from a broadcast"),
        ("decode out/user-2 nothing --out got", "does not exist"),
        ("decode out/user-2 broadcast --out file-2", "exists"),
        ("decode out/user-2 broadcast --out broadcast --force", "also an input"),
        ("deliver out/user-2 --active 1 --demands 1 --out x", "cache of user 2"),
        ("deliver out/server --active 1 --demands 1 --out broadcast", "exists"),
        ("deliver out/server --active 1 --demands 1", "--out FILE"),
        ("deliver out/server --active 1,2,3,4 --demands 1,1,1,1 --out x", "1 to 3 active"),
        ("deliver out/server --active 1,1 --demands 1,2 --out x", "listed twice"),
        ("deliver out/server --active 0 --demands 1 --out x", "no user 0"),
        ("deliver out/server --active 9 --demands 1 --out x", "no user 9"),
        ("deliver out/server --active 1 --demands 4 --out x", "no file 4"),
        ("deliver out/server --active 1,2 --demands 1 --out x", "a demand for each"),
        ("place ENTRY file-1 --out out", "exists"),
        ("place ENTRY file-1 --out file-2 --force", "is a file"),
        ("place ENTRY --out new", "at least one file"),
        ("place ENTRY out --out new", "is a folder"),
        ("place ENTRY file-1 nothing --out new", "does not exist"),
        ("place ENTRY file-1 --out new --scheme mt", "mt needs --system"),
        ("place ENTRY file-1 --out new --scheme pruned", "from 8 to 11"),
        ("place ENTRY file-1 --out new --scheme pruned --dimension 12", "not 12"),
        ("place ENTRY file-1 --out new --dimension 9", "crr has no parameter 'dimension'"),
        ("place ENTRY file-1 --out new --min-stars 3", "no row of B"),
        ("place ENTRY file-1 --out new --system 8,3,2", "give one of an ENTRY"),
        ("place file-1 --out new --scheme reed-muller", "needs --system"),
        ("place file-1 --out new --scheme reed-muller --system 8,3,4", "t <= 3"),
        ("place ENTRY file-1 --out new --system 9,3", "fewer than K = 9"),
        ("place ENTRY file-1 --out new --system 4,5", "K' <= K"),
        ("place ENTRY file-1 --out new --part 1/2", "two shares"),
        ("place ENTRY file-1 --out new --part 1/2,1/3", "--part is two rising shares"),
        ("place file-1 --out new --scheme grouped --system 8,3,1", "needs the parameter g"),
        ("place file-1 --out new --scheme grouped --system 8,3,1 --group-size 9", "1 to K = 8"),
        ("place file-1 --out new --scheme grouped --system 8,3,3 --group-size 2", "t = 3"),
        ("simulate", "needs an ENTRY"),
        ("simulate ENTRY --scheme reed-muller --system 8,3,2", "takes no ENTRY"),
    ],
)
def test_bad_usage(placing, refused, line, message):
    assert message in refused(*(placing[1] if word == "ENTRY" else word for word in line.split()))


def test_force_replaces_a_whole_placement_and_nothing_else(hppda, placing, refused):
    Path("out/notes.txt").write_text("mine")
    Path("out/user-3/decoded").write_text("mine")
    again = "place", "--scheme", "reed-muller", "--system", "2,2,1", "file-1", "--out", "out"
    assert "decoded is no part of a placement" in refused(*again, "--force")
    Path("out/user-3/decoded").unlink()
    for litter in ".DS_Store", "._data.bin", "Thumbs.db", "desktop.ini":
        Path("out/user-3", litter).write_text("")
    assert hppda(*again, "--force").code == 0
    assert {p.name for p in Path("out").iterdir()} == {"notes.txt", "server", "user-1", "user-2"}


@pytest.mark.parametrize(
    ("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "No space left"), 2)]
)
def test_an_interrupt_or_a_full_disk_changes_nothing(placing, refused, monkeypatch, fault, code):
    def fail(_):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    for *command, path in [
        (*placing[:-2], "--force", "--out", "out"),
        (*placing[:-1], "new/deeper"),
        (*DELIVER, "--force", "--out", "broadcast"),
        (*DECODE, "--out", "got"),
        ("build", "man", 3, 2, 1, "--out", "man.json"),
        ("evaluate", 3, 2, 3, "--csv", "corners.csv"),
    ]:
        message = refused(*command, path, code=code)
        assert code == 130 or message == f"error: {path}: No space left\n"


@pytest.mark.parametrize("step", [0, 5, 9, 17])
def test_an_interrupt_among_the_renames_restores_the_old_placement(
    placing, refused, monkeypatch, step
):
    rename, calls = Path.rename, iter(range(100))

    def interrupted(source, target):
        rename(source, target)
        if next(calls) == step:
            raise KeyboardInterrupt

    flip(Path("file-1"), 0)
    monkeypatch.setattr(Path, "rename", interrupted)
    refused(*placing, "--force", code=130)


def test_a_placement_larger_than_the_disk_is_refused_at_once(placing, refused, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=1000, free=100))
    assert f"takes {9 * 3 * 4096:,} bytes" in refused(*placing[:-1], "new")


@pytest.mark.parametrize("size", [10, 50])
def test_a_file_that_changes_size_is_refused(example2, tmp_path, monkeypatch, size):
    def change_then_encode(scheme):
        write_files(tmp_path, [size])
        return encoder(scheme)

    encoder = operations.Encoder
    monkeypatch.setattr(operations, "Encoder", change_then_encode)
    with pytest.raises((InputError, OSError), match="while it was being read"):
        place(mds_scheme(example2), write_files(tmp_path, [30]), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_more_users_and_files_than_may_be_open(tmp_path):
    resource = pytest.importorskip("resource")
    files, limits = write_files(tmp_path, [5] * 40), resource.getrlimit(resource.RLIMIT_NOFILE)
    place(reed_muller_scheme(3, 2, 1), files[:1], tmp_path / "warm")
    resource.setrlimit(
        resource.RLIMIT_NOFILE, (len(list(Path("/dev/fd").iterdir())) + 20, limits[1])
    )
    try:
        place(reed_muller_scheme(40, 30, 1), files, tmp_path / "out")
        deliver(tmp_path / "out/server", range(11, 41), range(11, 41), tmp_path / "sent")
        decode(tmp_path / "out/user-40", tmp_path / "sent", tmp_path / "got")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert (tmp_path / "got").read_bytes() == files[39].read_bytes()


def test_names_that_are_not_ascii(hppda, data):
    name = "résumé 数据.txt"
    Path(name).write_text("content")
    assert name in hppda("place", data / "example2.json", name, "--out", "ζ").out
    hppda("deliver", "ζ/server", "--active", "3", "--demands", "1", "--out", "τ")
    assert hppda("decode", "ζ/user-3", "τ", "--out", "é", "--json").json["name"] == name
    assert Path("é").read_text() == "content"
