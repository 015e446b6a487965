"""A family of schemes: its name and source, its exact points, and how one of them is built."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from designs.support.errors import InputError
from hppda_search.arrays.constructions import require_users
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.hppda import require_system
from hppda_search.schemes.points import SchemePoint
from hppda_search.schemes.scheme import Recipe, Scheme, require_matrices

if TYPE_CHECKING:
    from hppda_search.schemes.fitted import FittedArray

Tag = Literal["earlier", "mds", "entry", "few-files", "any-memory"]
"""How the rest of the program picks families.

- earlier: one of the five schemes that the paper compares itself with.
- mds: its placement is an MDS code or none, as in the paper.
- entry: it runs on an HpPDA, which `build` takes as `entry`, with `progress` for its check.
- few-files: it has points only when N ≤ K'.
- any-memory: it has further points that just fit the memory of a `Setting`.
"""

_REQUIRED = object()
_NUMBER = r"\s*[0-9]{1,18}\s*"


@dataclass(frozen=True)
class Setting:
    """The system that a family is asked about, and the HpPDAs that it may use.

    Attributes:
        max_pieces: Points with more pieces are dropped later, so a family may skip them.
        arrays: The HpPDAs with one B for these K' users, the preferred ones first.
        others: The adaptive HpPDAs, and the entries for fewer than K' active users.
        classic: Whether only HpPDAs with Z < F' and a_0 = 0 count, as in the paper.
        memory: The M/N that advice is wanted for. A family may add points that just fit it.
        unproved: Families add their names here if a longer search might lower their points.
    """

    users: int
    active: int
    files: int
    max_pieces: int | None = None
    arrays: Sequence[FittedArray] = ()
    others: Sequence[FittedArray] = ()
    classic: bool = False
    memory: Fraction | None = None
    unproved: set[str] = field(default_factory=set)

    @property
    def demanded(self) -> int:
        """The most files that are asked for at once, which is the rate without caches."""
        return min(self.files, self.active)

    def most_parts(self, pieces: int) -> int | None:
        """How many parts of so many pieces fit the piece budget."""
        return self.max_pieces and self.max_pieces // pieces


class Parameter(NamedTuple):
    """A value that names one member of a family: an int, a bool, a tuple of ints, or a str."""

    name: str
    meaning: str
    default: Any = _REQUIRED
    kind: type = int

    @property
    def required(self) -> bool:
        """Whether it has no default."""
        return self.default is _REQUIRED

    def read(self, value: Any) -> Any:
        """A value from Python, from JSON or from the command line, as its kind."""
        text = value_text(value).strip()
        if self.kind is bool and text.lower() in ("1", "true", "yes", "0", "false", "no"):
            return text.lower() in ("1", "true", "yes")
        if self.kind is int and re.fullmatch(_NUMBER, text):
            return int(text)
        if self.kind is tuple and re.fullmatch(f"{_NUMBER}(,{_NUMBER})*", text):
            return tuple(map(int, text.split(",")))
        if self.kind is str:
            return text
        wanted = {bool: "true or false", int: "a whole number", tuple: "numbers such as 0,1,2"}
        raise InputError(f"{self.name} takes {wanted[self.kind]}, not {text!r:.40}")


def value_text(value: Any) -> str:
    """A parameter's value as the command line takes it."""
    if isinstance(value, tuple | list):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def credit_text(status: str, source: str) -> str:
    """A source, with whether it is published, recalled or ours."""
    return {"published": "published by ", "recalled": "recalled from "}.get(status, "") + source


def _within_the_matrix_limit(setting: Setting, point: SchemePoint) -> None:
    require_matrices(setting.users, setting.active, *point[:3])


@dataclass(frozen=True)
class Family:
    """A family of schemes. Each file in `families/` defines one.

    Attributes:
        name: Its name in every command and table.
        summary: What it is, in at most 44 characters of ASCII.
        source: Who published it, or that it is ours.
        status: "published" if its source was read, "recalled" if it is published but known here
            from memory or at second hand, or "ours".
        parameters: What `build_scheme` takes.
        points: Its exact points in a setting. It builds no matrix.
        build: Makes a scheme from K, K' and the parameters. A formula alone has none.
        tags: What kind of scheme it is.
        require_size: Raises `LimitError` for a point that is too large to run.
    """

    name: str
    summary: str
    source: str
    status: Literal["published", "recalled", "ours"]
    parameters: tuple[Parameter, ...]
    points: Callable[[Setting], Iterable[SchemePoint]]
    build: Callable[..., Scheme] | None = None
    tags: tuple[Tag, ...] = ()
    require_size: Callable[[Setting, SchemePoint], None] = _within_the_matrix_limit

    @property
    def credit(self) -> str:
        """The source, and whether it is published, recalled or ours."""
        return credit_text(self.status, self.source)

    def _scheme(
        self,
        system: Sequence[int] | None,
        given: Mapping[str, Any],
        entry: Entry | None = None,
        progress: bool = False,
    ) -> Scheme:
        """Check the parameters and build. The scheme keeps them, so that it can be stored."""
        if self.build is None:
            raise InputError(f"{self.name} is a formula alone, and does not run")
        if entry is not None and "entry" not in self.tags:
            raise InputError(f"{self.name} takes no ENTRY")
        if system is None and entry is not None:
            system = entry.parameters[:2]
        if system is None or len(system) != 2:
            either = "an ENTRY or " if "entry" in self.tags and entry is None else ""
            raise InputError(f"{self.name} needs {either}`system=`: K and K', such as 8,3")
        require_system(*system)
        require_users(system[0])
        values = self._values(given)
        on_entry = {"entry": entry, "progress": progress} if "entry" in self.tags else {}
        scheme = self.build(*system, **values, **on_entry)
        scheme._recipe = Recipe(values, entry)
        return scheme

    def _values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        names = [parameter.name for parameter in self.parameters]
        for name in given.keys() - names:
            raise InputError(f"{self.name} has no parameter {name!r:.40}, only {', '.join(names)}")
        values = {}
        for each in self.parameters:
            value = given.get(each.name)
            if value is None and each.required:
                raise InputError(f"{self.name} needs the parameter {each.name}: {each.meaning}")
            values[each.name] = each.default if value is None else each.read(value)
        return values


PARTS = Parameter("parts", "cut a file into so many parts, which take turns", 1)
LAYERS = Parameter("layers", "cut a file into so many parts, which seat the users differently", 1)
DUAL = Parameter("dual", "exchange the roles of pieces and symbols", False, bool)
