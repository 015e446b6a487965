"""A delivery as a list of full sets, with the rows left to a maximum matching for each user.

Once each symbol's set of users is fixed, the users no longer interact: each one matches its
symbols to different fitting rows. Keeping those matchings maximum tells at a glance what a change
is worth. A new symbol gives a user one more row exactly when it fits a row in `reach`, which can
be freed by shifting others. Dropping a symbol costs a user a row exactly when it is `essential`.
"""

from typing import NamedTuple

import numpy as np

from hppda_search.discovery.adaptive.full_sets import FullSets, room
from hppda_search.discovery.kernel_tools import Integers, inner_kernel, lowest

SYMBOL, FIT, ROW = range(3)
"""The fields of a slot, which is one user's place in one symbol. ROW is -1 if unmatched."""


class Matchings(NamedTuple):
    """Symbol s is the full set `chosen[s]`. The other arrays have a row for each user."""

    chosen: Integers
    essential: Integers  # For each symbol, the users who would lose a row with it.
    received: Integers
    slot_count: Integers
    slots: Integers
    holder: Integers  # The slot that holds each row.
    shift: Integers  # For a held row in `reach`, the row that its holder can take instead.
    free: Integers
    reach: Integers
    spare: Integers  # One scratch row set.


def empty_matchings(words: int, active: int, rows: int, symbols: int) -> Matchings:
    """Room for so many symbols."""

    return Matchings(
        chosen=room(symbols),
        essential=room(symbols),
        received=room(active),
        slot_count=room(active),
        slots=room(active, symbols, 3),
        holder=room(active, rows),
        shift=room(active, rows),
        free=room(active, words),
        reach=room(active, words),
        spare=room(1, words),
    )


@inner_kernel
def clear(sets: FullSets, state: Matchings) -> None:
    """Start with no symbol. Every empty cell fits the set of its user alone."""
    for user in range(len(state.received)):
        state.received[user] = state.slot_count[user] = 0
    for place in range(sets.ends[2], sets.ends[1]):
        single = sets.order[place]
        user = lowest(sets.users[single])
        for word in range(len(sets.words)):
            state.free[user, word] = state.reach[user, word] = sets.fits[sets.starts[single], word]


@inner_kernel
def meets(sets: FullSets, fit: int, rows: Integers, user: int) -> bool:
    """Whether any of the fitting rows number `fit` is in `rows[user]`."""
    both = 0
    for word in range(len(sets.words)):
        both |= sets.fits[np.uint64(fit), word] & rows[np.uint64(user), word]
    return both != 0


@inner_kernel
def _first(sets: FullSets, fit: int, rows: Integers, user: int) -> int:
    for word in range(len(sets.words)):
        both = sets.fits[np.uint64(fit), word] & rows[np.uint64(user), word]
        if both:
            return 64 * word + lowest(both)
    return -1


@inner_kernel
def add_symbol(sets: FullSets, state: Matchings, symbol: int, chosen: int) -> None:
    """Make `symbol` the full set `chosen`."""
    state.chosen[symbol], state.essential[symbol] = chosen, 0
    users, fit = sets.users[chosen], sets.starts[chosen]
    while users:
        user = lowest(users)
        slot = state.slot_count[user]
        state.slot_count[user] += 1
        state.slots[user, slot, SYMBOL], state.slots[user, slot, FIT] = symbol, fit
        state.slots[user, slot, ROW] = -1
        _match(sets, state, user, slot)
        _survey(sets, state, user)
        users &= users - 1
        fit += 1


@inner_kernel
def drop_symbol(sets: FullSets, state: Matchings, symbol: int, last: int) -> None:
    """Remove `symbol`, and give its number to the symbol `last`."""
    users, slots = sets.users[state.chosen[symbol]], state.slots
    while users:
        user = lowest(users)
        slot, end = _slot_of(state, user, symbol), state.slot_count[user] - 1
        row, replaceable = slots[user, slot, ROW], not state.essential[symbol] >> user & 1
        state.slot_count[user] = end
        for field in range(3):
            slots[user, slot, field] = slots[user, end, field]
        if slots[user, slot, ROW] >= 0:
            state.holder[user, slots[user, slot, ROW]] = slot
        if row >= 0:
            state.free[user, row >> 6] |= 1 << (row & 63)
            state.received[user] -= 1
        _survey(sets, state, user)
        for other in range(end if row >= 0 and replaceable else 0):
            if slots[user, other, ROW] < 0 and _match(sets, state, user, other):
                _survey(sets, state, user)
                break
        users &= users - 1
    if symbol != last:
        state.chosen[symbol], state.essential[symbol] = state.chosen[last], state.essential[last]
        users = sets.users[state.chosen[last]]
        while users:
            user = lowest(users)
            slots[user, _slot_of(state, user, last), SYMBOL] = symbol
            users &= users - 1


@inner_kernel
def _slot_of(state: Matchings, user: int, symbol: int) -> int:
    slot = state.slot_count[user] - 1
    while state.slots[user, slot, SYMBOL] != symbol:
        slot -= 1
    return int(slot)


@inner_kernel
def _match(sets: FullSets, state: Matchings, user: int, slot: int) -> bool:
    """Give an unmatched slot a row, shifting others along until one takes a free row."""
    fit = state.slots[user, slot, FIT]
    row = _first(sets, fit, state.free, user)
    if row < 0:
        row = _first(sets, fit, state.reach, user)
        if row < 0:
            return False
    while True:
        displaced = state.holder[user, row]
        state.slots[user, slot, ROW], state.holder[user, row] = row, slot
        if state.free[user, row >> 6] >> (row & 63) & 1:
            state.free[user, row >> 6] ^= 1 << (row & 63)
            state.received[user] += 1
            return True
        slot, row = displaced, state.shift[user, row]


@inner_kernel
def _survey(sets: FullSets, state: Matchings, user: int) -> None:
    """Work out a user's `reach` and `essential` by following alternating paths."""
    words, slots, count = len(sets.words), state.slots[user], state.slot_count[user]
    for word in range(words):
        state.reach[user, word], state.spare[0, word] = state.free[user, word], 0
    grown = True
    while grown:
        grown = False
        for slot in range(np.uint64(count)):
            row, fit = slots[slot, ROW], slots[slot, FIT]
            if row >= 0 and not _holds(sets, state.reach, user, row):  # noqa: SIM102
                if meets(sets, fit, state.reach, user):
                    state.shift[user, row] = _first(sets, fit, state.reach, user)
                    state.reach[user, row >> 6] |= 1 << (row & 63)
                    grown = True
    # `spare` gathers the rows that an unmatched slot could take over.
    grown = count > state.received[user]
    while grown:
        grown = False
        for slot in range(np.uint64(count)):
            if slots[slot, ROW] < 0 or _holds(sets, state.spare, 0, slots[slot, ROW]):
                for word in range(words):
                    more = sets.fits[np.uint64(slots[slot, FIT]), word] & ~state.spare[0, word]
                    state.spare[0, word] |= more
                    grown |= more != 0
    for slot in range(np.uint64(count)):
        row, symbol = slots[slot, ROW], np.uint64(slots[slot, SYMBOL])
        needed = row >= 0 and not _holds(sets, state.spare, 0, row)
        state.essential[symbol] = state.essential[symbol] & ~(1 << user) | needed << user


@inner_kernel
def _holds(sets: FullSets, rows: Integers, user: int, row: int) -> bool:
    word = row >> 6 if len(sets.words) > 1 else 0
    return bool(rows[np.uint64(user), np.uint64(word)] >> (row & 63) & 1)


@inner_kernel
def write_symbols(state: Matchings, count: int, symbols: Integers) -> None:
    """Set `symbols[s, u]` to the row that symbol s gives user u, or to -1."""
    for user in range(len(state.received)):
        for symbol in range(count):
            symbols[symbol, user] = -1
        for slot in range(state.slot_count[user]):
            symbols[state.slots[user, slot, SYMBOL], user] = state.slots[user, slot, ROW]
