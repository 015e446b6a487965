"""Every family of schemes. The evaluator, the plots, the site and the commands know no other."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

from designs.support.errors import InputError
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.schemes.family import Family, Tag
from hppda_search.schemes.scheme import Scheme

# Each is a file in `families/` that defines `FAMILY`. Where two reach a point with equally many
# pieces, the first gets the credit, so published families stand before ours where they overlap.
_FILES = (
    "baseline",
    "mt",
    "improved_mt",
    "rr",
    "improved_rr",
    "crr",
    "reed_muller",
    "partition",
    "cltw",
    "pda",
    "pruned",
    "adaptive",
    "grouped",
    "spinor",
    "pure_spinor",
    "exterior",
    "minuscule",
    "product",
    "gomez_vilardebo",
    "tian_chen",
)
FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (import_module(f"{__package__}.families.{name}").FAMILY for name in _FILES)
}


class SchemeFamily(NamedTuple):
    """A family of schemes, as `list_schemes` describes it.

    Attributes:
        name: Its name in every command and table.
        summary: What it is, in a few words.
        source: Who published it, or that it is ours.
        status: "published" if its source was read, "recalled" if it is published but known here
            from memory or at second hand, or "ours".
        parameters: The meaning of each parameter that `build_scheme` takes.
        runs: False for a formula alone.

    Examples:
        >>> list_schemes()[0].parameters
        {'t': 'each piece is stored by t users'}
    """

    name: str
    summary: str
    source: str
    status: str
    parameters: dict[str, str]
    runs: bool


def list_schemes() -> list[SchemeFamily]:
    """Every family of schemes, with its source and its parameters.

    Examples:
        >>> [family.name for family in list_schemes() if not family.runs]
        ['gomez-vilardebo', 'tian-chen']
    """
    return [
        SchemeFamily(
            *(family.name, family.summary, family.source, family.status),
            {each.name: each.meaning for each in family.parameters},
            family.build is not None,
        )
        for family in FAMILIES.values()
    ]


def tagged(tag: Tag) -> tuple[str, ...]:
    """The names of the families with a tag."""
    return tuple(name for name, family in FAMILIES.items() if tag in family.tags)


def family_named(name: str) -> Family:
    """The family, or an error that lists them all."""
    if name not in FAMILIES:
        raise InputError(f"no scheme is named {name!r:.40}; use {', '.join(FAMILIES)}")
    return FAMILIES[name]


def build_scheme(
    name: str,
    system: Sequence[int] | None = None,
    *,
    entry: Entry | HoldsEntry | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Scheme:
    """A scheme of any family, ready for `verify_scheme`, `place` and `simulate`.

    Args:
        name: A name from `list_schemes`.
        system: (K, K'); by default, those of `entry`. An entry serves a smaller K, and any K':
            more active users than its own take turns.
        entry: The HpPDA or record, for a family that runs on one. It is verified first.
        progress: Show the progress of that check on standard error.
        **parameters: The family's own, which `list_schemes` explains.

    Raises:
        LimitError: If the scheme is too large to run.
        RefutedError: If the arrays are not an HpPDA.

    Examples:
        >>> build_scheme("partition", (29, 24), q=2, m=6)
        <partition for (29,24): M/N 1/2, R 5/2>
    """
    arrays = None if entry is None else as_entry(entry)
    return family_named(name)._scheme(system, parameters, arrays, progress)


def mds_scheme(
    hppda: Entry | HoldsEntry,
    name: str = "crr",
    *,
    dimension: int | None = None,
    min_stars: int = 0,
    system: tuple[int, int] | None = None,
    progress: bool = False,
) -> Scheme:
    """`build_scheme` for an HpPDA of either kind.

    Args:
        hppda: An HpPDA or a record. It is verified first.
        name: `crr`, `rr`, `improved-rr` or `pruned`. The two `rr` schemes need Z < F'. An adaptive
            HpPDA runs only `crr`, which is then named `adaptive`.
        dimension: D, the pieces of a file. `pruned` needs it, and the others take none.
        min_stars: Use only the rows of B with at least so many stars.
        system: (K, K'), if not the HpPDA's own.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import build_man
        >>> mds_scheme(build_man(9, 4, 2), system=(8, 8))
        <crr for (8,8): M/N 8/11, R 8/11>
    """
    sized = {} if dimension is None else {"dimension": dimension}
    return build_scheme(name, system, entry=hppda, progress=progress, min_stars=min_stars, **sized)
