"""The plain numba loops. They load on first use, so that evaluating schemes needs no numba."""

from designs.support.jit import kernel
from hppda_search.linear.field import Bytes, Elements, Indices


@kernel
def multiply_by_table(
    products: Bytes, matrix: Bytes, source: Bytes, target: Bytes, rows: Indices, *_sparse: Indices
) -> None:
    """The payload kernel, with one look-up for each product."""
    for output in range(len(rows)):
        for column in range(source.shape[1]):
            total = 0
            for inner in range(len(source)):
                total ^= products[matrix[output, inner], source[inner, column]]
            target[rows[output], column] = total


@kernel
def eliminate(a: Elements, pivots: Indices, power: Elements, log: Indices) -> int:
    """Gauss–Jordan elimination in place. It fills `pivots`, and returns their number."""
    count, order = 0, len(power) // 2
    for column in range(a.shape[1]):
        found = count
        while found < len(a) and a[found, column] == 0:
            found += 1
        if found == len(a):
            continue
        scale = order - log[a[found, column]]
        for at in range(column, a.shape[1]):
            value, a[found, at] = a[found, at], a[count, at]
            a[count, at] = power[log[value] + scale] if value else 0
        for row in range(len(a)):
            if row != count and a[row, column]:
                factor = log[a[row, column]]
                for at in range(column, a.shape[1]):
                    if a[count, at]:
                        a[row, at] ^= power[factor + log[a[count, at]]]
        pivots[count] = column
        count += 1
    return count
