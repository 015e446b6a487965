"""A scheme that can run: which coded subfiles each user stores, and which symbols are sent."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import comb
from typing import Any

from designs.support.errors import InputError, LimitError
from hppda_search.arrays.constructions import build_man, require_size, require_users
from hppda_search.arrays.delivery import NOTHING
from hppda_search.arrays.entry import Entry, HoldsEntry, as_entry, find_zeta
from hppda_search.arrays.formats.adaptive_record import adaptive_fields, parse_adaptive
from hppda_search.arrays.hppda import HpPDA, require_system
from hppda_search.arrays.pda import PDA, STAR
from hppda_search.arrays.placement import Placement
from hppda_search.coding.storage import OneCache, Row, Storage, bits_for
from hppda_search.runtime.numbers import approximately

ADAPTIVE, REED_MULLER, GROUPED = "adaptive", "reed-muller", "grouped"
MDS_SCHEMES = ("crr", "rr", "improved-rr", "pruned", ADAPTIVE)
MAX_ROWS = 2**16
MAX_COEFFICIENTS = 2**26

Column = dict[int, Row]
"""The coded subfile that each symbol gives to one user."""


@dataclass(frozen=True, repr=False)
class Scheme(Storage):
    """What `place` and `simulate` run, from `mds_scheme`, `reed_muller_scheme` or `grouped_scheme`.

    Members that start with an underscore are shared within `hppda_search.coding` and are no part of
    the API.

    Attributes:
        name: `crr`, `rr`, `improved-rr`, `pruned`, `adaptive`, `reed-muller` or `grouped`.
        users: K, the users who fill their caches.
        pieces: D, the number of pieces that a file is cut into.

    Examples:
        >>> scheme = reed_muller_scheme(8, 3, 2)
        >>> print(scheme.pieces, scheme.memory, scheme.rate)
        3 2/3 1/3
    """

    _delivery: Entry  # It gives the delivery for the users of one turn.
    _symbols: tuple[int, ...]  # Those of its symbols that are sent.

    def __repr__(self) -> str:
        return f"<{self.name} for ({self.users},{self.active}): M/N {self.memory}, R {self.rate}>"

    @property
    @abstractmethod
    def active(self) -> int:
        """K'."""

    @property
    def memory(self) -> Fraction:
        """M/N: the share of each file that a user stores."""
        return Fraction(self._held, self.pieces)

    @property
    def rate(self) -> Fraction:
        """R: the broadcast for K' users, in files. Some sets of users may need less."""
        return Fraction(self._sent, self.pieces)

    @property
    def _turn(self) -> int:
        """How many users are served at a time."""
        return self._delivery.parameters.K_prime

    @cached_property
    def _sent(self) -> int:
        """The most transmissions. A last turn that is not full skips those for absent users."""
        turns, rest = divmod(self.active, self._turn)
        last = len(self._symbols) if rest else 0
        entry = self._delivery
        if rest and (levels := entry.levels):
            absent = self._turn - rest
            last = min(
                last, entry.parameters.S - sum(a * comb(absent, s) for s, a in enumerate(levels, 1))
            )
        return turns * len(self._symbols) + last

    @abstractmethod
    def _columns(self, turn: tuple[int, ...]) -> list[Column]:
        """The delivery for the users of one turn, user by user."""

    @abstractmethod
    def _to_json(self) -> dict[str, Any]:
        """What the server must know. `storage_from_json` reads it."""

    @abstractmethod
    def _user_json(self, user: int) -> dict[str, Any]:
        """What one user must know. `storage_from_json` reads it."""


@dataclass(frozen=True, repr=False)
class _Mds(Scheme):
    _active: int

    @property
    def active(self) -> int:
        return self._active

    @property
    def field_bits(self) -> int:
        return bits_for(self._delivery.parameters.F)

    def _stored(self, user: int) -> list[Row]:
        return [(row,) for row in self._delivery.placement.stored_by(user)]

    def _columns(self, turn: tuple[int, ...]) -> list[Column]:
        entry = self._delivery
        if isinstance(entry, HpPDA):  # Its `Delivery` has S × K' cells, up to K'/2 times B's.
            return _columns_of(entry.delivery, [(row,) for row in find_zeta(entry, turn)])
        columns: list[Column] = []
        for rows in entry.delivery_for(turn).symbols.T.tolist():
            # A row that is given twice is of use once.
            symbols = {row: symbol for symbol, row in enumerate(rows, 1) if row != NOTHING}
            columns.append({symbol: (row,) for row, symbol in symbols.items()})
        return columns

    def _to_json(self) -> dict[str, Any]:
        entry = self._delivery
        head = {"name": self.name, "system": [self.users, self.active], "pieces": self.pieces}
        if not isinstance(entry, HpPDA):
            return {**head, "parameters": entry.parameters._asdict(), **adaptive_fields(entry)}
        arrays = {"P": entry.placement.to_strings(), "B": entry.delivery.to_strings()}
        everything = len(self._symbols) == entry.parameters.S
        return {**head, **arrays, **({} if everything else {"symbols": list(self._symbols)})}

    def _user_json(self, user: int) -> dict[str, Any]:
        return {
            "name": self.name,
            "users": self.users,
            "pieces": self.pieces,
            "rows": self._delivery.parameters.F,
            "stored": list(self._delivery.placement.stored_by(user)),
        }


@dataclass(frozen=True, repr=False)
class _ReedMuller(Scheme):
    _active: int
    _t: int

    @property
    def active(self) -> int:
        return self._active

    @property
    def field_bits(self) -> int:
        return bits_for(self.users)

    def _data(self) -> list[Row]:
        return list(combinations(range(1, self._turn + 1), self._t))

    def _stored(self, user: int) -> list[Row]:
        # The sets with this user among the users of any turn are a basis; the first users serve.
        return self._local(user, (*range(1, self._turn), max(user, self._turn)))

    def _local(self, user: int, turn: tuple[int, ...]) -> list[Row]:
        return [row for row in combinations(turn, self._t) if user in row]

    def _label(self, row: Row) -> str:
        return "{" + ",".join(map(str, row)) + "}"

    def _columns(self, turn: tuple[int, ...]) -> list[Column]:
        assert isinstance(self._delivery, HpPDA)
        return _columns_of(self._delivery.delivery, list(combinations(turn, self._t)))

    def _to_json(self) -> dict[str, Any]:
        group = {"group_size": self._turn} if self.name == GROUPED else {}
        return {"name": self.name, "system": [self.users, self.active, self._t], **group}

    def _user_json(self, user: int) -> dict[str, Any]:
        return self._to_json()


def _columns_of(delivery: PDA, zeta: list[Row]) -> list[Column]:
    return [
        {symbol: row for symbol, row in zip(column, zeta, strict=True) if symbol != STAR}
        for column in zip(*delivery.cells, strict=True)
    ]


def _all_symbols(entry: Entry) -> tuple[int, ...]:
    return tuple(range(1, entry.parameters.S + 1))


def mds_scheme(
    hppda: Entry | HoldsEntry,
    name: str = "crr",
    *,
    dimension: int | None = None,
    min_stars: int = 0,
    system: tuple[int, int] | None = None,
    progress: bool = False,
) -> Scheme:
    """A scheme that runs on an HpPDA of either kind with an MDS code.

    Args:
        hppda: An HpPDA or a record. It is verified first.
        name: `crr`, `rr`, `improved-rr` or `pruned`. The two `rr` schemes need Z < F'. An adaptive
            HpPDA runs only `crr`, which is then named `adaptive`.
        dimension: D, the pieces of a file. `pruned` needs it, and the others take none.
        min_stars: Use only the rows of B with at least so many stars.
        system: (K, K'), if not the HpPDA's own. K may be smaller. K' may be smaller, or greater,
            and then the active users are served in turns.
        progress: Show a progress bar on standard error.

    Raises:
        RefutedError: If the arrays are not an HpPDA.

    Examples:
        >>> mds_scheme(build_man(6, 4, 2))
        <crr for (6,4): M/N 5/8, R 1/2>
        >>> mds_scheme(build_man(9, 4, 2), system=(8, 8))
        <crr for (8,8): M/N 8/11, R 8/11>
    """
    from hppda_search.arrays.verify import require_valid
    from hppda_search.scoring.pruned import select_symbols

    entry = as_entry(hppda)
    if name not in MDS_SCHEMES:
        raise InputError(f"the schemes on an entry are {', '.join(MDS_SCHEMES)}, not {name!r:.40}")
    users, active = system or entry.parameters[:2]
    if system:
        require_system(users, active)
    if users > entry.parameters.K:
        raise InputError(f"{entry.id} has {entry.parameters.K} users, fewer than K = {users}")
    used = _part_used(entry, name, min_stars)
    rows, stars = used.parameters.F, used.parameters.Z
    most = stars + used.received
    height = len(used.delivery.cells) if isinstance(used, HpPDA) else most
    require_code(rows, min(most, height, dimension or most))
    require_valid(entry, progress=progress)
    pieces = _pieces(name, stars, height, most, dimension)
    require_code(rows, pieces)
    symbols = _all_symbols(used)
    if not isinstance(used, HpPDA):
        name = ADAPTIVE
    elif name in ("improved-rr", "pruned"):
        symbols = select_symbols(used.delivery, pieces - stars)
    return _Mds(name, users, pieces, used, symbols, active)


def _part_used(entry: Entry, name: str, min_stars: int) -> Entry:
    if isinstance(entry, HpPDA):
        return HpPDA(entry.placement, entry.delivery.rows_with_stars(min_stars))
    if min_stars or name not in ("crr", ADAPTIVE):
        asked = "`min_stars=`" if min_stars else name
        raise InputError(f"{entry.id} is adaptive, and {asked} needs an HpPDA with one B")
    return entry


def _pieces(name: str, stars: int, rows: int, most: int, dimension: int | None) -> int:
    if name == "pruned":
        if most == stars:
            raise InputError("this B sends a user nothing, so there is nothing to prune; use crr")
        if dimension is None or not stars < dimension <= most:
            given = "" if dimension is None else f", not {dimension}"
            raise InputError(f"pruned needs `dimension=D` from {stars + 1} to {most} here{given}")
        return dimension
    if dimension is not None:
        raise InputError(f"`dimension=` belongs to the scheme pruned; {name} sets D itself")
    if name in ("crr", ADAPTIVE):
        return most
    if stars >= rows:
        raise InputError(
            f"{name} needs a classic HpPDA, with Z < F', but Z = {stars} and F' = {rows}; "
            "use crr or pruned"
        )
    return rows


def reed_muller_scheme(users: int, active: int, t: int) -> Scheme:
    """Reed–Muller placement with MAN delivery.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        t: From 0 to K'. A user stores the share t/K' of each file.

    Examples:
        >>> reed_muller_scheme(8, 3, 2)
        <reed-muller for (8,3): M/N 2/3, R 1/3>
    """
    require_system(users, active)
    if not 0 <= t <= active:
        raise InputError(f"need 0 <= t <= K' = {active}, but t = {t}")
    return _in_groups(REED_MULLER, users, active, t, active)


def grouped_scheme(users: int, active: int, t: int, group_size: int) -> Scheme:
    """Reed–Muller placement for g active users, with the K' served g at a time. The name is ours.

    Args:
        users: K, the users who fill their caches.
        active: K', the users who come online.
        t: From 0 to g. A user stores the share t/g of each file, which has C(g,t) pieces.
        group_size: g, from 1 to K.

    Examples:
        >>> grouped_scheme(20, 15, 3, 6)
        <grouped for (20,15): M/N 1/2, R 9/4>
    """
    require_system(users, active)
    if not 1 <= group_size <= users:
        raise InputError(f"`group_size=` runs from 1 to K = {users}, but is {group_size}")
    if not 0 <= t <= group_size:
        raise InputError(f"need 0 <= t <= the group size {group_size}, but t = {t}")
    return _in_groups(GROUPED, users, active, t, group_size)


def _in_groups(name: str, users: int, active: int, t: int, group_size: int) -> Scheme:
    require_groups(users, t, group_size)
    man = build_man(group_size, group_size, t)
    return _ReedMuller(name, users, comb(group_size, t), man, _all_symbols(man), active, t)


def require_groups(users: int, t: int, group_size: int) -> None:
    """Refuse a Reed–Muller placement past the limits."""
    require_users(users)
    pieces = comb(group_size, t)
    require_code(pieces + (users - group_size) * (pieces * t // group_size), pieces)
    require_size("B", pieces, group_size)


def require_code(rows: int, pieces: int) -> None:
    """Refuse a code of `rows` coded subfiles on `pieces` pieces that is past the limits."""
    if rows > MAX_ROWS:
        raise LimitError(
            f"a file would have {approximately(rows)} coded subfiles; the limit is {MAX_ROWS:,}"
        )
    if rows * pieces > MAX_COEFFICIENTS:
        raise LimitError(
            f"the code would have {rows:,} rows of at least {pieces:,} coefficients; "
            f"the limit is {MAX_COEFFICIENTS:,} coefficients"
        )


def storage_from_json(data: Mapping[str, Any]) -> Storage:
    """What a manifest knows of its scheme. Nothing is solved again."""
    if data["name"] == REED_MULLER:
        return reed_muller_scheme(*data["system"])
    if data["name"] == GROUPED:
        users, active, t = data["system"]
        return grouped_scheme(users, active, t, data["group_size"])
    if "stored" in data:
        stored = tuple(data["stored"])
        return OneCache(data["name"], data["users"], data["pieces"], data["rows"], stored)
    entry: Entry
    if "B" in data:
        entry = HpPDA(Placement.from_strings(data["P"]), PDA.from_strings(data["B"]))
    else:
        entry = parse_adaptive(data)
    users, active = data.get("system", entry.parameters[:2])  # Version 1 has none.
    symbols = tuple(data.get("symbols", _all_symbols(entry)))
    return _Mds(data["name"], users, data["pieces"], entry, symbols, active)


def lists_terms(scheme: Storage) -> bool:
    """Whether a broadcast must list its terms, since users cannot derive them."""
    return not isinstance(scheme, _ReedMuller)
