"""The ceilings of a catalog: reading them (`stored`), `proving` new ones, and their `audit`."""

from hppda_search.catalog.ceilings.audit import check_ceilings
from hppda_search.catalog.ceilings.proving import prove_ceiling
from hppda_search.catalog.ceilings.stored import SUBFOLDER, Ceiling, stored_ceiling

__all__ = ["SUBFOLDER", "Ceiling", "check_ceilings", "prove_ceiling", "stored_ceiling"]
