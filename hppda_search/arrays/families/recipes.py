"""Building a PDA from a recipe: a family with its parameters, and then operations.

A recipe is text, such as "subsets m=5 a=2 b=2; conjugate SFK; drop-stars", so that a record's
provenance can be given to `build pda` as it stands.
"""

import inspect
import re
from collections.abc import Mapping, Sequence

from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry
from hppda_search.arrays.families.operations import conjugate, layers, product
from hppda_search.arrays.families.published import FAMILIES
from hppda_search.arrays.families.rivals import family_name, family_source
from hppda_search.arrays.families.triples import Triples
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.verify import require_valid

DROP_STARS = "drop-stars"
_STEPS = f"conjugate FKS, times FAMILY NAME=VALUE ..., users K, layers K PARTS, {DROP_STARS}"


def build_pda(
    source: str | PDA | Entry | HoldsEntry,
    *,
    then: str | Sequence[str] = (),
    **parameters: int | str | Sequence[int],
) -> Entry:
    """An ordinary PDA of a published family, or one made from your own, as an entry with K' = K.

    The families are "subsets", "orthogonal", "flexible" and "packing". Their constructions are
    recalled, not read in the papers. The result is not verified.

    Args:
        source: The name of a family, a whole recipe from a record's provenance, or a PDA.
        then: Operations, in order. "conjugate FKS" makes the old F, K and S the new K, F and S,
            and so for any order of the letters. "times FAMILY NAME=VALUE …" is a product.
            "users K" deletes or repeats columns, and "layers K PARTS" repeats them with each file
            cut into parts. "drop-stars" removes the useless stars, which takes an MDS code and
            gives an `AdaptiveHpPDA`.
        **parameters: Those of the family.

    Examples:
        >>> print(build_pda("subsets", m=4, a=1, b=2).parameters)
        (4,4,6,6,3,3,4)
        >>> print(build_pda("orthogonal", q=2, m=5, parity=1, then="conjugate FSK").parameters)
        (16,16,16,16,11,11,10)
    """
    steps = [then] if isinstance(then, str) else list(then)
    if isinstance(source, str):
        steps = recipe_text(source, parameters, steps).split("; ")
        array = from_recipe("; ".join(steps))
    elif parameters:
        raise InputError(f"{', '.join(parameters)}: only a family takes parameters")
    else:
        array = _after(_checked(source), steps)
    return array.entry() if DROP_STARS in steps else HpPDA.from_pda(array.pda())


def recipe_text(start: str, parameters: Mapping[str, object], then: Sequence[str]) -> str:
    """The recipe for the arguments of `build_pda`."""
    settings = (
        f"{name}={','.join(map(str, value)) if isinstance(value, list | tuple) else value}"
        for name, value in parameters.items()
    )
    first, *steps = ";".join([start, *then]).split(";")
    return "; ".join(" ".join(step.split()) for step in [" ".join([first, *settings]), *steps])


def provenance_of(recipe: str) -> dict[str, str]:
    """The provenance of a record that a recipe has built."""
    name = family_name(recipe)
    source = f"recalled from {family_source(name)}"
    return {"method": "family", "family": name, "source": source, "recipe": recipe}


def from_recipe(recipe: str) -> Triples:
    """The cells of the PDA that a recipe describes."""
    first, *steps = recipe.split("; ")
    return _after(_member(*first.split(" ")), steps)


def _after(array: Triples, steps: Sequence[str]) -> Triples:
    for step in steps:
        match step.split():
            case ["conjugate", order]:
                array = conjugate(array, order)
            case ["times", family, *settings, "conjugate", order]:
                array = product(array, conjugate(_member(family, *settings), order))
            case ["times", family, *settings]:
                array = product(array, _member(family, *settings))
            case ["users", users]:
                array = layers(array, _number(users, "K"))
            case ["layers", users, parts]:
                array = layers(array, _number(users, "K"), _number(parts, "PARTS"))
            case _ if step != DROP_STARS:
                raise InputError(f"{step!r:.60} is no operation; they are: {_STEPS}")
    return array


def _member(family: str, *settings: str) -> Triples:
    if family not in FAMILIES:
        raise InputError(f"{family!r:.40} is no family of PDAs; use {', '.join(FAMILIES)}")
    signature = inspect.signature(FAMILIES[family])
    values: dict[str, object] = {}
    for name, _, value in (setting.partition("=") for setting in settings):
        if name in values:
            raise InputError(f"{name} is set twice")
        listed = name in signature.parameters and signature.parameters[name].annotation is not int
        numbers = tuple(_number(each, name) for each in (value.split(",") if listed else [value]))
        values[name] = numbers if listed else numbers[0]
    try:
        signature.bind(**values)
    except TypeError as error:
        names = ", ".join(signature.parameters)
        raise InputError(f"the parameters of {family} are {names}; {error}") from None
    return Triples.named(FAMILIES[family](**values))


def _number(text: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,3}|1000", text):
        raise InputError(f"{name:.40} needs a whole number up to 1000, not {text!r:.40}")
    return int(text)


def _checked(source: PDA | Entry | HoldsEntry) -> Triples:
    """The cells of a caller's array, which the operations would turn into nonsense if C3 failed."""
    if isinstance(source, PDA):
        if defect := source.defect():
            raise RefutedError(f"not a PDA: {defect}")
        return Triples.of(source)
    entry = as_entry(source)
    if entry.parameters.K != entry.parameters.K_prime:
        raise InputError(f"{entry.id} has K' < K, and the operations need an ordinary PDA")
    require_valid(entry)
    return Triples.of(entry)
