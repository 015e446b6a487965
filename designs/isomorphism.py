"""When two designs are the same, and the symmetries of one. Repeated blocks count.

Each mapping and generator is checked before it is returned. That there is no isomorphism, and that
a group is no larger, rests on BLISS.
"""

from collections.abc import Iterable
from typing import NamedTuple

from designs.design import Design
from designs.groups.symmetries import SetSystem, require_size
from designs.permutations import from_one
from designs.spec import as_design


class Automorphisms(NamedTuple):
    """An automorphism group, as it acts on the points or the users.

    Attributes:
        order: The number of its elements, as BLISS counts them.
        generators: Each lists the image of every point, from 1, and was checked.

    Examples:
        >>> automorphism_group(Design(3, [(1, 2), (2, 3)]))
        Automorphisms(order=2, generators=((3, 2, 1),))
    """

    order: int
    generators: tuple[tuple[int, ...], ...]


def automorphism_group(design: Design | str) -> Automorphisms:
    """The permutations of the points that map the blocks to themselves.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".

    Raises:
        LimitError: Past 1,024 points, or 5,000,000 cells of the incidence matrix.

    Examples:
        >>> automorphism_group("2-7-3-1").order
        168
    """
    system = _system(design)
    return Automorphisms(system.order, tuple(map(from_one, system.generators)))


def canonical_design(design: Design | str) -> Design:
    """The design, renamed and sorted so that isomorphic designs become equal.

    Another version of igraph may choose another form, so do not compare stored ones.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".

    Examples:
        >>> canonical_design(Design(3, [(1, 2)])) == canonical_design(Design(3, [(2, 3)]))
        True
    """
    system = _system(design)
    points = range(system.points)
    return Design(system.points, ([p + 1 for p in points if b >> p & 1] for b in system.form))


def find_isomorphism(first: Design | str, second: Design | str) -> tuple[int, ...] | None:
    """A renaming of the points that turns the blocks of one design into those of another.

    Args:
        first: A design, or a SPEC such as "3-8-4-1".
        second: Another.

    Returns:
        The image of each point of `first`, from 1; or None if the two are not isomorphic.

    Raises:
        LimitError: Past 1,024 points, or 5,000,000 cells of an incidence matrix.

    Examples:
        >>> find_isomorphism(Design(3, [(1,), (1, 2)]), Design(3, [(2, 3), (3,)]))
        (3, 2, 1)
    """
    images = _system(first).mapping_to(_system(second))
    return None if images is None else from_one(images)


def classify_designs(designs: Iterable[Design | str]) -> list[list[int]]:
    """Sort designs into isomorphism classes.

    Args:
        designs: Designs or SPECs.

    Returns:
        For each class, in the order of their first members, the positions of its designs from 1.

    Examples:
        >>> classify_designs([Design(3, [(1, 2)]), Design(3, [(1,)]), Design(3, [(2, 3)])])
        [[1, 3], [2]]
    """
    classes: dict[object, list[int]] = {}
    for position, system in enumerate(map(_system, designs), 1):
        classes.setdefault((system.points, system.form), []).append(position)
    return list(classes.values())


def _system(design: Design | str) -> SetSystem:
    design = as_design(design)
    require_size(design.v, len(set(design.blocks)))
    return SetSystem(design.v, design.masks())
