"""The names of the curves, and what each means. Tables, legends and pages all take them here."""

from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.schemes.registry import FAMILIES, tagged

BEST, MIXED, MIXED_MDS = "best", "mixed", "mixed-mds"
NAMES = (*FAMILIES, BEST, *BOUNDS)
GLOSSARY = {
    **{name: family.summary for name, family in FAMILIES.items()},
    BEST: "the lowest of the schemes listed",
    **{name: meaning for name, (_, meaning) in BOUNDS.items()},
    MIXED: "two schemes share each file",
    MIXED_MDS: "two MDS schemes share each file",
}
EARLIER = tagged("earlier")
"""The five schemes that the paper compares its own with."""
