"""The constants of the adaptive search. They steer it, and never decide what is stored.

Unless a line says otherwise, they were set by hand and tried on the lines of
`benchmarks/adaptive.py`; none comes from a systematic sweep.
"""

# One delivery: exchanging whole symbols. Worth is in thousandths of a row.
CELL_WORTH = 1000
NEED_BONUS = 200  # For a row that a user still lacks.
BALANCE_BONUS = 10  # For each row that a user lacks, while the first delivery is built.
PRESSURE_STEP = 5
PRESSURE_MEMORY = 64  # Steps after which an eighth of the pressure is forgotten.
NOISE = 100
SAMPLED_SETS = 60  # Of each size. 500 gave no fewer symbols in the same time.
SET_TENURE = 5
MAX_FULL_SETS = 80_000
MAX_WORDS = 16

# One delivery: moving single cells.
CELL_TENURE = 10
UPHILL_ODDS = 200  # One in so many moves that evict two or more cells is made.

# The steps in one unit of effort, which takes about 3 ms with 64 rows.
SET_STEPS = 300
CELL_STEPS = 2000
TIGHT = 0.8  # Where L is below this share of F - Z, moving cells gained nothing.

# The efforts of `find_delivery`, and its time for CP-SAT.
DELIVERY_EFFORTS = (3, 9, 27)
EXACT_SECONDS = 30.0
TIGHTENING_SECONDS = 10.0  # For each entry of a search with the engine `cpsat`.

# Screening.
FIRST_SETS = 3
SCREENED_SETS = 12
STABILISER_SAMPLES = 3
NEAR_ENVELOPE = 1.02  # An array whose rate is further above the envelope is dropped at once.
OPTIMISM = 0.05  # The greedy estimate is usually within 4% of S, but was seen 11% over it.
TIGHT_OPTIMISM = 0.02  # The search beats it by more at L = F - Z.
TIGHT_POWER = 8  # How fast that fades for smaller L.
ROUNDING_SLACK = 0.25  # Of a symbol.
FEW_GENERATORS_FROM = 30_000  # With so many sets τ, fewer generators repay finding them.

# Proving. Eight times this effort saved one or two symbols on 6 of 20 finds, and none on the rest.
PROOF_EFFORTS = (1, 3, 9)  # What a τ gets before S is raised for it.
THOROUGH_EFFORTS = (1, 3, 9, 27, 27)  # The same for a given P.
NEAR_MISS = 1.1  # A delivery this far above the goal gets no more effort.
TRUST_IN_SURPRISE = 0.6  # How much of an estimate's error is expected again at a nearby L.
NEARBY_L = 0.2
NEARBY_L_OF_ONE_ARRAY = 0.02  # A P that the user gives is tried at nearly every L.
LEAST_GAIN_OF_ONE_ARRAY = 5e-5  # One P has so few entries that small gains can be kept.
LEAST_GAIN = 3e-4  # Of the score. A smaller find is not worth a file.
PRICE_PER_CELL = 4e-8  # The score that a stored cell must win: about 0.003 for 100 KB.

# The rhythm of a search.
TRIALS_PER_ROUND = 60
PROBE_COST = 0.1  # A probe counts as this share of a proof.
PROOFS_PER_ROUND = 2
SECOND_LOOKS = 0.3  # The chance that a round ends with a thorough look at one parent.
PROOFS_AT_THE_END = 8

# Choosing P.
SOURCE_SHARES = {"orbits": 3.0, "known": 1.0, "mutant": 4.0}
COLUMN_SHARES = {"same": 0.7, "divisor": 0.2, "more": 0.1}
FEWER_REPEATS = 0.7  # This and the next are the chances of geometric distributions.
FEWER_SPARES = 0.4
SPARE_COLUMNS = 8  # A design with more loses too much of its group.
ARRAYS_PER_DRAW = 4

# Unions of orbits.
ARRAYS_PER_GROUP = 8
USUAL_ORBITS = 300
GROUP_DOUBLINGS = (-1.5, 3)
MAX_GROUP_ORDER = 3000
SEED_SUBGROUPS = 6
ORBITS_PER_GROUP = 60
VISITS_PER_ROW = 100
DENSITY_SHAPE = (2, 4)  # A beta distribution: most of the score lies where caches are small.
ANY_DENSITY = 0.3
SLACK = 0.1  # Differences in density that hardly count.

# Mutants.
MEMORY_RANGES = 24
PARENT_DRIFT = 0.005  # A slightly worse array may replace a parent.
RATIO_PER_PRICE = 5
SUBGROUP_SHARES = {"large": 0.5, "random": 0.35, "whole": 0.15}
NEARBY_ROWS = 24
ONLY_DROP = 0.1
