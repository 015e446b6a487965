"""The ceilings of a catalog: `stored` reads and checks them, and `proving` makes new ones."""

from hppda_search.catalog.ceilings.proving import prove_ceiling
from hppda_search.catalog.ceilings.stored import SUBFOLDER, Ceiling, check_ceilings, stored_ceiling

__all__ = ["SUBFOLDER", "Ceiling", "check_ceilings", "prove_ceiling", "stored_ceiling"]
