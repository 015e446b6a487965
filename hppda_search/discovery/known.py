"""The methods `design`, `family` and `operations`: arrays made from those that are already known.

Evenness survives simple operations. Deleting a column keeps every count on the sets that are left,
a complement mirrors the levels, and a stack adds its parts' counts. Keeping the rows that agree in
one column about halves an array, at the cost of one degree of its strength.

Each array carries a name from `designs.names`, which becomes its provenance.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from designs import repertoire, reshaping
from designs.library import list_designs
from designs.names import Named, named
from designs.parameters import DesignParameters
from designs.support.errors import Error
from hppda_search.discovery import tuning
from hppda_search.discovery.columns import Stock
from hppda_search.discovery.orbits.symmetry import Symmetric, recorded_symmetry
from hppda_search.discovery.task import Source

# A name that holds this refers to a stored array, so the name alone cannot rebuild it.
_ENTRY = "entry("


@lru_cache(maxsize=64)
def design_parameters(users: int, max_rows: int) -> list[DesignParameters]:
    """The library's designs on K or more points within the budget, strongest first."""
    recipes = list_designs(
        min_points=users,
        max_points=max(tuning.DESIGN_POINTS, 2 * users),
        max_blocks=max_rows,
        min_strength=1,
    )
    # Deleting points of a complete design only repeats the rows of smaller complete designs.
    useful = [
        shape
        for shape in (recipe.parameters for recipe in recipes)
        if shape.lam < shape.complete_lambda
        or shape.v <= users + tuning.SPARE_POINTS_OF_COMPLETE_DESIGNS
    ]
    return sorted(useful, key=lambda p: (-min(p.t, tuning.STRENGTH_WORTH_PREFERRING), p.v))


def _design_name(shape: DesignParameters) -> str:
    return f"design({shape.t}, {shape.v}, {shape.k}, {shape.lam})"


def design_provenance(shape: DesignParameters) -> dict[str, Any]:
    """The provenance of an array that is a design of the library."""
    return {"method": "design", "design": str(shape), "construction": _design_name(shape)}


@lru_cache(maxsize=2048)
def _design_stock(shape: DesignParameters) -> Stock:
    return Stock(named(_design_name(shape)).matrix, design_provenance(shape))


def design_stocks(users: int, max_rows: int) -> tuple[Iterator[Stock], Iterator[Stock]]:
    """The designs on K or more points and the transposes of those with K or more blocks.

    They come in two lots. The first has few points to spare, so it builds quickly and often wins.
    """
    shapes, most = design_parameters(users, max_rows), tuning.NARROW_POINTS_PER_USER * users
    narrow = (_design_stock(shape) for shape in shapes if shape.v <= most)
    wide = (_design_stock(shape) for shape in shapes if shape.v > most)
    turned = (s for shape in _transposable(users, max_rows) for s in _transposes(shape, max_rows))
    return narrow, chain(wide, (stock for stock in turned if stock.columns >= users))


@lru_cache(maxsize=64)
def _transposable(users: int, max_rows: int) -> list[DesignParameters]:
    """Two blocks of a Steiner system barely meet, so as columns they keep their stars apart."""
    recipes = list_designs(
        max_points=min(max_rows + 1, tuning.DESIGN_POINTS),
        max_blocks=tuning.TRANSPOSED_BLOCKS_PER_USER * users,
    )
    shapes = (recipe.parameters for recipe in recipes)
    return [p for p in shapes if p.b >= max(users, p.v + 1) and 2 * p.k <= p.v]


@lru_cache(maxsize=2048)
def _transposes(shape: DesignParameters, max_rows: int) -> tuple[Stock, ...]:
    """Of the design and its residuals, whose transposes have a row fewer each time."""
    arrays = [named(_design_name(shape))]
    while len(arrays) <= tuning.TRANSPOSED_RESIDUALS and arrays[-1].matrix.size:
        arrays.append(arrays[-1].then(reshaping.residual, 1))
    transposes = (array.then(reshaping.transpose) for array in arrays if array.matrix.size)
    return _stocks(transposes, "operations", max_rows)


def family_stocks(users: int, max_rows: int) -> Iterator[Stock]:
    """The repertoire's arrays on K or somewhat more columns, in each form that fits the budget."""
    for name in family_names(users, max_rows):
        yield from _family_forms(name, max_rows)


@lru_cache(maxsize=64)
def family_names(users: int, max_rows: int) -> list[str]:
    """The names behind `family_stocks`. They include designs, which may be past the budget."""
    widths = range(users, int(tuning.FAMILY_COLUMNS_PER_USER * users) + 1)
    designs = design_parameters(users, min(repertoire.MAX_BLOCKS, max_rows << tuning.MOST_HALVINGS))
    return [
        *(name for width in widths for name in repertoire.names_on(width)),
        *repertoire.cover_free_names(users, max_rows),
        *(_design_name(p) for p in designs if p.v in widths and _is_plain(p)),
    ]


def _is_plain(shape: DesignParameters) -> bool:
    """Whether a design is not complete, and the lighter of itself and its complement."""
    return shape.lam < shape.complete_lambda and 2 * shape.k <= shape.v


@lru_cache(maxsize=4096)
def _family_forms(name: str, max_rows: int) -> tuple[Stock, ...]:
    return _stocks(forms(named(name), max_rows), "family", max_rows)


def forms(array: Named, max_rows: int) -> Iterator[Named]:
    """The array and its rows of each weight, halved while they are past the budget."""
    weights = sorted(set(array.matrix.sum(axis=1).tolist()) - {0, array.matrix.shape[1]})
    yield from _halves(array, max_rows, tuning.MOST_HALVINGS)
    for weight in weights if 1 < len(weights) <= tuning.MOST_WEIGHTS else ():
        yield from _halves(array.then(reshaping.of_weight, [weight]), max_rows, 1)


def _halves(array: Named, max_rows: int, halvings: int) -> Iterator[Named]:
    rows, columns = array.matrix.shape
    if rows <= max_rows + 2:  # An empty row and a full one do not count.
        yield array
        if 2 * rows <= max_rows + 4:
            yield array.then(reshaping.with_complement)
    elif halvings and columns > 1:
        for half in (reshaping.derived, reshaping.residual):
            yield from _halves(array.then(half, 1), max_rows, halvings - 1)


def _stocks(arrays: Iterator[Named], method: str, max_rows: int) -> tuple[Stock, ...]:
    both = (form for array in arrays for form in (array, array.then(reshaping.complement)))
    stocks = (stock_of(form, method) for form in both if form.matrix.size)
    return tuple(stock for stock in stocks if stock.rows <= max_rows)


def stock_of(array: Named, method: str, first: Sequence[int] = ()) -> Stock:
    """An array with its name as provenance."""
    key = "recipe" if _ENTRY in array.name else "construction"
    return Stock(array.matrix, {"method": method, key: array.name}, first)


def source_stocks(source: Source) -> list[Stock]:
    """A source and its complement, with every column that its provenance can make again."""
    method = str(source.provenance.get("method", "operations"))
    if symmetric := recorded_symmetry(source):
        group, rows = symmetric
        both = (symmetric, Symmetric(group, rows ^ (1 << group.degree) - 1))
        first = _recorded_columns(source, group.degree)
        return [
            Stock(whole.to_numpy().view(bool), provenance, first)
            for whole, provenance in (form.candidate(method) for form in both)
        ]
    array = _source_array(source)
    first = _recorded_columns(source, array.matrix.shape[1])
    if _ENTRY in array.name:
        method, first = "operations", []
    stocks = [stock_of(form, method, first) for form in (array, _complement(array))]
    if "design" in source.provenance and _ENTRY not in array.name:
        stocks[0].provenance["design"] = source.provenance["design"]
    return stocks


def _complement(array: Named) -> Named:
    if array.name.startswith("complement("):
        return Named(array.name.removeprefix("complement(")[:-1], ~array.matrix)
    return array.then(reshaping.complement)


def _source_array(source: Source) -> Named:
    name: Any = source.provenance.get("construction")
    with suppress(Error):  # Anyone may have written the provenance, so it need not name an array.
        if isinstance(name, str) and named(name).matrix.shape[1] >= source.placement.users:
            return named(name)
    return Named(f"{_ENTRY}{source.name})", source.placement.to_numpy().view(bool))


def _recorded_columns(source: Source, columns: int) -> list[int]:
    kept = source.provenance.get("columns")
    if not isinstance(kept, list) or not all(type(c) is int and 0 < c <= columns for c in kept):
        return []
    return [c - 1 for c in kept] if len(set(kept)) == len(kept) == source.placement.users else []


def random_family(users: int, max_rows: int, rng: np.random.Generator) -> Stock | None:
    """A random array of the families, with another stacked below it if there is room."""
    array = _random_form(users, max_rows, rng)
    if array is None:
        return None
    room = max_rows - len(array.matrix)
    if room >= users and (lower := _random_form(users, room, rng)):
        array = _stacked(array, lower)
    return stock_of(array, "family")


def _random_form(users: int, max_rows: int, rng: np.random.Generator) -> Named | None:
    names = family_names(users, 1 << (max_rows - 1).bit_length())
    if names and rng.random() < tuning.LISTED_SHARE:
        name: str | None = names[rng.integers(len(names))]
    else:
        name = repertoire.random_name(users, max_rows, rng)
    if name is None:
        return None
    fitting = [
        f for f in forms(named(name), max_rows) if f.matrix.size and f.matrix.shape[1] >= users
    ]
    if not fitting:
        return None
    array = fitting[rng.integers(len(fitting))]
    return _complement(array) if rng.random() < 0.5 else array


def _stacked(upper: Named, lower: Named) -> Named:
    width = min(upper.matrix.shape[1], lower.matrix.shape[1])
    upper, lower = (
        part.then(reshaping.columns, [*range(1, width + 1)])
        if part.matrix.shape[1] > width
        else part
        for part in (upper, lower)
    )
    return upper.then(reshaping.stack, lower)
