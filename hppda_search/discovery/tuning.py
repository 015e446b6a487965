"""The constants that steer the search. None of them decides what is stored, proved or printed.

They were set by hand, not tuned one by one. The portfolio's were judged together, on the time that
it takes from an empty catalog to near the reference scores of `tests/data/targets.tsv` (7 ≤ K ≤ 16,
3 ≤ K' ≤ 5, 32 to 256 rows) on two cores: `benchmarks/search.py` on every line.
The exact search's were judged on nothing but the optima in `tests/search`.

A *share* is a probability or a part of the time. *Operations* are rough counts of inner-loop steps,
which limit work without reading a clock, so that seeded trials repeat. Changing a value changes
what a seed finds.
"""

# The portfolio.
SLICE_SECONDS = 1.0  # How long a worker goes without hearing of the others' finds.

# The kind of each trial.
INHERITED_SHARE = 0.4  # Trials that start from a known array, not from a fresh group.
SMALL_GROUP_SHARE = 0.12
SMALL_GROUP_DOUBLINGS = (-5, -1)  # The range of log2(the greatest order / the row budget).
LARGE_GROUP_DOUBLINGS = (-1, 4)
METHOD_SHARES = {"unions": 1, "exchange": 1, "flips": 0.3}
SCREENING_SETS = 40  # The sets τ on which a candidate must look good before all are counted.
PLAIN_SCREENING_SETS = 8  # The same for a K' too great for the kernels.
TRIALS_PER_TARGET_SAMPLE = 100

# Designs and operations.
DESIGN_POINTS = 64  # Designs on up to this many points are tried, or on up to 2K.
NARROW_POINTS_PER_USER = 2  # A sweep offers such designs before it builds the wider ones.
SPARE_POINTS_OF_COMPLETE_DESIGNS = 2
STRENGTH_WORTH_PREFERRING = 5
TRANSPOSED_BLOCKS_PER_USER = 4
TRANSPOSED_RESIDUALS = 2

# Families.
USERS_WITHOUT_FAMILY_TRIALS = 16  # Up to here the sweep is all that the families get.
FAMILY_SHARE = 0.25  # Trials of the families, where there are groups too.
FAMILY_COLUMNS_PER_USER = 2.5
MOST_HALVINGS = 2
MOST_WEIGHTS = 4  # An array with up to so many row weights is also tried one weight at a time.
DRAWS_PER_FAMILY_TRIAL = 6
LISTED_SHARE = 0.3  # Draws from the listed arrays, not from the random families.

# Choosing columns.
AVOIDABLE_SETS_PER_NAT = 4  # Sets τ that a choice can avoid, per unit of log(the choices).
TARGET_SETS, TARGET_SETS_ACTIVE = 2048, 5  # The larger sample; halved for each K' past this.
MOST_COLUMN_TARGETS = 256
MISSED_COLUMN_TARGETS = 2
SWAPPED_SHARE = 0.25  # The share of K that swaps may make up after the greedy pass.
SWAP_OPERATIONS, OPERATIONS_PER_COLUMN = 5_000_000, 5000

# Groups. One uniform draw below each threshold in turn decides what an inherited start keeps.
LARGE_SUBGROUP_BELOW, ANY_SUBGROUP_BELOW, RECORDED_GROUP_BELOW = 0.35, 0.7, 0.85
DELETE_COLUMNS_FIRST_SHARE = 0.4
RECORDED_ORBIT_FACTOR = 4  # A recorded orbit may be this many times as long as its entry.
MOST_ROWS_FOR_AUTOMORPHISMS = 512  # Of a constructed array, whose group is worked out.
SPARE_COLUMNS_SHARE = 0.5
RICH_DEGREES = (12, 16, 24, 32)  # Where the Mathieu and the binary affine groups live.
RICH_DEGREE_SHARE = 0.2
LAST_SPARE_COLUMN_CHANCE = 0.45
CHEAP_SETS = 50_000  # Spare columns may raise the number of sets τ to this,
SETS_GROWTH = 3  # or by this factor.
GROUP_DRAWS = 4  # Draws for a group with few point orbits.

# Targets.
BROAD_SAMPLES = 6000
FULL_BUDGET_SHARE = 0.8
LEAST_BUDGET_USED = 0.6
WEIGHT_GAP = 0.9  # A row's mean weight stays this far below K.
MARGIN_RANGE = (-0.2, 1.4)  # How many standard deviations a target lies below the mean counts.
MARGIN_NOISE = 0.2
MEAN_FACTOR, MEAN_SLACK = 1.05, 0.15  # No level is asked for more than mean · factor + slack.
NEARBY_SAMPLES = 400
LEVEL_STEPS = (-1, 0, 0, 0, 0, 1)
STAR_STEP, STARS_PER_EXTRA_STEP = 2, 8
VARIANCE_PER_MEAN, LEAST_VARIANCE = 0.5, 0.05  # A model of a count in a good array.
HARDNESS_SLOPE = 1.7  # A logistic curve with this slope is close to the normal distribution.
WEIGHT_WINDOW = (0.02, 0.15)  # As a share of K.
WANTED_ROOM_EXPONENTS = (-2.7, -0.7)  # A target must win 10^x of the area above the limit.
EASIEST_TARGET_CHANCE = 0.25
TARGETS_PUT_TO_THE_CEILING = 12  # If it rules them all out, the trial runs only `unions`.

# One trial of the orbit search.
MOST_CONSTRAINTS = 2_000_000
MOST_WALKED_SETS, SAMPLED_SETS = 150_000, 4096  # Past the first, a trial sees only a sample of τ.
SYMMETRIC_SET_ELEMENTS, SYMMETRIC_SETS_PER_ELEMENT = 12, 24
NEARBY_ROWS_FACTOR = 1.25  # A start with more rows than the budget times this gets a broad target.
BROAD_TARGET_SHARE = 0.4
NEARBY_SETS = 1000
RANDOM_ROWS, RANDOM_ROW_SPREAD = 300, 0.8
SUBGROUPS_FOR_SHORT_ORBITS = 16
WEIGHT_NOISE = 0.25  # As a share of the degree.
NEIGHBOUR_ROWS = 60
POOL_ORBITS, POOL_VISITS = 400, 30_000
FIRST_CONSTRAINTS, LEAST_FIRST_SETS = 1024, 4
SETS_PER_TIGHTENING = 12
TIGHTENINGS = 4

# `unions`.
UNIONS_ORBITS_PER_BUDGET = 12  # It runs if this many orbits of median length fill the budget.
UNIONS_OPERATIONS = 12_000_000
OPERATIONS_PER_UNION = 400  # Of scoring one union, beside summing its counts.
STEM_LENGTHS = (2, 2, 2, 3, 3, 4)

# `exchange`. A *lack* is the share of the needed pattern counts that a choice misses.
EXCHANGE_OPERATIONS = 3_000_000
LONGER_EXCHANGE_LACK, LONGER_EXCHANGE_FACTOR = 0.02, 5
PROPOSED_LACK = 0.01
TABU_STEPS = 3
SINGLE_DROP_SHARE = 0.7
MOST_OVERHEAD = 2  # Of the random cost added to every orbit, which favours long ones.
OPERATIONS_PER_CONSTRAINT, OPERATIONS_PER_PICK = 32, 16

# `flips`.
FLIPS_LACK = 0.2  # It takes over from `exchange` below this lack.
FLIP_OPERATIONS = 1_500_000  # The work of a short search: a few milliseconds.
FLIP_LADDER = ((1, 16), (4, 6), (16, 2), (32, 0))  # Work, and the shortage that earns the next.
MOVES_COMPARED = 10
UPHILL_IN_256 = 2
STEPS_PER_SWITCH = 40
LEAST_FLIP_TABU, FLIP_TABU_CHOICES = 2, 3

# The exact search. Each share is of the time that is then left.
SOLVER_THREADS = 8  # With fewer, CP-SAT leaves out the strategies that prove these bounds.
KNOWN_ARRAYS_SHARE = 0.25
EXACT_DESIGN_ROWS = 256
MOST_STACKED_ROWS = 20_000
WEIGHT_MODEL_SECONDS = 2.0
DESCENT_SHARE = 0.25
FAILURES_BEFORE_PROOF = 12
FEWER_USERS_SHARE = 0.5
TRIMMING_SECONDS = 0.5
SETTLING_SECONDS = 2.0  # A P is saved once it has been the best for so long.

# Its descent. An *effort* is a multiple of FLIP_OPERATIONS.
MOST_DESCENT_STATE = 8_000_000
FIRST_ATTEMPTS, FIRST_EFFORT = 30, 4
FIRST_STARS_RANGE = (0.8, 1.1)  # As a factor of B's own density.
DENSITY_PRIOR = 0.1  # Keeps the density away from 0 and 1.
ROWS_GROWTH = 1.5
LONGEST_STEP_DIVISOR = 10  # A step takes up to a tenth off the objective.
DESCENT_EFFORT_STEP, MOST_DESCENT_EFFORT = 2, 100
TRIMMING_EFFORT = 8

# Completing a pattern of stars.
COMPLETION_SHARE, MOST_COMPLETION_SECONDS = 1 / 3, 10.0
SYMBOL_LISTING_SHARE = 0.5
MOST_SYMBOL_KINDS = 30_000
