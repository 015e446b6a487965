"""The lifts and cltw: their ranks against galois, their proofs, and their bytes."""

import hashlib
import json
from fractions import Fraction as Q
from itertools import combinations

import galois
import numpy as np
import pytest
from check_frontier import decodes_files

from hppda_search import build_scheme, decode, deliver, place, scheme_matrices, verify_scheme
from hppda_search.errors import InputError
from hppda_search.schemes import proof
from hppda_search.schemes.families import minuscule
from hppda_search.schemes.families.exterior import Exterior
from hppda_search.schemes.lifts.lift import curve_of, first_invertible, random_matrix
from hppda_search.schemes.lifts.root_systems import MODULES


def built(name, system, text):
    return build_scheme(name, system, **dict(pair.split("=") for pair in text.split()))


@pytest.fixture(autouse=True)
def without_long_samples(monkeypatch):
    """A general proof is followed by one sampled check, and takes over from the smallest system."""
    monkeypatch.setattr(proof, "_SAMPLE_WORK", 1)


def oracle_decodes(matrices, user):
    """The rank condition, with nothing of our own arithmetic."""
    over = galois.GF(2**matrices.field_bits)
    lacking = over(matrices.caches[user]).null_space()
    terms = {
        other: np.bitwise_xor.reduce(np.array(over(encoder)[:, None] * lacking), axis=2)
        for other, encoder in matrices.encoders.items()
    }
    own = terms.pop(user)
    noise = np.hstack([0 * own, *terms.values()])
    with_own, without = (np.linalg.matrix_rank(over(m).T) for m in (np.hstack([own, noise]), noise))
    return with_own - without == len(lacking)


@pytest.mark.parametrize(
    ("name", "system", "text", "point"),
    [
        ("spinor", (6, 4), "k=2", (Q(1, 2), 1, 2)),
        ("spinor", (7, 6), "k=3 dual=true", (Q(1, 2), 1, 4)),
        ("spinor", (6, 6), "k=2 parts=2", (Q(1, 2), Q(3, 2), 4)),
        ("pure-spinor", (5, 4), "k=3", (Q(1, 2), Q(2, 3), 6)),
        ("pure-spinor", (5, 4), "k=3 dual=true", (Q(1, 4), Q(3, 2), 4)),
        ("exterior", (7, 6), "m=4 a=2 t=1", (Q(1, 2), 1, 4)),
        ("exterior", (5, 4), "m=4 a=3 t=1", (Q(3, 4), Q(1, 4), 4)),
        ("exterior", (6, 5), "m=3 a=1 t=1", (Q(1, 3), 2, 3)),
        ("product", (5, 4), "factors=exterior:2:1:1,exterior:2:1:1", (Q(3, 4), Q(1, 4), 4)),
        ("minuscule", (7, 6), "module=A3w2 form=moment", (Q(1, 3), Q(5, 2), 6)),
        ("cltw", (6, 5), "q=2 z=1 m=2", (Q(1, 2), 1, 4)),
        ("cltw", (4, 4), "q=2 z=1 m=1 layers=3", (Q(1, 2), Q(4, 3), 6)),
    ],
)
def test_galois_confirms_every_active_set(name, system, text, point):
    scheme = built(name, system, text)
    assert (scheme.memory, scheme.rate, scheme.pieces) == point
    everyone = range(1, scheme.users + 1)
    fewer = [everyone[-count:] for count in range(1, scheme.active)]
    for active in [*combinations(everyone, scheme.active), *fewer]:
        matrices = scheme_matrices(scheme, active)
        sent = len(matrices.encoders[active[0]])
        assert sent <= min(scheme.symbols, len(active) * (scheme.pieces - scheme.stars))
        checked = active if len(active) == scheme.active else active[:1]
        assert all(oracle_decodes(matrices, user) for user in checked), active


@pytest.mark.parametrize(
    ("name", "system", "text", "point"),
    [
        ("spinor", (24, 12), "k=6", (Q(1, 2), 1, 32)),
        ("spinor", (20, 15), "k=7", (Q(1, 2), Q(3, 2), 64)),
        ("spinor", (20, 16), "k=7", (Q(1, 2), Q(7, 4), 64)),
        ("pure-spinor", (33, 32), "k=6", (Q(1, 2), Q(8, 3), 12)),
        ("pure-spinor", (20, 16), "k=5 dual=true", (Q(11, 16), Q(5, 8), 16)),
        ("exterior", (20, 15), "m=6 a=2 t=2", (Q(3, 5), 1, 15)),
        ("exterior", (21, 20), "m=6 a=3 t=2", (Q(4, 5), Q(2, 5), 15)),
        ("product", (22, 20), "factors=exterior:4:1:1,exterior:5:1:1", (Q(2, 5), 3, 20)),
        (
            "product",
            (25, 24),
            "factors=spinor:2,exterior:3:1:1,exterior:2:1:1",
            (Q(5, 6), Q(1, 2), 12),
        ),
        ("minuscule", (28, 27), "module=E6 form=cubic", (Q(17, 27), 1, 27)),
        ("minuscule", (17, 16), "module=D5 form=moment dual=true", (Q(7, 9), Q(16, 45), 45)),
        ("minuscule", (21, 20), "module=A4w2 form=adjoint", (Q(7, 10), 1, 10)),
        ("cltw", (18, 18), "q=2 z=1 m=6", (Q(1, 2), 1, 64)),
    ],
)
def test_the_larger_examples_are_proved(name, system, text, point):
    scheme = built(name, system, text)
    assert (scheme.memory, scheme.rate, scheme.pieces) == point
    verdict = verify_scheme(scheme)
    assert verdict.valid
    assert (
        name == "cltw" or f"each of the {scheme.users} users and one for the curve" in verdict.proof
    )


@pytest.mark.parametrize(("q", "z"), [(q, z) for q in range(2, 6) for z in range(1, q)])
def test_cltw_holds_for_every_q_and_z(q, z):
    users = 2 * (q + 1) * ((q - 1) // (q - z))
    scheme = build_scheme("cltw", (users, users), q=q, z=z, m=2)
    assert (scheme.memory, scheme.rate, scheme.pieces) == (Q(z, q), q - z, q**2)
    assert verify_scheme(scheme).valid


def test_every_minuscule_table_has_its_stated_sizes():
    for module, form in minuscule._MEMBERS:
        lift = minuscule.Minuscule(module, form)
        table, (columns, pieces, missing, symbols) = lift.table(), lift.sizes
        assert table.shape == (symbols, pieces)
        roots = table[: MODULES[module].root_count] if form == "moment" else table
        assert np.bincount(roots[roots >= 0]).tolist() == [missing] * columns


def test_a_spoiled_coefficient_fails_the_proof(monkeypatch):
    scheme = built("pure-spinor", (24, 16), "k=5")
    right = scheme.base.cache

    def spoiled(user):
        matrix = right(user)
        matrix[2, 3] ^= user == 17
        return matrix

    monkeypatch.setattr(scheme.base, "cache", spoiled)
    verdict = verify_scheme(scheme)
    assert (verdict.valid, verdict.proof) == (False, "the rank condition fails for user 17")


@pytest.mark.parametrize("spoiled", ["curve", "table"])
def test_a_spoiled_encoder_fails_the_proof(spoiled):
    scheme = built("exterior", (24, 15), "m=6 a=2 t=2")
    matrix = getattr(scheme.base, spoiled).copy()
    matrix[tuple(np.argwhere(matrix > 1)[7])] ^= 1
    setattr(scheme.base, spoiled, matrix)
    assert "the rank condition fails" in verify_scheme(scheme).proof


@pytest.mark.parametrize(
    ("point", "flaw"), [(200, "fails for user 20"), (2, "two users have the same point")]
)
def test_a_spoiled_point_fails_the_proof(point, flaw):
    scheme = built("spinor", (24, 13), "k=6")
    scheme.base.points[19] = point
    verdict = verify_scheme(scheme)
    assert verdict.valid is False and flaw in verdict.proof


def test_a_singular_curve_fails_the_proof_and_is_drawn_again():
    scheme = built("spinor", (24, 12), "k=6")
    scheme.base.curve = scheme.base.curve * (np.arange(12) > 0).astype(np.uint16)
    assert "the curve spans fewer than 12" in verify_scheme(scheme).proof
    draws = iter([np.ones((2, 2), np.uint16), np.eye(2, dtype=np.uint16)])
    assert first_invertible(8, lambda seed: next(draws), "").tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("name", "system", "text"),
    [
        ("spinor", (11, 9), "k=3 parts=2"),
        ("product", (17, 13), "factors=exterior:3:1:1,pure-spinor:3:dual"),
        ("minuscule", (18, 17), "module=D5 form=moment"),
        ("cltw", (11, 9), "q=3 z=2 m=1 layers=3"),
        ("pure-spinor", (257, 9), "k=4"),
    ],
)
def test_files_of_unequal_sizes_decode(name, system, text, tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    scheme = built(name, system, text)
    assert scheme.field_bits == (16 if scheme.users > 256 else 8)
    assert decodes_files(scheme, tmp_path)


@pytest.mark.parametrize(
    ("name", "users", "text", "digest"),
    [
        ("spinor", 9, "k=3", "4d7112d943c2"),
        ("pure-spinor", 9, "k=4 dual=true", "71ca2b3b408e"),
        ("pure-spinor", 300, "k=4", "107dccd38017"),
        ("exterior", 9, "m=5 a=3 t=1", "9ed493a84433"),
        ("product", 9, "factors=exterior:2:1:1,exterior:4:2:1", "e41a8c2898f0"),
        ("minuscule", 9, "module=D5 form=adjoint", "7dccac7887ef"),
        ("minuscule", 9, "module=E6 form=moment", "4c29da1b6ca8"),
        ("cltw", 9, "q=3 z=2 m=2", "8e38356fda24"),
    ],
)
def test_the_matrices_of_stored_placements_stay_the_same(name, users, text, digest):
    """If this fails, placements that users have stored will be refused."""
    _, caches, encoders = scheme_matrices(built(name, (users, 6), text), [1, 2, 4, 6, 7, users])
    listed = json.dumps([each.tolist() for each in (*caches.values(), *encoders.values())])
    assert hashlib.sha256(listed.encode()).hexdigest()[:12] == digest


def test_a_placement_from_another_random_curve_is_refused(tmp_path, monkeypatch, request):
    (tmp_path / "a").write_text("hotplug")
    place(built("exterior", (7, 6), "m=4 a=2 t=1"), [tmp_path / "a"], tmp_path / "net")
    deliver(tmp_path / "net/server", [2, 5, 7], [1, 1, 1], tmp_path / "sent")
    monkeypatch.setattr(
        "hppda_search.schemes.lifts.lift.random_matrix",
        lambda *given: random_matrix(*given[:3], given[3] + "!"),
    )
    curve_of.cache_clear()
    request.addfinalizer(curve_of.cache_clear)
    with pytest.raises(InputError, match="filled by another matrix"):
        deliver(tmp_path / "net/server", [2, 5, 7], [1, 1, 1], tmp_path / "again")
    with pytest.raises(InputError, match="filled by another matrix"):
        decode(tmp_path / "net/user-5", tmp_path / "sent", tmp_path / "got")


def test_grouped_is_the_exterior_lift_of_single_points():
    for active in range(1, 12):
        lift, grouped = Exterior(5, 1, 2), build_scheme("grouped", (12, active), g=5, t=2)
        scheme = build_scheme("exterior", (12, active), **lift.parameters)
        assert repr(scheme).split(" for ")[1] == repr(grouped).split(" for ")[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("spinor k=1", "need k >= 2"),
        ("spinor k=30", "the limit is"),
        ("spinor k=999999999999", "past the limit"),
        ("spinor k=3 parts=0", "at least one part"),
        ("spinor k=3 parts=999999999999", "the limit is"),
        ("pure-spinor k=11", "past the limit"),
        ("exterior m=5 a=5 t=0", "need 0 < a < m"),
        ("exterior m=5 a=2 t=4", "need 0 < a < m"),
        ("exterior m=500 a=250 t=100", "past the limit"),
        ("exterior m=999999999999 a=1 t=5", "past the limit"),
        ("minuscule module=E8 form=adjoint", "the module is one of E6, E7"),
        ("minuscule module=E7 form=cubic", "for E6 cubic"),
        ("product factors=spinor:3", "number of factors >= 2"),
        ("product factors=spinor:3,cltw:2", "written like"),
        ("product factors=spinor:3,exterior:4:1", "written like"),
        ("product factors=spinor:3,spinor:x", "whole number"),
        ("product factors=spinor:200,spinor:200", "past the limit"),
        ("cltw q=3 z=3 m=1", "need 1 <= z < q"),
        ("cltw q=2 z=1 m=0", "m >= 1"),
        ("cltw q=2 z=1 m=20", "the limit is"),
        ("cltw q=999999999999 z=1 m=999999999999", "past the limit"),
        ("cltw q=2 z=1 m=1 layers=0", "at least one part"),
    ],
)
def test_parameters_that_make_no_scheme_get_one_line(hppda, text, message):
    name, *values = text.split()
    flags = [word for value in values for word in ("--set", value)]
    outcome = hppda("scheme", "verify", "--scheme", name, "--system", "20,15", *flags)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
