"""Placements from linear codes: a row is a word, and a user watches one place for some values.

Adding a word permutes both the rows and the users, so the group is at least as large as the code.
Partition PDAs are the case of the parity-check code, and pairs of users with complementary
columns that of any binary code. The places are points of a projective space; choosing them in
orbits makes the group larger still.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from designs.families.codes import Code, codewords, projective_space
from designs.families.incidence import Elements, field_tables
from designs.fields import is_prime_power
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.local_search import Cells
from hppda_search.discovery.adaptive.prospect import Draft
from hppda_search.discovery.kernel_tools import Integers


def linear_arrays(columns: int, rows: int, rng: np.random.Generator) -> Iterator[Draft]:
    """A few arrays over one random field, with so many `columns` and at most so many `rows`."""
    orders = [q for q in range(2, 17) if is_prime_power(q) and q * q <= rows]
    if not orders:
        return
    order = orders[min(len(orders), rng.geometric(tuning.SMALLER_FIELD)) - 1]
    dimension = max(m for m in range(2, rows.bit_length() + 1) if order**m <= rows)
    per_place = order if rng.random() < tuning.WHOLE_PLACES else int(rng.integers(1, order + 1))
    places = -(-columns // per_place)
    for _ in range(tuning.ARRAYS_PER_DRAW):
        points = _places(order, dimension, places, rng)
        watched = 1 if rng.random() < tuning.ONE_VALUE else int(rng.integers(1, order))
        cells = _watching(order, points, per_place, watched)[:columns]
        yield Draft(cells, f"linear(q={order}, {watched} of the values)")


def partition_arrays(users: int, rows: int) -> Iterator[Draft]:
    """The placement of each partition PDA within the budget, with up to twice K columns."""
    for order in filter(is_prime_power, range(2, min(users, rows) + 1)):
        for dimension in range(1, 2 * users // order):
            if order**dimension <= rows:
                points = np.vstack([np.eye(dimension), [1] * dimension]).astype(np.int16)
                yield Draft(_watching(order, points, order, 1), f"partition({order}, {dimension})")


def _watching(order: int, points: Elements, per_place: int, watched: int) -> Cells:
    """`per_place` users at each of the `points`, each with stars at `watched` of the values."""
    words = codewords(Code(order, points))
    stars = (words.T[:, None] - np.arange(per_place)[:, None]) % order < watched
    return np.array(stars.reshape(-1, len(words)), dtype=np.uint8)


def _places(order: int, dimension: int, count: int, rng: np.random.Generator) -> Elements:
    points = _projective_points(order, dimension)
    way = int(rng.integers(3)) if len(points) > count else 0
    if way == 0:
        return points[np.resize(rng.permutation(len(points)), count)]
    ranked = _by_shape(points, rng) if way == 1 else _by_cycles(order, points, rng)
    return points[ranked[:count]]


def _by_shape(points: Elements, rng: np.random.Generator) -> Integers:
    """Unit vectors first, then small classes of vectors with like weights in blocks of places."""
    dimension = points.shape[1]
    block = int(rng.choice([size for size in range(1, dimension + 1) if dimension % size == 0]))
    weights = np.count_nonzero(points.reshape(len(points), -1, block), axis=2)
    _, shapes, sizes = np.unique(
        np.sort(weights, axis=1), axis=0, return_inverse=True, return_counts=True
    )
    ranks = (rng.random(len(sizes)) * sizes)[shapes.ravel()]
    return np.argsort(np.where(weights.sum(axis=1) == 1, -1, ranks), kind="stable")


def _by_cycles(order: int, points: Elements, rng: np.random.Generator) -> Integers:
    """The cycles of a power of a random matrix, one after another."""
    dimension, field = points.shape[1], field_tables(order)
    images = np.zeros_like(points)
    for coordinate, vector in enumerate(rng.integers(order, size=(dimension, dimension))):
        images = field.plus[images, field.times[points[:, coordinate, None], vector]]
    step = power = _point_numbers(order, dimension)[images @ order ** np.arange(dimension)]
    for _ in range(rng.integers(tuning.MATRIX_POWERS)):
        power = step[power]
    chosen: dict[int, None] = {}
    for point in rng.permutation(len(points)).tolist():
        while point not in chosen:
            chosen[point], point = None, int(power[point])
    return np.array(list(chosen))


@cache
def _projective_points(order: int, dimension: int) -> Elements:
    return projective_space(dimension - 1, order).points


@cache
def _point_numbers(order: int, dimension: int) -> Integers:
    """The projective point of each vector, by its digits. The zero vector goes to point 0."""
    points, numbers = _projective_points(order, dimension), np.zeros(order**dimension, np.int64)
    for multiples in field_tables(order).times[1:]:
        numbers[multiples[points] @ order ** np.arange(dimension)] = np.arange(len(points))
    return numbers
