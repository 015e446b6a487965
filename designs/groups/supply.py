"""A seeded, endless supply of permutation groups of any degree.

The idea: a search over unions of orbits needs a group large enough to leave few orbits, and small
enough for those to be short. Random permutations nearly always generate A_n or S_n, so we start
from a large group with structure, the ambient group, and walk down through random subgroups until
the order is near the one asked for. The constants are in `tuning`.
"""

import numpy as np

from designs.groups import tuning
from designs.groups.classical import classical_groups
from designs.groups.group import Group, Permutation, random_subgroup
from designs.groups.orbits import Orbits, orbits_of, stabiliser, symmetric_subsets


def random_group(degree: int, rng: np.random.Generator, max_order: int = tuning.MAX_ORDER) -> Group:
    """A random subgroup of a classical group, or of a product or an induced action of such.

    Most have up to about `max_order` elements. A few are left large, as they have few orbits.
    """
    group = ambient_group(degree, rng)
    if rng.random() < tuning.KEEP_LARGE_CHANCE:
        return Group([group.random_element(rng) for _ in range(tuning.KEEP_LARGE_GENERATORS)])
    for _ in range(tuning.DESCENT_STEPS):
        smaller = bounded_subgroup(group, rng, max_order)
        if smaller is not None and (
            rng.random() < tuning.ACCEPT_SMALL_CHANCE
            or tuning.NEAR_ORDER_FACTOR * smaller[1] > max_order
        ):
            return smaller[0]
        group = large_subgroup(group, rng)
        if order_estimate(group, rng, max_order):
            break
    return group


def ambient_group(degree: int, rng: np.random.Generator) -> Group:
    """A large group on `degree` points to take subgroups of.

    Few degrees have many classical groups, so most are put together from groups of other degrees.
    """
    classical = classical_groups(degree)
    factors = [d for d in range(2, degree) if degree % d == 0]
    kind = rng.random()
    if degree >= tuning.FIXED_POINTS_MIN_DEGREE and kind < tuning.FIXED_POINTS_BELOW:
        fixed = 1 if rng.random() < tuning.ONE_FIXED_POINT_CHANCE else 2
        return with_fixed_points(ambient_group(degree - fixed, rng), fixed)
    if degree >= tuning.DIRECT_SUM_MIN_DEGREE and kind < tuning.DIRECT_SUM_BELOW:
        part = int(rng.integers(2, degree // 2 + 1))
        return direct_sum(ambient_group(degree - part, rng), ambient_group(part, rng))
    if (
        degree >= tuning.INDUCED_MIN_DEGREE
        and kind < tuning.INDUCED_BELOW
        and (induced := _induced(degree, rng))
    ):
        return induced
    below = tuning.PRODUCT_BELOW if len(classical) > 1 else tuning.PRODUCT_BELOW_IF_FEW_CLASSICAL
    if factors and kind < below:
        inner = factors[rng.integers(len(factors))]
        product = wreath_product if rng.random() < tuning.WREATH_CHANCE else direct_product
        return product(_factor(inner, rng), _factor(degree // inner, rng))
    return classical[rng.integers(len(classical))]


def order_estimate(group: Group, rng: np.random.Generator, limit: int) -> int | None:
    """The longest orbit of a few random subsets, a divisor of the order; None past `limit`.

    In a small group a random subset is seldom fixed by anything, so its orbit is as long as the
    group is large. Walking it costs less than a stabiliser chain, and can stop at `limit`.
    """
    longest = 1
    for subset in rng.integers(1 << group.degree, size=tuning.ORDER_PROBES):
        orbits = orbits_of(group, subset[None], limit)
        if not len(orbits):
            return None
        longest = max(longest, len(orbits.members))
    return longest


def bounded_subgroup(
    group: Group, rng: np.random.Generator, max_order: int
) -> tuple[Group, int] | None:
    """A subgroup grown by random elements while it stays small, with its `order_estimate`."""
    best: tuple[Group, int] | None = None
    for _ in range(tuning.GROWTH_TRIES):
        grown = random_subgroup(group, rng, 1)
        if best:
            grown = Group(np.vstack([best[0].generators, grown.generators]))
        order = order_estimate(grown, rng, max_order)
        if order and (not best or order > best[1]):
            best = grown, order
            if 2 * order > max_order:
                break
    return best


def large_subgroup(group: Group, rng: np.random.Generator) -> Group:
    """The stabiliser of a subset in a short orbit, or else a subgroup on random generators.

    Random elements tend to generate all of a large group or very little of it. A stabiliser lies
    between: its index is the length of the orbit.
    """
    if rng.random() < tuning.STABILISER_CHANCE:
        subsets = symmetric_subsets(group, rng, tuning.STABILISER_SUBGROUPS)
        orbits = orbits_of(
            group,
            subsets,
            tuning.STABILISER_MAX_INDEX,
            tuning.STABILISER_ORBITS,
            tuning.STABILISER_VISITS,
        )
        moved = np.flatnonzero(orbits.sizes > 1)
        if len(moved):
            return stabiliser(group, orbits.orbit(moved[rng.integers(len(moved))]), rng)
    return random_subgroup(group, rng, int(rng.integers(*tuning.LARGE_GENERATOR_RANGE)))


def _factor(degree: int, rng: np.random.Generator) -> Group:
    if rng.random() < tuning.CYCLIC_FACTOR_CHANCE:
        return Group(np.roll(np.arange(degree), 1))
    return ambient_group(degree, rng)


def _induced(degree: int, rng: np.random.Generator) -> Group | None:
    """An action on orbits of subsets whose lengths add up to `degree`.

    A group on few points also permutes the subsets in each of its orbits, as S_5 does the ten
    pairs. Long orbits are taken first and a small rest stays fixed; failing that, try a subgroup.
    """
    if rng.random() < tuning.MATHIEU_CHANCE:
        degrees = tuning.MATHIEU_DEGREES
        source = classical_groups(degrees[rng.integers(len(degrees))])[-1]
    else:
        least, past = tuning.SOURCE_DEGREE_RANGE
        source = ambient_group(int(rng.integers(least, min(degree, past))), rng)
    for _ in range(tuning.INDUCED_TRIES):
        symmetric = symmetric_subsets(source, rng, tuning.INDUCED_SUBGROUPS)
        subsets = np.concatenate([1 << np.arange(source.degree), symmetric])
        orbits = orbits_of(source, subsets, degree, tuning.INDUCED_ORBITS, tuning.INDUCED_VISITS)
        sizes = orbits.sizes
        chosen, left = [], degree
        while left > tuning.INDUCED_MAX_FIXED:
            fitting = np.flatnonzero((sizes > 1) & (sizes <= left))
            if not len(fitting):
                break
            chosen.append(max(rng.choice(fitting, tuning.INDUCED_DRAWS), key=sizes.__getitem__))
            left -= sizes[chosen[-1]]
        if left <= tuning.INDUCED_MAX_FIXED and len(chosen) <= tuning.INDUCED_MAX_PARTS:
            action = induced_action(source, orbits.select(chosen))
            return with_fixed_points(action, int(left)) if left else action
        source = large_subgroup(source, rng)
    return None


def direct_sum(left: Group, right: Group) -> Group:
    """The direct product, acting on the two sets of points side by side."""
    still_left, still_right = np.arange(left.degree), np.arange(right.degree)
    pairs = [(g, still_right) for g in left.generators] + [
        (still_left, h) for h in right.generators
    ]
    generators = [np.concatenate([g, h + left.degree]) for g, h in pairs]
    return Group(generators)


def with_fixed_points(group: Group, count: int) -> Group:
    """The same group, with `count` more points that it does not move."""
    fixed = np.tile(np.arange(group.degree, group.degree + count), (len(group.generators), 1))
    return Group(np.hstack([group.generators, fixed]))


def direct_product(inner: Group, outer: Group) -> Group:
    """The direct product, acting on a grid."""
    within = [_on_grid(g, np.arange(outer.degree)) for g in inner.generators]
    across = [_on_grid(np.arange(inner.degree), h) for h in outer.generators]
    return Group(within + across)


def wreath_product(inner: Group, outer: Group) -> Group:
    """A copy of `inner` on each line of a grid, with `outer` permuting the lines."""
    generators = [_on_grid(np.arange(inner.degree), h) for h in outer.generators]
    for orbit in outer.point_orbits().tolist():
        start = (orbit.bit_length() - 1) * inner.degree
        for g in inner.generators:
            on_one_line = np.arange(inner.degree * outer.degree)
            on_one_line[start : start + inner.degree] = g + start
            generators.append(on_one_line)
    return Group(generators)


def _on_grid(within: Permutation, across: Permutation) -> Permutation:
    return (across[:, None] * len(within) + within).ravel()


def induced_action(group: Group, orbits: Orbits) -> Group:
    """The action whose points are the subsets in `orbits`."""
    blocks = []
    for index in range(len(orbits)):
        subsets = np.sort(orbits.orbit(index))
        blocks.append(np.searchsorted(subsets, group.images(subsets)) + orbits.starts[index])
    return Group(np.hstack(blocks))
