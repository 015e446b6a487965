"""A delivery by moving single cells: a tabu search for a partial colouring.

A user who is short puts one of its unused rows into the symbol where that evicts the fewest cells.
An evicted cell may not go straight back. Whenever all are served, the smallest symbol is dissolved.
It beats exchanging whole symbols where a user needs nearly every row that it lacks, and it needs
no list of full sets, so it serves any P. The scheme is that of PartialCol (Blöchliger and
Zufferey), as recalled.
"""

from typing import NamedTuple

import numpy as np

from designs.support.jit import popcount
from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.kernel_tools import (
    Integers,
    below,
    inner_kernel,
    lean_kernel,
    lowest,
)


class Colouring(NamedTuple):
    """`patterns` are P's rows on τ, and `given[s, u]` is the row of user u in symbol s, or -1."""

    patterns: Integers
    given: Integers
    members: Integers
    clashes: Integers  # For user u and symbol s, the members whose rows have no star at u.
    used: Integers
    received: Integers
    banned: Integers  # For a cell, the symbol that evicted it and the step at which it may return.
    costs: Integers
    chance: Integers


def empty_colouring(patterns: Integers, active: int, symbols: int, chance: Integers) -> Colouring:
    """A colouring with no cell, and room for so many symbols."""
    rows = len(patterns)

    def zeros(*shape: int) -> Integers:
        return np.zeros(shape, dtype=np.int64)

    return Colouring(
        patterns,
        given=np.full((symbols, active), -1, dtype=np.int64),
        members=zeros(symbols),
        clashes=zeros(active, symbols),
        used=zeros(active, rows),
        received=zeros(active),
        banned=zeros(active, rows, 2),
        costs=zeros(symbols),
        chance=chance,
    )


@lean_kernel
def first_fit(state: Colouring, needed: int, best: Integers) -> int:
    """Write into `best` a delivery that fills one symbol after another, heaviest rows first."""
    active, count = len(state.received), 0
    while True:
        common = (1 << active) - 1
        while True:
            members, top, user, row = state.members[count], -1, 0, 0
            for other in range(active):
                lacking = needed - state.received[other]
                for cell in range(len(state.patterns) if lacking > 0 else 0):
                    if not common >> other & 1:
                        break
                    pattern = state.patterns[cell]
                    if not (state.used[other, cell] | pattern >> other & 1 | members & ~pattern):
                        value = popcount(pattern & common) + lacking
                        if value > top:
                            top, user, row = value, other, cell
            if top < 0:
                break
            _put(state, count, user, row)
            common &= state.patterns[row]
        if not state.members[count]:
            _write(state, count, best)
            return count
        count += 1


@lean_kernel
def move_cells(
    state: Colouring, count: int, needed: int, goal: int, steps: int, best: Integers
) -> int:
    """Shorten the delivery `best[:count]` for `steps`, or to `goal` symbols. Returns its length."""
    active, fewest = len(state.received), count
    for symbol in range(count):
        for user in range(active):
            if best[symbol, user] >= 0:
                _put(state, symbol, user, best[symbol, user])
    for step in range(steps):
        short = ahead = 0
        for user in range(active):
            short |= (state.received[user] < needed) << user
            ahead |= (state.received[user] > needed) << user
        if not short:
            fewest = count
            _write(state, count, best)
            if count <= max(goal, 1):
                break
            count -= 1
            _dissolve_smallest(state, count)
            continue
        for _ in range(below(state.chance, popcount(short))):
            short &= short - 1
        _move(state, count, lowest(short), ahead, step)
    return fewest


@inner_kernel
def _move(state: Colouring, count: int, user: int, ahead: int, step: int) -> None:
    least, ties, into, chosen = 1 << 30, 0, -1, 0
    members, clashes, costs = state.members, state.clashes[user], state.costs
    for row in range(len(state.patterns)):
        if state.used[user, row] | state.patterns[row] >> user & 1:
            continue
        empty, cheapest = ~state.patterns[row], 1 << 30
        for symbol in range(np.uint64(count)):  # No branch here, so it becomes vector code.
            evicted = members[symbol] & empty | clashes[symbol]
            costs[symbol] = 2 * popcount(evicted) - popcount(evicted & ahead)
            cheapest = min(cheapest, costs[symbol])
        if cheapest > least:
            continue
        banned = state.banned[user, row, 0] if state.banned[user, row, 1] > step else -1
        for symbol in range(count):
            cost = costs[np.uint64(symbol)]
            if cost <= least and (symbol != banned or not cost):
                ties = ties + 1 if cost == least else 1
                least = cost
                if not below(state.chance, ties):
                    into, chosen = symbol, row
    if into < 0 or (least > 2 and below(state.chance, tuning.UPHILL_ODDS)):
        return
    evicted = members[into] & ~state.patterns[chosen] | clashes[into]
    while evicted:
        other = lowest(evicted)
        row = _take(state, into, other)
        state.banned[other, row, 0] = into
        state.banned[other, row, 1] = step + 5 + below(state.chance, tuning.CELL_TENURE)
        evicted &= evicted - 1
    _put(state, into, user, chosen)


@inner_kernel
def _dissolve_smallest(state: Colouring, last: int) -> None:
    smallest = last
    for symbol in range(last):
        if popcount(state.members[symbol]) < popcount(state.members[smallest]):
            smallest = symbol
    while state.members[smallest]:
        _take(state, smallest, lowest(state.members[smallest]))
    while state.members[last]:
        user = lowest(state.members[last])
        _put(state, smallest, user, _take(state, last, user))


@inner_kernel
def _put(state: Colouring, symbol: int, user: int, row: int) -> None:
    state.given[symbol, user], state.used[user, row] = row, 1
    state.received[user] += 1
    state.members[symbol] |= 1 << user
    for other in range(len(state.received)):
        state.clashes[other, np.uint64(symbol)] |= (~state.patterns[row] >> other & 1) << user


@inner_kernel
def _take(state: Colouring, symbol: int, user: int) -> int:
    row = state.given[symbol, user]
    state.given[symbol, user], state.used[user, row] = -1, 0
    state.received[user] -= 1
    state.members[symbol] ^= 1 << user
    for other in range(len(state.received)):
        state.clashes[other, np.uint64(symbol)] &= ~(1 << user)
    return int(row)


@inner_kernel
def _write(state: Colouring, count: int, best: Integers) -> None:
    for symbol in range(count):
        for user in range(len(state.received)):
            best[symbol, user] = state.given[symbol, user]
