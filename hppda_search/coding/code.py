"""The one linear code: Lagrange interpolation, with a row for each set of t labels.

Label u stands for the field element x_u = u - 1. Row T holds W(p_T), where p_T has the
coefficients of Π_{u∈T} (z - x_u) and W is a homogeneous polynomial in t + 1 variables. The rows of
all t-subsets of a set A of deg(W) + t labels determine W, in closed form:

    W(p_S) = Σ_{T⊆A} W(p_T) Π_{v∈A∖T} f_S(x_v) / f_T(x_v),    f_S(z) = Π_{u∈S} (z - x_u).

With t = 1 this is a Reed–Solomon code, which is MDS; otherwise it is the Reed–Muller placement.
"""

from collections.abc import Sequence

import numpy as np

from hppda_search.coding.storage import Row
from hppda_search.linear.field import Bytes, Elements, FieldTables, Indices, field
from hppda_search.linear.kernel import multiply

_CHUNK_ENTRIES = 1 << 18
_LOG_ZERO = 1 << 40  # Above any sum of true logarithms.


class Recoder:
    """Computes the rows `wanted` of a codeword from its rows `known`.

    `known` has every t-subset of some set A; or, if all wanted rows share a label, every t-subset
    with that label.

    >>> parity = Recoder(8, [(1,), (2,)], [(3,), (4,)])(np.uint8([[5, 6], [7, 8]]))
    >>> Recoder(8, [(3,), (4,)], [(1,), (2,)])(parity).tolist()
    [[5, 6], [7, 8]]
    """

    def __init__(self, bits: int, known: Sequence[Row], wanted: Sequence[Row]) -> None:
        place = {row: index for index, row in enumerate(known)}
        computed = [index for index, row in enumerate(wanted) if row not in place]
        self._copies = _runs([(i, place[row]) for i, row in enumerate(wanted) if row in place])
        self._count = len(wanted)
        # Over GF(2^16) a strip's two halves hold the two coordinates of its elements.
        self._halves = halves = bits // 8
        self._rows = (np.array(computed, np.intp)[:, None] * halves + np.arange(halves)).ravel()
        if computed:
            matrix = interpolation(field(bits), known, [wanted[index] for index in computed])
            self._matrix = field(bits).on_bytes(matrix)

    def __call__(self, strips: Bytes, out: Bytes | None = None) -> Bytes:
        """A strip of each wanted row, from a strip of each known row."""
        width = strips.shape[1]
        result = np.empty((self._count, width), np.uint8) if out is None else out
        for target, source in self._copies:
            result[target] = strips[source]
        if len(self._rows) and width:
            shape = -1, width // self._halves
            multiply(self._matrix, strips.reshape(shape), result.reshape(shape), self._rows)
        return result


def _runs(pairs: list[tuple[int, int]]) -> list[tuple[slice, slice]]:
    """Join (target, source) pairs that follow one another, so that one copy moves them all."""
    runs: list[tuple[slice, slice]] = []
    for target, source in pairs:
        length = 1
        if runs and (runs[-1][0].stop, runs[-1][1].stop) == (target, source):
            length += target - runs.pop()[0].start
        runs.append(
            (slice(target + 1 - length, target + 1), slice(source + 1 - length, source + 1))
        )
    return runs


def interpolation(over: FieldTables, known: Sequence[Row], wanted: Sequence[Row]) -> Elements:
    """The matrix that takes the rows `known` to the rows `wanted`."""
    nodes, targets = np.array(known, np.intp) - 1, np.array(wanted, np.intp) - 1
    labels = np.unique(nodes)
    places = np.searchsorted(labels, nodes).T.copy()
    own_logs = (_log_values(over, part, labels) for part in _chunks(nodes, len(labels)))
    divisors = np.concatenate([logs.sum(axis=1, where=logs < _LOG_ZERO) for logs in own_logs])
    blocks = []
    for part in _chunks(targets, len(known)):
        values = _log_values(over, part, labels)
        # The product over A ∖ T is the one over A without the factors of T.
        logs = np.repeat(values.sum(axis=1)[:, None], len(known), axis=1)
        for place in places:
            logs -= values.take(place, axis=1)
        blocks.append(
            np.where(logs < _LOG_ZERO, over.power[(logs - divisors) % len(over.power)], 0)
        )
    return np.concatenate(blocks)


def _log_values(over: FieldTables, rows: Indices, labels: Indices) -> Indices:
    """log f_S(x_v) for each row S and label v."""
    factors = rows[:, :, None] ^ labels
    logs = over.log[factors].sum(axis=1) % len(over.power)
    return np.where(factors.all(axis=1), logs, _LOG_ZERO)


def _chunks(rows: Indices, columns: int) -> list[Indices]:
    step = max(1, _CHUNK_ENTRIES // (columns * rows.shape[1]))
    return [rows[start : start + step] for start in range(0, len(rows), step)]
