"""The names of the curves, and what each means. Tables, legends and pages all take them here."""

from hppda_search.evaluation.bounds import BOUNDS, CONVERSES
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


def meaning(name: str) -> str:
    """What a curve is. A name that is not in the glossary is that of a user's own points."""
    return GLOSSARY.get(name, "your own points")


def marked(name: str) -> str:
    """A name that stands without its meaning, marked if its formula was never checked."""
    return f"{name} (recalled)" if name == CONVERSES[-1] else name


EARLIER = tagged("earlier")
"""The five schemes that the paper compares its own with."""
