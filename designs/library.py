"""Designs by their parameters. There are three answers: built, impossible, and unknown."""

from decimal import Decimal

from designs.check import check_design, repeated_blocks
from designs.coverage import can_check
from designs.design import Design
from designs.families import regular
from designs.families.recipe import Recipe
from designs.parameters import DesignParameters, parse_spec
from designs.recipes import find_recipe, recipes_on
from designs.support.errors import InputError, LimitError, RefutedError, UndecidedError

MAX_BLOCKS = 1_000_000
MAX_INCIDENCES = 10_000_000
MAX_LISTED_POINTS = 1024
DEFAULT_SECONDS = 30.0


def build_design(
    spec: str | DesignParameters, *, seconds: float = DEFAULT_SECONDS, seed: int = 0
) -> Design:
    """A simple design with these parameters, checked, with its blocks in increasing order.

    Args:
        spec: The parameters, or a SPEC such as "3-8-4-1".
        seconds: If no family gives the design, an orbit search runs this long. 0 leaves it out.
        seed: The seed of that search.

    Raises:
        RefutedError: If a theorem rules the design out.
        UndecidedError: If it is neither found nor ruled out.
        LimitError: If it is too large.

    Examples:
        >>> design = build_design("3-8-4-1")
        >>> design.name, design.b, design.blocks[0]
        ('3-(8,4,1)', 14, (1, 2, 3, 4))
    """
    wanted = parse_spec(spec) if isinstance(spec, str) else spec
    if not seconds >= 0:
        raise InputError(f"seconds must be 0 or more, not {seconds}")
    if seed < 0:
        raise InputError(f"seed must be 0 or more, not {seed}")
    if reason := wanted.obstruction():
        raise RefutedError(f"no simple {wanted} design exists; {reason}")
    if excess := _excess(wanted):
        raise LimitError(f"{wanted} is too large: {excess}")
    if recipe := find_recipe(wanted):
        return _checked(recipe.construct(), wanted)
    if not seconds:
        raise UndecidedError(f"no family here gives {wanted}, and no time was given to search")
    from designs.kramer_mesner import search_design

    return _checked(search_design(wanted, seconds, seed), wanted)


def list_designs(
    *,
    min_points: int = 2,
    max_points: int = 32,
    max_blocks: int | None = None,
    min_strength: int = 2,
    block_size: int | None = None,
) -> list[Recipe]:
    """What `build_design` gives without a search, by v, k and b. Nothing is built.

    A design is listed once, at the greatest strength that its construction promises. Of the
    1-designs only the complete ones are listed.

    Args:
        min_points: The least v.
        max_points: The greatest v, up to 1024.
        max_blocks: The greatest b, if any.
        min_strength: The least t.
        block_size: The only k to list; by default, all.

    Examples:
        >>> recipes = list_designs(min_points=7, max_points=7, max_blocks=7)
        >>> [str(recipe.parameters) for recipe in recipes]
        ['2-(7,3,1)', '2-(7,4,2)', '6-(7,6,1)']
    """
    if max_points > MAX_LISTED_POINTS:
        raise LimitError(f"designs are listed up to {MAX_LISTED_POINTS} points, not {max_points}")
    listed = [
        recipe
        for v in range(max(min_points, 2), max_points + 1)
        for recipe in (*recipes_on(v), *_complete_designs(v))
        if recipe.parameters.t >= min_strength
        and block_size in (None, recipe.parameters.k)
        and (max_blocks is None or recipe.parameters.b <= max_blocks)
        and not _excess(recipe.parameters)
    ]
    return sorted(listed, key=lambda r: (r.parameters.v, r.parameters.k, r.parameters.b))


def _complete_designs(v: int) -> list[Recipe]:
    few = MAX_BLOCKS.bit_length()  # C(v,k) ≥ 2^min(k, v-k).
    return [regular.complete_recipe(v, k) for k in range(1, v) if min(k, v - k) < few]


def _excess(p: DesignParameters) -> str | None:
    b = p.b
    if b > MAX_BLOCKS:
        count = f"{b:,}" if b < 10**12 else f"about {Decimal(b):.3g}"
        return f"it has {count} blocks, and the limit is {MAX_BLOCKS:,}"
    if b * p.k > MAX_INCIDENCES:
        return f"its blocks hold {b * p.k:,} points in all, and the limit is {MAX_INCIDENCES:,}"
    if p.lam != p.complete_lambda and not can_check(p.v, b, p.k, p.t):
        return f"checking C({p.v},{p.t}) subsets against {b:,} blocks is past the limit"
    return None


def _checked(design: Design, wanted: DesignParameters) -> Design:
    outcome = check_design(design, wanted.t)
    if (design.v, design.k, outcome.lam) != (wanted.v, wanted.k, wanted.lam):
        raise AssertionError(f"the construction of {wanted} is faulty: {outcome}")
    if repeated_blocks(design):
        raise AssertionError(f"the construction of {wanted} repeats a block")
    return Design(design.v, sorted(design.blocks), str(wanted))
