"""The README's table: our lowest rate beside the lowest published one, at equal subpacketization.

Either side may share memory between two points whose pieces add up to no more than the budget. The
published side gets our turns and layers, and `grouped`, which is Reed-Muller placement in turns.
"""

from fractions import Fraction
from itertools import product

from hppda_search import evaluate
from hppda_search.arrays.families.rivals import family_points, unbuilt_points
from hppda_search.schemes.registry import FAMILIES

# K, K', M/N and the total subpacketization.
CASES = (
    (32, 16, "1/2", 10),
    (24, 12, "1/2", 32),
    (54, 27, "17/27", 27),
    (20, 15, "2/7", 56),
    (24, 24, "27/64", 64),
)


def lowest(points, memory, budget):
    """The least rate, and its name, from one point or two. A point is (name, Z, D, S)."""
    fewest = {}
    for name, z, d, s in sorted(points, key=lambda at: at[3]):
        fewest.setdefault((z, d), (s, name))
    exact = {(Fraction(z, d), Fraction(s, d), d): name for (z, d), (s, name) in fewest.items()}
    left = [at for at in exact if at[0] <= memory and at[2] <= budget]
    found = [(at[1], at[2], exact[at]) for at in left]
    for low, high in product(left, [at for at in exact if at[0] > memory]):
        if low[2] + high[2] <= budget:
            rate = low[1] + (high[1] - low[1]) * (memory - low[0]) / (high[0] - low[0])
            names = dict.fromkeys(filter(None, (exact[low], exact[high])))
            found.append((rate, low[2] + high[2], " and ".join(names)))
    rate, _, name = min(found)
    return f"{float(rate):.2f} ({name})"


def line(users, active, share, budget):
    memory, table = Fraction(share), evaluate(users, active, users, max_pieces=budget)._all_points()
    published, ours = [("", 0, 1, active), ("", 1, 1, 0)], []
    for name in table.points:
        side = ours if FAMILIES[name].status == "ours" and name != "grouped" else published
        side += [(f"`{name}`", *at[:3]) for at in table.points_at(name, memory) if not at.formula]
    for each in (*family_points(users, budget), *unbuilt_points(users, budget)):
        published.append(("`pda`", each.stars, each.pieces, each.symbols))
    rates = lowest(published, memory, budget), lowest(published + ours, memory, budget)
    return f"| {users}, {active} | {share} | {budget} | {rates[0]} | {rates[1]} |"


if __name__ == "__main__":
    for case in CASES:
        print(line(*case))
