"""The public forms of the checks and operations, which also take a SPEC.

Building the design of a SPEC uses `check` and `operations`, so those cannot take one themselves.
"""

from designs import check, operations
from designs.check import DesignCheck, Strength
from designs.design import Design
from designs.spec import as_design


def check_design(design: Design | str, t: int) -> DesignCheck:
    """Check that blocks have one size and that every t points lie in the same number λ ≥ 1.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".
        t: The strength to check, from 1 to v.

    Returns:
        An outcome that is true for a t-design, with `lam`, and otherwise has a `reason`.

    Examples:
        >>> check_design("2-7-3-1", 2).lam
        1
        >>> check_design(Design(4, [(1, 2), (3, 4)]), 2).reason
        '{1,3} lies in no block, but {1,2} in 1; 4 of the 6 subsets of size 2 lie in no block'
    """
    return check.check_design(as_design(design), t)


def greatest_strength(design: Design | str) -> Strength:
    """The greatest t for which the blocks form a t-design, with its λ; t = 0 if there is none.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".

    Examples:
        >>> greatest_strength(Design(4, [(1, 2), (3, 4)]))
        Strength(t=1, lam=1)
    """
    return check.greatest_strength(as_design(design))


def derived_design(design: Design | str, point: int | None = None) -> Design:
    """The blocks through a point, without it. A t-(v,k,λ) design gives a (t-1)-(v-1,k-1,λ) one.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".
        point: The point to delete; by default the last. Later points move down.

    Examples:
        >>> derived_design(Design(3, [(1, 2), (1, 3), (2, 3)]), 1).blocks
        ((1,), (2,))
    """
    return operations.without_point(as_design(design), point, through=True)


def residual_design(design: Design | str, point: int | None = None) -> Design:
    """The blocks that miss a point. A t-(v,k,λ) design gives a (t-1)-(v-1,k,λ_{t-1}-λ) one.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".
        point: The point to delete; by default the last. Later points move down.

    Examples:
        >>> greatest_strength(residual_design("3-8-4-1"))
        Strength(t=2, lam=2)
    """
    return operations.without_point(as_design(design), point, through=False)


def complementary_design(design: Design | str) -> Design:
    """Each block replaced by the points outside it. This keeps the strength if v - k ≥ t.

    Args:
        design: A design, or a SPEC such as "3-8-4-1".

    Examples:
        >>> complementary_design(Design(4, [(1, 2), (1, 3)])).blocks
        ((3, 4), (2, 4))
    """
    return operations.complementary_design(as_design(design))


def supplementary_design(design: Design | str) -> Design:
    """The k-subsets that are not blocks. This keeps the strength of a simple design.

    Args:
        design: A design whose blocks have one size k, or a SPEC such as "3-8-4-1".

    Raises:
        LimitError: If there are more than 2,000,000 k-subsets.

    Examples:
        >>> supplementary_design("2-7-3-1").b
        28
    """
    return operations.supplementary_design(as_design(design))
