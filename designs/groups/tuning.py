"""The constants of the heuristics that draw groups and search orbits for a design.

All were set by hand, not tuned: no measurement of another value is on record. They decide only
what is tried and how soon; whatever is found is checked. Changing one changes what a seed gives.
`benchmarks/search.py` shows what a change to the supply of groups does to the search for arrays.

A range is (least, one past the greatest).
"""

# Random elements and subgroups (group.py)
PRODUCT_SLOTS = 6  # The least number of elements that product replacement mixes.
WARM_UP_STEPS = 24  # The mixing steps before the first element, besides those for each slot.
STEPS_PER_ELEMENT = 2
GENERATOR_COUNTS = (1, 1, 2, 2, 2, 3)  # A random subgroup draws its count from these.
MAX_EXPONENT = 120  # The greatest exponent of a random power.

# The named groups (classical.py)
MAX_SYMMETRIC_DEGREE = 8  # Past it, random elements rarely generate a useful proper subgroup.
MATHIEU_GENERATORS = 4  # Seeded elements of a point stabiliser. They must generate all of it.

# Stabilisers (orbits.py)
STABILISER_GENERATORS = 4

# Orbits on subsets (orbits.py). These are defaults, for callers with no budget of their own.
MAX_ORBITS = 10_000
MAX_VISITS = 80_000
SYMMETRIC_SUBGROUPS = 24
SUBSETS_PER_SUBGROUP = 64  # Unions of one subgroup's point orbits: all, or a sample of so many.

# The way down from an ambient group (supply.py)
MAX_ORDER = 2000  # The order aimed for by default.
KEEP_LARGE_CHANCE = 0.1
KEEP_LARGE_GENERATORS = 3
DESCENT_STEPS = 6
NEAR_ORDER_FACTOR = 8  # A subgroup within this factor of the order asked for is taken.
ACCEPT_SMALL_CHANCE = 0.3  # The chance that a smaller subgroup is taken.
GROWTH_TRIES = 12
ORDER_PROBES = 3  # Random subsets whose orbits estimate a group's order.
STABILISER_CHANCE = 0.6  # The chance of stepping down to a stabiliser, not to random generators.
STABILISER_SUBGROUPS = 2  # The point orbits of so many subgroups give the subsets to stabilise.
STABILISER_ORBITS = 6
STABILISER_MAX_INDEX = 800
STABILISER_VISITS = 8 * STABILISER_MAX_INDEX
LARGE_GENERATOR_RANGE = (2, 4)

# The kind of ambient group (supply.py). One draw from [0, 1) takes the first kind that it is below
# and that the degree allows; past them all, the group is classical.
FIXED_POINTS_BELOW = 0.14
DIRECT_SUM_BELOW = 0.18
INDUCED_BELOW = 0.34
PRODUCT_BELOW = 0.6
PRODUCT_BELOW_IF_FEW_CLASSICAL = 0.9  # For a degree with a single classical group.
FIXED_POINTS_MIN_DEGREE = 5
DIRECT_SUM_MIN_DEGREE = 6
INDUCED_MIN_DEGREE = 6
ONE_FIXED_POINT_CHANCE = 0.7  # Otherwise two points are fixed.
WREATH_CHANCE = 0.55  # Otherwise the product is direct.
CYCLIC_FACTOR_CHANCE = 0.25

# Induced actions (supply.py)
MATHIEU_CHANCE = 0.4
MATHIEU_DEGREES = (12, 24)
SOURCE_DEGREE_RANGE = (4, 17)
INDUCED_TRIES = 5
INDUCED_SUBGROUPS = 3
INDUCED_ORBITS = 40
INDUCED_VISITS = 2000
INDUCED_DRAWS = 3  # The longest of so many random orbits that fit is taken.
INDUCED_MAX_PARTS = 3
INDUCED_MAX_FIXED = 2

# The search for a design (kramer_mesner.py). Rows are orbits of t-subsets, and columns of blocks.
FIRST_MAX_ROWS = 12
ROUNDS_PER_EXTRA_ROW = 5
MAX_ROWS = 200
MAX_COLUMNS = 4000
MAX_MATRIX_WORK = 4_000_000
MIN_GROUP_ORDER = 3
MAX_GROUP_ORDER = 20_000
ORDER_DOUBLING_RANGE = (1, 7)  # From the least order that could give few enough rows.
MAX_LISTED_SUBSETS = 1_000_000  # Past this, only short orbits of blocks are sampled.
SAMPLED_SUBGROUPS = 60  # That sample comes from the point orbits of so many subgroups.
SOLVER_EFFORT = 0.1  # CP-SAT's deterministic time for one group.
