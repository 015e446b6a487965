"""The constants of the search for ordinary PDAs. They steer it, and never decide what is stored.

They were chosen from how often some thousands of runs with 64 rows and K from 18 to 50 beat
the families. A ratio is that of a rate to the envelope's at the same memory.
"""

from math import inf

TRIAL_SHARES = {"metacyclic": 2.0, "subgroup": 4.0, "good group": 1.0, "parent": 2.0, "arrays": 0.5}

# Groups. Their orders lie so many doublings above the square root of the number of cells.
NEW_DOUBLINGS = (-0.2, 2.2)
PARENT_DOUBLINGS = (-1.8, 1.7)
GOOD_GROUP = 1.04  # A group that has come within this ratio is tried again.
GOOD_GROUPS = 12

# Actions and first stars.
ACTIONS = 3
SPARE_USERS = 4
NO_SPARE = 0.6  # The chance of a geometric distribution.
ROW_ORBITS = 3
LEAST_ROWS = (0.4, 0.9)  # Of the budget.
MEMORY_POWERS = (0.26, 0.56)  # M/N starts at K to the minus such a power: coding gains of 3 to 7.
MORE_ROWS = 0.5  # The chance that a parent gets empty rows up to the budget.

# Annealing. Each stage has the ratio that is needed to enter it, and its work.
STAGES = ((inf, 200_000), (1.25, 600_000), (1.10, 2_000_000), (1.02, 6_000_000))

# Parents.
PARENT_WITHIN = 1.12
MOST_MEMORY = 0.55
MEMORY_RANGES = 20
PARENTS = 3  # In each range.

# Operations and finds.
FIND_WITHIN = 0.999
MOST_PARTS = 4
POLISH_WITHIN = 1.01
LEAST_GAIN = 2e-5  # Of the score.

# The trials of the adaptive search.
PROOF_SHARE = 0.12  # Of the proofs that it would try.
DESIGNS_PER_TRIAL = 8
MOST_STARS_IN_A_ROW = 16  # With more, its list of the sets that one symbol can serve overflows.
