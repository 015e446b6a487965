"""The `Recipe` that every family yields."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from designs.design import Design
from designs.parameters import DesignParameters

Block = tuple[int, ...]


@dataclass(frozen=True)
class Recipe:
    """A design that can be built, and the name of its construction.

    Attributes:
        parameters: The parameters of the design.
        family: The name of the construction.
        construct: Builds the design. Unlike `build_design`, it does not check it.

    Examples:
        >>> from designs import list_designs
        >>> [recipe] = list_designs(min_points=7, max_points=7, max_blocks=7, block_size=3)
        >>> print(recipe.parameters, recipe.construct().b)
        2-(7,3,1) 7
    """

    parameters: DesignParameters
    family: str
    construct: Callable[[], Design] = field(repr=False, compare=False)


def from_zero(v: int, blocks: Iterable[Iterable[int]]) -> Design:
    """The design whose blocks are given on the points 0..v-1."""
    return Design(v, ([point + 1 for point in block] for block in blocks))
