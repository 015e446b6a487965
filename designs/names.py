"""Arrays by name. A name such as `complement(paley(31))` says exactly how to make its array.

A name is a word of `WORDS` with its arguments: whole numbers, lists of them, and other names. It
is parsed, never run as code. What a word makes is stored in catalogs, so it must never change.
"""

import ast
import inspect
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from designs import reshaping
from designs.design import Design
from designs.families import codes, cyclotomy, kerdock, point_sets, projective_line
from designs.families.codes import Code
from designs.families.incidence import MAX_CELLS, Incidence, require_cells
from designs.parameters import DesignParameters
from designs.recipes import find_recipe
from designs.support.errors import InputError, LimitError

MAX_NAME_LENGTH = 10_000
MAX_WORDS = 100


def design(t: int, v: int, k: int, lam: int) -> Incidence:
    """The design that `build_design` gives without a search."""
    wanted = DesignParameters(t, v, k, lam)
    require_cells(wanted.b, v)
    recipe = None if wanted.obstruction() else find_recipe(wanted)
    if recipe is None:
        raise InputError(f"no family here gives {wanted}")
    matrix = np.zeros((wanted.b, v), dtype=bool)
    np.put_along_axis(matrix, np.array(sorted(recipe.construct().blocks)) - 1, True, axis=1)
    return matrix


_FUNCTIONS: tuple[Callable[..., Incidence | Code], ...] = (
    *(codes.projective_space, codes.affine_space, codes.cyclic, codes.reed_solomon),
    *(codes.bch_dual, codes.augmented, codes.words, codes.hyperplanes),
    *(point_sets.quadric, point_sets.elliptic_quadric, point_sets.hermitian, point_sets.outside),
    *(point_sets.pellegrino_cap, point_sets.hill_cap, point_sets.singer),
    *(kerdock.kerdock, kerdock.nordstrom_robinson, kerdock.lengthened_nordstrom_robinson),
    *(codes.kautz_singleton, cyclotomy.cyclotomic, cyclotomy.paley),
    *(projective_line.psl_orbit, design),
    *(reshaping.complement, reshaping.transpose, reshaping.stack, reshaping.with_complement),
    *(reshaping.beside, reshaping.columns, reshaping.without_rows, reshaping.of_weight),
    *(reshaping.derived, reshaping.residual, reshaping.extended, reshaping.distinct),
)
WORDS = {function.__name__: function for function in _FUNCTIONS}

_KINDS: dict[object, tuple[type, str]] = {
    int: (int, "a whole number"),
    list[int]: (list, "a list of whole numbers"),
    Code: (Code, "a code or a set of points"),
    Incidence: (np.ndarray, "an array"),
}


class Named(NamedTuple):
    """An incidence matrix, and the name from which `named` makes it again."""

    name: str
    matrix: Incidence

    def then(self, operation: Callable[..., Incidence], *arguments: "Argument") -> "Named":
        """The result of a word whose first argument is this array.

        >>> named("paley(5)").then(reshaping.columns, [1, 3]).name
        'columns(paley(5), [1, 3])'
        """
        texts = (a.name if isinstance(a, Named) else str(a) for a in (self, *arguments))
        values = (a.matrix if isinstance(a, Named) else a for a in (self, *arguments))
        return Named(f"{operation.__name__}({', '.join(texts)})", operation(*values))


Argument = Named | int | list[int]


def build_named(name: str) -> Design:
    """The blocks of the array with this name, in the order of its rows.

    Args:
        name: A construction, such as the one in the provenance of a catalog entry.

    Raises:
        InputError: If the name cannot be read. `LimitError` if the array is too large.

    Examples:
        >>> unital = build_named("of_weight(hyperplanes(hermitian(2, 9)), [4])")
        >>> unital.v, unital.b, unital.k
        (28, 63, 4)
    """
    return Design.from_numpy(named(name).matrix, name)


def named(name: str) -> Named:
    """The array with this name. Its matrix is shared, and so cannot be written to."""
    if len(name) > MAX_NAME_LENGTH or name.count("(") > MAX_WORDS:
        raise LimitError(f"a name has at most {MAX_NAME_LENGTH:,} characters and {MAX_WORDS} words")
    value = evaluate(" ".join(name.split()))
    if isinstance(value, Code):
        raise InputError(f"{name!r:.60} is a code; put it in hyperplanes(…) or words(…, [1])")
    return Named(name, value)


@lru_cache(maxsize=256)
def evaluate(name: str) -> Incidence | Code:
    """What a name on one line makes, which may be a code."""
    try:
        call = ast.parse(name, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        call = None
    if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name) or call.keywords:
        raise InputError(f"a name is written like paley(31), not {name!r:.60}")
    word, arguments = call.func.id, [_argument(node, name) for node in call.args]
    if word not in WORDS:
        raise InputError(f"unknown word {word!r:.40}; use {', '.join(sorted(WORDS))}")
    kinds = _parameters(word)
    if [type(argument) for argument in arguments] != [kind for kind, _ in kinds.values()]:
        wanted = "; ".join(f"{parameter}, {text}" for parameter, (_, text) in kinds.items())
        raise InputError(f"{word} takes {wanted or 'no arguments'}")
    value = WORDS[word](*arguments)
    array = value.points if isinstance(value, Code) else value
    if not array.size:
        raise InputError(f"{name!r:.60} is empty")
    array.flags.writeable = False
    return value


def _argument(node: ast.expr, name: str) -> Any:
    if isinstance(node, ast.Call):
        return evaluate(name.encode()[node.col_offset : node.end_col_offset].decode())
    if isinstance(node, ast.List):
        return [_number(item) for item in node.elts]
    return _number(node)


def _number(node: ast.expr) -> int:
    if not isinstance(node, ast.Constant) or type(node.value) is not int or node.value > MAX_CELLS:
        raise InputError(f"the numbers in a name are whole, and from 0 to {MAX_CELLS:,}")
    return node.value


@cache
def _parameters(word: str) -> dict[str, tuple[type, str]]:
    parameters = inspect.signature(WORDS[word]).parameters
    return {name: _KINDS[parameter.annotation] for name, parameter in parameters.items()}
