"""What the families that work on whole matrices share: the type, its limit, and field tables."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from designs.fields import finite_field
from designs.support.errors import InputError, LimitError

MAX_CELLS = 5_000_000
MAX_FIELD_ORDER = 1024

Incidence = NDArray[np.bool_]
"""A row per block and a column per point."""

Elements = NDArray[np.int16]
"""Elements of a finite field, numbered as in `designs.fields`."""


def require_cells(blocks: int, points: int) -> None:
    """Refuse a matrix past `MAX_CELLS`, before it is made."""
    if blocks * points > MAX_CELLS:
        raise LimitError(f"a named array has at most {MAX_CELLS:,} cells")


def require_between(name: str, value: int, least: int, most: int) -> None:
    """Refuse an argument outside its range."""
    if not least <= value <= most:
        raise InputError(f"{name} must be from {least} to {most}, not {value}")


class Tables(NamedTuple):
    """The arithmetic of a field, to be indexed with whole arrays of elements."""

    plus: Elements
    times: Elements
    negative: Elements
    inverse: Elements

    def power(self, elements: Elements, exponent: int) -> Elements:
        """Each element to a power of 1 or more."""
        result = elements
        for _ in range(exponent - 1):
            result = self.times[result, elements]
        return result

    def total(self, terms: Elements) -> Elements:
        """The sum along the first axis."""
        result: Elements = terms[0]
        for term in terms[1:]:
            result = self.plus[result, term]
        return result


@lru_cache(maxsize=128)
def field_tables(q: int) -> Tables:
    """The tables of GF(q). The inverse of 0 is given as 0."""
    require_between("the order of a field", q, 2, MAX_FIELD_ORDER)
    field = finite_field(q)
    elements: Any = np.arange(q, dtype=np.int16)  # Addition works on whole arrays too.
    plus = np.asarray(field.add(elements[:, None], elements))
    logs = np.array([field.log[x] for x in range(1, q)])
    times = np.zeros((q, q), dtype=np.int16)
    times[1:, 1:] = np.array(field.powers)[(logs[:, None] + logs) % (q - 1)]
    negative, inverse = plus.argmin(axis=1), (times == 1).argmax(axis=1)
    return Tables(plus, times, negative.astype(np.int16), inverse.astype(np.int16))
