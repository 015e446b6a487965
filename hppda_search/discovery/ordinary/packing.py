"""Covering the empty cells of P with orbits of symbols, under a group that fixes P.

The group moves rows and users at once, so the cells fall into a few orbits. Each row of a symbol
has a star at the users of all its other cells. One symbol stands for its whole orbit, and uses up
the orbits of its cells. So a delivery is a few symbols, which are taken greedily, the widest first.
"""

from typing import NamedTuple

import numpy as np

from designs.support.jit import popcount
from hppda_search.discovery.kernel_tools import Integers, below, inner_kernel, lean_kernel, lowest

USER_BITS = 6
"""A cell is its row, shifted by so many bits, plus its user."""
USER_MASK = 2**USER_BITS - 1
_USER_DRAWS = 2  # How often users are drawn for the rows of a symbol, before it is passed over.


class CellOrbits(NamedTuple):
    """The orbits of a group on the cells. Element g moves the row f to `on_rows[g, f]`.

    Orbit i has `sizes[i]` cells, at the users `masks[i, f]` of each row f. The least is `first[i]`,
    and the |G| / `sizes[i]` elements that take it to the cell c start at `movers[i, starts[c]]`.
    """

    on_rows: Integers
    on_users: Integers
    orbit_of: Integers
    first: Integers
    sizes: Integers
    masks: Integers
    movers: Integers
    starts: Integers


class Packing(NamedTuple):
    """The `stars` of each row, and `used[0]` symbols, each with the length of its orbit.

    A line of `symbols` holds the width, the length of the orbit, and then the cells.
    """

    stars: Integers
    symbols: Integers
    used: Integers


WIDTH, COPIES, CELLS = range(3)


class Scratch(NamedTuple):
    """Working memory. `free` has the users of each row whose cell is empty and in no symbol.

    `bounds` has the width that each orbit may still reach, and `order` is the order of the orbits.
    `rows`, `fits` and `stack` have a line for each depth of `_widest`, and `cells` holds a symbol.
    """

    free: Integers
    bounds: Integers
    order: Integers
    rows: Integers
    fits: Integers
    stack: Integers
    cells: Integers
    work: Integers
    chance: Integers


ROW, COMMON, PLACE, END = range(4)


@inner_kernel
def holds(orbits: CellOrbits, rows: Integers, orbit: int) -> int:
    """1 if the bit sets of the rows hold an orbit, else 0."""
    cell = orbits.first[orbit]
    return int(rows[cell >> USER_BITS] >> (cell & USER_MASK) & 1)


@inner_kernel
def use_up(orbits: CellOrbits, packing: Packing, free: Integers) -> None:
    """Count the symbol after the last one, and take the orbits of its cells from `free`."""
    symbol = packing.used[0]
    for member in range(packing.symbols[symbol, WIDTH]):
        orbit = orbits.orbit_of[packing.symbols[symbol, CELLS + member]]
        for row in range(len(free)):
            free[row] &= ~orbits.masks[orbit, row]
    packing.used[0] += 1


@inner_kernel
def fill(orbits: CellOrbits, packing: Packing, scratch: Scratch, nodes: int) -> None:
    """Put every free cell into a symbol. The search for one symbol visits so many `nodes`."""
    order, bounds, free, waiting = scratch.order, scratch.bounds, scratch.free, 0
    wanted = USER_MASK
    for orbit in range(len(order)):
        if holds(orbits, free, orbit):
            place = below(scratch.chance, waiting + 1)
            order[waiting] = order[place]
            order[place], bounds[orbit] = orbit, wanted
            waiting += 1
    while wanted:
        widest = 0
        for place in range(waiting):
            orbit = order[place]
            if holds(orbits, free, orbit):
                if bounds[orbit] >= wanted:
                    bounds[orbit] = _widest(orbits, packing, scratch, orbit, wanted, nodes)
                if bounds[orbit] >= wanted:
                    use_up(orbits, packing, free)
                else:
                    widest = max(widest, bounds[orbit])
        wanted = widest


@inner_kernel
def _widest(
    orbits: CellOrbits, packing: Packing, scratch: Scratch, orbit: int, enough: int, nodes: int
) -> int:
    """Write a wide symbol through an orbit after the last symbol, and return its width.

    The walk adds rows. For each it keeps the users that fit: those that are free in this row, and
    have a star in all the others. `rows[depth]` lists the rows that may still be added.
    """
    stack, rows, fits = scratch.stack, scratch.rows, scratch.fits
    stars, free, symbols, symbol = packing.stars, scratch.free, packing.symbols, packing.used[0]
    root = orbits.first[orbit]
    row, user, end = root >> USER_BITS, root & USER_MASK, 0
    for other in range(len(stars)):
        rows[0, end] = other
        end += stars[other] >> user & (free[other] & stars[row] != 0)
    for place in range(1, end):
        other = below(scratch.chance, place + 1)
        rows[0, place], rows[0, other] = rows[0, other], rows[0, place]
    stack[0, ROW], stack[0, COMMON], stack[0, PLACE], stack[0, END] = row, stars[row], 0, end
    fits[0, 0] = 1 << user
    symbols[symbol, WIDTH], symbols[symbol, COPIES] = 1, orbits.sizes[orbit]
    symbols[symbol, CELLS] = root
    best, depth, work = 1, 0, len(stars)
    while depth >= 0 and best < enough and nodes:
        place, end = stack[depth, PLACE], stack[depth, END]
        if place == end or depth + 1 + end - place <= best:
            depth -= 1
            continue
        stack[depth, PLACE] += 1
        row, nodes = rows[depth, place], nodes - 1
        for member in range(depth + 1):
            fits[depth + 1, member] = fits[depth, member] & stars[row]
        fits[depth + 1, depth + 1] = stack[depth, COMMON] & free[row]
        common, reached, kept = stack[depth, COMMON] & stars[row], 0, 0
        depth += 1
        for later in range(place + 1, end):
            other = rows[depth - 1, later]
            fitting = free[other] & common
            for member in range(1, depth + 1):
                fitting *= fits[depth, member] & stars[other] != 0
            rows[depth, kept] = other
            reached |= fitting
            kept += fitting != 0
        work += 8 + depth * (end - place)
        stack[depth, ROW], stack[depth, COMMON], stack[depth, PLACE] = row, common, 0
        stack[depth, END] = kept if depth + popcount(reached) >= best else 0
        for _ in range(_USER_DRAWS if depth >= best else 0):
            work += 10 * depth
            copies = _draw_symbol(orbits, scratch, depth + 1)
            if copies:
                best = symbols[symbol, WIDTH] = depth + 1
                symbols[symbol, COPIES] = copies
                for member in range(best):
                    symbols[symbol, CELLS + member] = scratch.cells[member]
                break
    scratch.work[0] += work
    return best


@inner_kernel
def _draw_symbol(orbits: CellOrbits, scratch: Scratch, width: int) -> int:
    """Give each row a user that fits. Returns the length of the symbol's orbit, or else 0.

    The images of a symbol must not overlap. So each element that takes one of its cells to one of
    its cells must fix it.
    """
    cells, order = scratch.cells, len(orbits.on_rows)
    for member in range(width):
        fitting = scratch.fits[width - 1, member]
        later = fitting & -1 << below(scratch.chance, orbits.on_users.shape[1])
        cells[member] = scratch.stack[member, ROW] << USER_BITS | lowest(later or fitting)
    copies = 0
    for member in range(width):
        orbit, alike = orbits.orbit_of[cells[member]], 0
        for other in range(width):
            alike += orbits.orbit_of[cells[other]] == orbit
        copies = copies or orbits.sizes[orbit] // alike
        if copies * alike != orbits.sizes[orbit]:
            return 0
    root = orbits.orbit_of[cells[0]]
    for member in range(width if copies < order else 0):
        if orbits.orbit_of[cells[member]] == root:
            for place in range(order // orbits.sizes[root]):
                element = orbits.movers[root, orbits.starts[cells[member]] + place]
                for moved in range(width):
                    image = orbits.on_rows[element, cells[moved] >> USER_BITS] << USER_BITS
                    image |= orbits.on_users[element, cells[moved] & USER_MASK]
                    found = False
                    for other in range(width):
                        found |= cells[other] == image
                    if not found:
                        return 0
    return int(copies)


def cell_orbits(on_rows: Integers, on_users: Integers) -> CellOrbits:
    """The orbits of the group whose elements act in these ways."""
    order, rows = on_rows.shape
    on_rows, on_users = np.ascontiguousarray(on_rows), np.ascontiguousarray(on_users)
    orbit_of, starts, first = np.full((3, rows << USER_BITS), -1)
    first = first[: _number_orbits(on_rows, on_users, orbit_of, first)]
    images = on_rows.T[first >> USER_BITS] << USER_BITS | on_users.T[first & USER_MASK]
    fixing = (images == first[:, None]).sum(axis=1, keepdims=True)
    movers, places = np.ascontiguousarray(images.argsort(axis=1)), np.arange(len(first))[:, None]
    starts[images[places, movers]] = np.arange(order) // fixing * fixing
    masks = np.zeros((len(first), rows), np.int64)
    np.bitwise_or.at(masks, (places, images >> USER_BITS), 1 << (images & USER_MASK))
    sizes = order // fixing.ravel()
    return CellOrbits(on_rows, on_users, orbit_of, first, sizes, masks, movers, starts)


@lean_kernel
def _number_orbits(
    on_rows: Integers, on_users: Integers, orbit_of: Integers, first: Integers
) -> int:
    count = 0
    for cell in range(len(orbit_of)):
        row, user = cell >> USER_BITS, cell & USER_MASK
        if user < on_users.shape[1] and orbit_of[cell] < 0:
            for element in range(len(on_rows)):
                orbit_of[on_rows[element, row] << USER_BITS | on_users[element, user]] = count
            first[count] = cell
            count += 1
    return count
