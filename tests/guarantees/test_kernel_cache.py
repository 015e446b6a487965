"""The cache of compiled kernels, tried on a small package in fresh processes."""

import os

import pytest

KERNEL = """
from hppda_search.discovery.frontier import kernel
from toy import middle

@kernel
def answer(x):
    return x + middle.STEP
"""
CALL = "from toy.outer import answer; print(answer(1), sum(answer.stats.cache_hits.values()))"


@pytest.fixture
def toy(python, tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "inner.py").write_text("STEP = 1\n")
    (package / "middle.py").write_text("from toy.inner import STEP\n")
    (package / "outer.py").write_text(KERNEL)

    def call(before="", **environment):
        cache = str(tmp_path / "cache")
        fresh = {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
        return python(before + CALL, **fresh, **environment).stdout.split()

    return call


def cached(tmp_path):
    return [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_a_change_in_an_imported_file_compiles_again_and_drops_the_old_code(toy, tmp_path):
    assert toy() == ["2", "0"]
    (tmp_path / "toy" / "inner.py").write_text("STEP = 5\n")
    assert toy() == ["6", "0"]
    assert len(cached(tmp_path)) == 1


def test_two_processors_keep_their_own_code_and_rewrite_no_shared_file(toy, tmp_path):
    toy()
    first = {path: path.read_bytes() for path in cached(tmp_path)}
    assert toy(NUMBA_CPU_NAME="generic") == ["2", "0"]
    assert all(path.read_bytes() == content for path, content in first.items())
    assert toy() == ["2", "1"]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-99] + bytes(99)])
def test_a_damaged_file_is_a_miss(toy, tmp_path, damage):
    toy()
    for path in cached(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    assert toy() == ["2", "0"]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file sizes")
def test_a_full_disk_stops_nothing_and_leaves_nothing(toy, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    assert toy(full) == ["2", "0"]
    assert cached(tmp_path) == []


def test_plain_kernels_take_over_where_the_llvm_code_fails(python):
    script = """
import numba.extending
def broken(*_, **__):
    raise AttributeError("this numba is different")
numba.njit(lambda x: x)(1)
numba.extending.intrinsic = broken
import hppda_search as hs
man = hs.build_man(7, 4, 2)
short = hs.HpPDA(man.placement, hs.level_pda([0, 0, 2, 0]))
print(hs.verify(man).valid, hs.verify(short).users, hs.simulate(hs.mds_scheme(man)).failures)
"""
    done = python(script)
    assert done.stdout.strip() == "True (1, 2, 3, 4) ()"
    assert "fast counting kernel" in done.stderr
    assert "fast coding kernel" in done.stderr


def test_a_small_record_verifies_without_numba(python, data):
    script = (
        "import sys; from hppda_search.cli.main import run;"
        f"print(run(['verify', {str(data / 'example2.json')!r}]), 'numba' in sys.modules)"
    )
    assert python(script).stdout.split()[-2:] == ["0", "False"]
