"""A delivery by exchanging whole symbols.

The best symbols are the largest full sets, and they are rare: a search that moves one cell at a
time seldom builds one. This search takes them from the list. It adds the sampled set that gives
the most rows, and drops the symbol that loses the fewest. A user who stays short gathers
*pressure*, which makes its rows worth more. Whenever all are served, one symbol goes for good.
"""

from typing import NamedTuple

import numpy as np

from hppda_search.discovery.adaptive import tuning
from hppda_search.discovery.adaptive.full_sets import FullSets
from hppda_search.discovery.adaptive.matchings import (
    Matchings,
    add_symbol,
    clear,
    drop_symbol,
    meets,
    write_symbols,
)
from hppda_search.discovery.kernel_tools import (
    Integers,
    below,
    inner_kernel,
    lean_kernel,
    lowest,
)


class Exchange(NamedTuple):
    """The working memory of `exchange_sets`: two rows for the users, and one for the sets."""

    worth: Integers
    pressure: Integers
    banned_until: Integers
    chance: Integers


@lean_kernel
def take_largest(sets: FullSets, state: Matchings, needed: int, sizes: Integers) -> int:
    """Take sets from the largest down while each gives all its users a row that they still need.

    Returns the number of symbols, and counts them by size in `sizes`.
    """
    clear(sets, state)
    count = served = 0
    for size in range(len(state.received), 0, -1):
        sizes[size] = 0
        again = True
        while again:  # A set is taken once a round, which spreads the symbols over the users.
            again = False
            for place in range(sets.ends[size + 1], sets.ends[size]):
                chosen = sets.order[place]
                users, fit = sets.users[chosen], sets.starts[chosen]
                if users & served:
                    continue
                while users and meets(sets, fit, state.reach, lowest(users)):
                    users &= users - 1
                    fit += 1
                if not users:
                    add_symbol(sets, state, count, chosen)
                    count += 1
                    sizes[size] += 1
                    again = True
                    for user in range(len(state.received)):
                        served |= (state.received[user] >= needed) << user
    return count


@lean_kernel
def exchange_sets(
    sets: FullSets,
    state: Matchings,
    memory: Exchange,
    needed: int,
    goal: int,
    steps: int,
    best: Integers,
) -> int:
    """Write into `best` the shortest delivery found in `steps`, stopping at `goal` symbols."""
    clear(sets, state)
    active, count = len(state.received), 0
    while _short(state, needed):
        for user in range(active):
            lacking = needed - state.received[user]
            memory.worth[user] = (
                tuning.CELL_WORTH + tuning.BALANCE_BONUS * lacking if lacking > 0 else 0
            )
        add_symbol(sets, state, count, _best_set(sets, state, memory, 0))
        count += 1
    fewest = count + 1
    for step in range(1, steps + 2):
        newest = -1
        if not _short(state, needed):
            fewest = count
            write_symbols(state, count, best)
            if count <= goal:
                break
        else:
            _press(state, memory, needed, step)
            _price(state, memory, needed, 0)
            add_symbol(sets, state, count, _best_set(sets, state, memory, step))
            newest = count
            count += 1
        _price(state, memory, needed, 1)
        weakest = _weakest_symbol(state, memory, count, newest)
        tenure = 3 + below(memory.chance, tuning.SET_TENURE)
        memory.banned_until[state.chosen[weakest]] = step + tenure
        count -= 1
        drop_symbol(sets, state, weakest, count)
    return fewest


@inner_kernel
def _short(state: Matchings, needed: int) -> bool:
    short = False
    for received in state.received:
        short |= received < needed
    return short


@inner_kernel
def _press(state: Matchings, memory: Exchange, needed: int, step: int) -> None:
    for user in range(len(state.received)):
        if state.received[user] < needed:
            memory.pressure[user] += tuning.PRESSURE_STEP
        elif state.received[user] > needed and memory.pressure[user] > 0:
            memory.pressure[user] -= tuning.PRESSURE_STEP
        if step % tuning.PRESSURE_MEMORY == 0:
            memory.pressure[user] -= memory.pressure[user] // 8


@inner_kernel
def _price(state: Matchings, memory: Exchange, needed: int, fewer: int) -> None:
    """What one more row is worth to each user, if it had `fewer` rows than it has."""
    for user in range(len(state.received)):
        surplus = state.received[user] - fewer - needed
        bonus = tuning.NEED_BONUS if surplus < 0 else -tuning.NEED_BONUS * surplus // 2
        memory.worth[user] = tuning.CELL_WORTH + memory.pressure[user] + bonus


@inner_kernel
def _best_set(sets: FullSets, state: Matchings, memory: Exchange, step: int) -> int:
    top = wanting = 0
    for worth in memory.worth:
        top = max(top, worth)
        wanting += worth > 0
    best, best_gain = np.uint64(0), -(1 << 60)
    for size in range(len(state.received), 0, -1):
        if min(size, wanting) * top + tuning.NOISE <= best_gain:
            break
        first, total = sets.ends[size + 1], sets.ends[size] - sets.ends[size + 1]
        place = below(memory.chance, total)
        # Sets of one user are never sampled, so a user who is short can always be given a row.
        for _ in range(total if size == 1 else min(total, tuning.SAMPLED_SETS)):
            place = place + 1 if place + 1 < total else 0
            chosen = np.uint64(sets.order[np.uint64(first + place)])
            users, fit, gain = sets.users[chosen], sets.starts[chosen], 0
            for member in range(size):
                user = lowest(users)
                gain += meets(sets, fit + member, state.reach, user) * memory.worth[user]
                users &= users - 1
            if gain + tuning.NOISE > best_gain and memory.banned_until[chosen] <= step:
                gain += below(memory.chance, tuning.NOISE)
                if gain > best_gain:
                    best, best_gain = chosen, gain
    return int(np.int64(best))


@inner_kernel
def _weakest_symbol(state: Matchings, memory: Exchange, count: int, spared: int) -> int:
    weakest, least = 0, 1 << 60
    for symbol in range(count):
        users, loss = state.essential[symbol], 0
        while users:
            loss += memory.worth[lowest(users)]
            users &= users - 1
        if loss < least and symbol != spared:
            loss += below(memory.chance, tuning.NOISE)
            if loss < least:
                weakest, least = symbol, loss
    return weakest
