"""Names of arrays that show patterns evenly: a list of notable ones, and random others.

The list holds what the families give with their most regular arguments. Cyclic codes and unions
of cyclotomic classes are too many to list, so they are drawn. Nothing here is promised to be good.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TypeVar

import numpy as np

from designs.families.codes import Code
from designs.families.projective_line import short_orbit_blocks
from designs.fields import is_prime_power, point_count
from designs.names import evaluate

MAX_BLOCKS = 1024
MAX_POINTS = 256

_FIELDS = (2, 3, 4, 5, 7, 8, 9, 11, 13, 16)
_MOST_WORDS = 4096
_MOST_CLASSES = 12
_MOST_PROJECTIVE_LINE = 50
_SPORADIC = {
    "nordstrom_robinson()": 16,
    "lengthened_nordstrom_robinson()": 20,
    # The symplectic 2-(64,28,12) design, on one of its blocks and off it.
    "of_weight(with_complement(words(outside(quadric(5, 2)), [1])), [12])": 28,
    "of_weight(with_complement(words(outside(elliptic_quadric(5, 2)), [1])), [16])": 36,
    "kerdock(6, [0, 1])": 64,
    "kerdock(6, [1, 2])": 64,
    "kerdock(6, [1, 2, 3])": 64,
    "kerdock(6, [1, 2, 3, 4])": 64,
}

Item = TypeVar("Item")


@cache
def names_on(v: int) -> tuple[str, ...]:
    """The listed arrays with v columns and up to `MAX_BLOCKS` rows.

    >>> "hyperplanes(hill_cap())" in names_on(56)
    True
    """
    names = [name for name, points in _SPORADIC.items() if points == v]
    for name, q, dimension in _codes_by_length().get(v, ()):
        names += _readings(name, q, dimension)
    if is_prime_power(v) and v <= MAX_POINTS:
        names += _cyclotomic_names(v)
    if is_prime_power(v - 1) and v % 2 == 0 and v <= MAX_POINTS:
        names.append(f"with_complement(extended(paley({v - 1})))")
    if is_prime_power(v - 1) and v <= _MOST_PROJECTIVE_LINE:
        names += [f"psl_orbit({v - 1}, {b})" for b in short_orbit_blocks(v - 1, MAX_BLOCKS // 3)]
    return tuple(names)


def cover_free_names(points: int, max_blocks: int) -> Iterator[str]:
    """The Kautz–Singleton arrays with at least so many columns, and not many times as many.

    >>> list(cover_free_names(60, 12))
    ['kautz_singleton(reed_solomon(4, 3), 3)']
    """
    for q in _FIELDS:
        for dimension in (2, 3):
            if dimension <= q and points <= q**dimension <= min(4 * points, MAX_POINTS):
                for length in range(dimension, min(q + 1, max_blocks // q) + 1):
                    yield f"kautz_singleton(reed_solomon({q}, {dimension}), {length})"


def random_name(points: int, max_blocks: int, rng: np.random.Generator) -> str | None:
    """An array of a random family, likely to have about that shape; None for a bad draw."""
    draw = _pick((_random_code_array, _random_code_array, _random_cyclotomy), rng)
    return draw(points, min(max_blocks, MAX_BLOCKS), rng)


def _spaces(most_words: int) -> Iterator[tuple[int, int]]:
    """Each (n, q) for which PG(n,q) is at least a plane and has few enough vectors."""
    return ((n, q) for q in _FIELDS for n in range(2, 12) if q ** (n + 1) <= most_words)


def _code_names() -> Iterator[str]:
    yield from ("pellegrino_cap()", "hill_cap()")
    for m in (4, 5):
        yield f"bch_dual({m})"
    yield "augmented(bch_dual(4))"
    yield from (f"reed_solomon({q}, 2)" for q in _FIELDS)
    for n, q in _spaces(_MOST_WORDS):
        if (size := point_count(n, q)) > MAX_BLOCKS // 2:
            continue
        varieties = [f"quadric({n}, {q})"]
        if n % 2:
            varieties.append(f"elliptic_quadric({n}, {q})")
        if q in (4, 9, 16):
            varieties.append(f"hermitian({n}, {q})")
        yield from (f"projective_space({n}, {q})", f"affine_space({n}, {q})", *varieties)
        yield from (f"outside({variety})" for variety in varieties)
        yield from (f"singer({n}, {q}, {e}, [0])" for e in range(2, size // n) if size % e == 0)


@cache
def _codes_by_length() -> dict[int, list[tuple[str, int, int]]]:
    found: dict[int, list[tuple[str, int, int]]] = {}
    for name in _code_names():
        code = _code(name)
        found.setdefault(len(code.points), []).append((name, code.q, code.points.shape[1]))
    return found


def _code(name: str) -> Code:
    code = evaluate(name)
    assert isinstance(code, Code)
    return code


def _readings(code: str, q: int, dimension: int) -> list[str]:
    """The arrays of a code. Its word 0 gives a row that is all ones if 0 is among the symbols."""
    names = []
    if q > 2 and point_count(dimension - 1, q) <= MAX_BLOCKS:
        names.append(f"hyperplanes({code})")
    if q**dimension <= MAX_BLOCKS:
        names += [f"words({code}, {[*range(1, ones + 1)]})" for ones in range(1, q // 2 + 1)]
    return names


def _cyclotomic_names(q: int) -> Iterator[str]:
    for e in (2, 3, 4):
        if (q - 1) % e == 0:
            for ones in range(1, e // 2 + 1):
                classes = [[(first + i) % e for i in range(ones)] for first in range(e)]
                for zero in ([], [e]):
                    parts = [f"cyclotomic({q}, {e}, {union + zero})" for union in classes]
                    counts = [count for count in (1, 2, e) if count * q <= MAX_BLOCKS]
                    yield from (_stacked(parts[:count]) for count in dict.fromkeys(counts))


def _stacked(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"stack({_stacked(names[:-1])}, {names[-1]})"


def _random_code_array(points: int, max_blocks: int, rng: np.random.Generator) -> str | None:
    spaces = [
        (n, q)
        for n, q in _spaces(_MOST_WORDS)
        if max(points, max_blocks // q / 2) <= point_count(n, q) <= 4 * max_blocks
    ]
    if not spaces:
        return None
    n, q = _pick(spaces, rng)
    size = point_count(n, q)
    indices = [e for e in range(2, size // 2) if size % e == 0 and size // e <= 2 * points]
    if indices and rng.random() < 0.5:
        e = _pick(indices, rng)
        classes = rng.permutation(e)[: -(-points * e // size) + rng.integers(2)]
        code = f"singer({n}, {q}, {e}, {sorted(classes.tolist())})"
    else:
        code = f"cyclic({q}, {[int(rng.integers(1, q)), *rng.integers(q, size=n).tolist()]})"
    if q ** (n + 2) <= max_blocks and rng.random() < 0.5:
        code, n = f"augmented({code})", n + 1
    readings = _readings(code, q, n + 1)
    return (
        _pick(readings, rng)
        if readings and points <= len(_code(code).points) <= MAX_POINTS
        else None
    )


def _random_cyclotomy(points: int, max_blocks: int, rng: np.random.Generator) -> str | None:
    """A stack of unions of classes. If they are multiples of one, its group is larger."""
    parts = _pick((1, 1, 2, 2, 3, 4, 5, 6), rng)
    most = min(MAX_POINTS, max_blocks // parts)
    orders = [q for q in range(max(points, 3, 3 * most // 4), most + 1) if is_prime_power(q)]
    if not orders:
        return None
    q = _pick(orders, rng)
    are_multiples = rng.random() < 0.5
    step = parts if are_multiples else 1
    indices = [e for e in range(step, _MOST_CLASSES * step + 1, step) if e > 1 and (q - 1) % e == 0]
    if not indices:
        return None
    e = _pick(indices, rng)
    ones, zero = rng.integers(1, e // 2 + 1), _pick(([], [e]), rng)
    unions = [rng.permutation(e)[:ones] for _ in range(parts)]
    if are_multiples:
        unions = [(unions[0] + step) % e for step in range(0, e, e // parts)]
    return _stacked([f"cyclotomic({q}, {e}, {sorted(u.tolist()) + zero})" for u in unions])


def _pick(items: Sequence[Item], rng: np.random.Generator) -> Item:
    return items[int(rng.integers(len(items)))]
