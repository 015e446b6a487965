"""A user's own matrices get the proof and the runner; a wrong one is found out."""

import json
import shutil
from fractions import Fraction as Q
from pathlib import Path

import galois
import numpy as np
import pytest
from scipy.io import loadmat

from hppda_search import (
    Scheme,
    build_scheme,
    decode,
    deliver,
    grouped_scheme,
    in_turns,
    place,
    reed_muller_scheme,
    scheme_matrices,
    simulate,
    verify_scheme,
)
from hppda_search.errors import InputError
from hppda_search.schemes import proof


class AnyTwo(Scheme):
    """User u stores W_1 + u·W_2, and each of two users is sent what the other stores."""

    def __init__(self, users, points=None):
        super().__init__("any-two", users, 2, active=2)
        self.points = points or range(users + 1)

    def cache(self, user):
        return [[1, self.points[user]]]

    def encoders(self, users):
        return [self.cache(users[1]), self.cache(users[0])]


class Copied(Scheme):
    """The matrices of another scheme, with none of its proof or its decoder."""

    def __init__(self, original, spoiled=None):
        sizes = {"active": original.active, "field_bits": original.field_bits}
        super().__init__("copy", original.users, original.pieces, **sizes)
        self.original, self.spoiled = original, spoiled

    def cache(self, user):
        return self.original.cache(user)

    def encoders(self, users):
        matrices = self.original.encoders(users)
        if tuple(users) == self.spoiled:
            matrices[0][0] ^= 1
        return matrices


def holds_by_galois(scheme, users):
    field = galois.GF(2**scheme.field_bits)
    found = scheme_matrices(scheme, users)
    for user in users:
        lacking = field(found.caches[user]).null_space().T
        terms = {other: field(found.encoders[other]) @ lacking for other in users}
        everyone = np.linalg.matrix_rank(np.hstack(list(terms.values())))
        others = np.linalg.matrix_rank(np.hstack([terms[v] for v in users if v != user]))
        if everyone - others != scheme.pieces - scheme.stars:
            return False
    return True


def test_a_subclass_is_proved_and_runs():
    scheme = AnyTwo(9)
    assert (scheme.memory, scheme.rate) == (Q(1, 2), Q(1, 2))
    assert "all 36 sets" in verify_scheme(scheme).proof
    assert simulate(scheme).failures == ()


def test_two_users_with_one_cache_are_found_out():
    verdict = verify_scheme(AnyTwo(5, [0, 1, 2, 3, 4, 3]))
    assert verdict.valid is False and "users 3,5" in verdict.proof


def test_one_wrong_row_for_one_set_is_found_out_as_galois_finds_it():
    original = grouped_scheme(6, 4, 1, 3)
    assert verify_scheme(Copied(original)).valid
    spoiled = Copied(original, (2, 3, 5, 6))
    assert "users 2,3,5,6" in verify_scheme(spoiled).proof
    assert holds_by_galois(spoiled, (2, 3, 4, 6)) and not holds_by_galois(spoiled, (2, 3, 5, 6))


def test_a_sample_is_never_called_a_proof(monkeypatch):
    monkeypatch.setattr(proof, "_SAMPLE_WORK", 10**7)
    verdict = verify_scheme(Copied(reed_muller_scheme(40, 10, 1)))
    assert verdict.valid is None and not verdict
    assert "too many to check" in verdict.proof


@pytest.mark.parametrize("original", [(6, 4, 2), (300, 3, 1)])
def test_elimination_decodes_what_interpolation_does(original):
    assert simulate(Copied(reed_muller_scheme(*original)), samples=4).failures == ()


@pytest.mark.parametrize(
    ("cache", "message"),
    [
        ([[1, 0, 0]], "rows of 2 entries"),
        ([[1, 256]], "from 0 to 255"),
        ([[1, -1]], "from 0 to 255"),
        ([[1, 0.5]], "from 0 to 255"),
        ([["1", "0"]], "from 0 to 255"),
        ([[1, 0], [1]], "differ in length"),
    ],
)
def test_a_matrix_that_is_none_is_refused(cache, message):
    scheme = AnyTwo(3)
    scheme.cache = lambda user: cache
    with pytest.raises(InputError, match=message):
        verify_scheme(scheme)


@pytest.mark.parametrize(("parts", "rate"), [(1, Q(3, 2)), (2, Q(5, 4))])
def test_any_scheme_takes_turns(parts, rate):
    scheme = in_turns(AnyTwo(9), 8, 5, parts=parts)
    assert (scheme.memory, scheme.rate, scheme.pieces) == (Q(1, 2), rate, 2 * parts)
    assert verify_scheme(scheme).valid and simulate(scheme, samples=9).failures == ()


def test_a_stored_cache_is_refused_by_another_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a").write_bytes(bytes(range(99)))
    place(AnyTwo(4), ["a"], "net")
    deliver("net/server", [2, 4], [1, 1], "sent", scheme=AnyTwo(4))
    decode("net/user-4", "sent", "got", scheme=AnyTwo(4))
    assert Path("got").read_bytes() == bytes(range(99))
    with pytest.raises(InputError, match="a scheme of your own"):
        decode("net/user-4", "sent", "again")
    changed = AnyTwo(4, [0, 1, 2, 3, 9])
    with pytest.raises(InputError, match="user 4 was filled by another matrix"):
        decode("net/user-4", "sent", "again", scheme=changed)
    with pytest.raises(InputError, match="user 4 was filled by another matrix"):
        deliver("net/server", [2, 4], [1, 1], "again", scheme=changed)


@pytest.mark.parametrize("name", ["partition", "parts", "baseline"])
def test_the_fixtures_of_format_3_open(name, data, tmp_path):
    folder = shutil.copytree(data / "placement-v3" / name, tmp_path / name)
    assert json.loads((folder / "server/manifest.json").read_text())["version"] == 3
    decode(folder / "user-5", folder / "broadcast", tmp_path / "got")
    assert (tmp_path / "got").read_text() == "the second file\n"
    deliver(folder / "server", [1, 2, 4, 5], [1, 1, 2, 2], tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == (folder / "broadcast").read_bytes()


def test_the_commands_prove_a_scheme_and_give_its_matrices(hppda):
    run = ["--scheme", "grouped", "--system", "6,4", "--set", "g=3", "--set", "t=1"]
    proved = hppda("scheme", "verify", *run, "--json").json
    assert [proved[key] for key in ("valid", "memory", "rate", "pieces")] == [True, "1/3", "5/3", 3]
    expected = scheme_matrices(build_scheme("grouped", (6, 4), g=3, t=1), [1, 2, 3, 6])
    run += ["--active", "1-3,6"]
    printed = hppda("scheme", "matrices", *run, "--json").json
    assert printed["field_bits"] == 8
    assert printed["caches"] == {str(u): each.tolist() for u, each in expected.caches.items()}
    for name, load in (("m.npz", np.load), ("m.mat", loadmat)):
        assert hppda("scheme", "matrices", *run, "--out", name).code == 0
        assert np.array_equal(load(name)["E_6"], expected.encoders[6])
        assert np.array_equal(load(name)["E_6"], printed["encoders"]["6"])
    assert "# E_6: 5 x 3" in hppda("scheme", "matrices", *run).out
