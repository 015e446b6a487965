"""The code of coded subfiles: Lagrange interpolation, with a row for each set of t labels.

Label u stands for the field element x_u = u - 1. Row T holds W(p_T), where p_T has the
coefficients of Π_{u∈T} (z - x_u) and W is a homogeneous polynomial in t + 1 variables. The rows of
all t-subsets of a set A of deg(W) + t labels determine W, in closed form:

    W(p_S) = Σ_{T⊆A} W(p_T) Π_{v∈A∖T} f_S(x_v) / f_T(x_v),    f_S(z) = Π_{u∈S} (z - x_u).

With t = 1 this is a Reed–Solomon code, which is MDS; otherwise it is the Reed–Muller placement.
"""

from collections.abc import Sequence

import numpy as np

from hppda_search.linear.field import Elements, FieldTables, Indices, field

Subfile = tuple[int, ...]
"""A coded subfile, named by its labels: (f,) for row f of P, or the users T under Reed–Muller."""

_CHUNK_ENTRIES = 1 << 18
_LOG_ZERO = 1 << 40  # This lies above any sum of true logarithms.


def recoding(bits: int, known: Sequence[Subfile], wanted: Sequence[Subfile]) -> Elements:
    """The matrix that computes the subfiles `wanted` from the subfiles `known`.

    `known` has every t-subset of some set A; or, if all wanted subfiles share a label, every
    t-subset with that label.

    >>> recoding(8, [(1,), (2,)], [(2,), (3,)]).tolist()
    [[0, 1], [3, 2]]
    """
    place = {subfile: index for index, subfile in enumerate(known)}
    matrix = np.zeros((len(wanted), len(known)), np.uint16)
    if copied := [row for row, subfile in enumerate(wanted) if subfile in place]:
        matrix[copied, [place[wanted[row]] for row in copied]] = 1
    if computed := [row for row, subfile in enumerate(wanted) if subfile not in place]:
        matrix[computed] = interpolation(field(bits), known, [wanted[row] for row in computed])
    return matrix


def interpolation(
    over: FieldTables, known: Sequence[Subfile], wanted: Sequence[Subfile]
) -> Elements:
    """The matrix that takes the subfiles `known` to `wanted`, by the formula above."""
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
