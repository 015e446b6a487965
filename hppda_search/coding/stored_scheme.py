"""What a manifest says of its scheme, and how the scheme is made again from that.

Format 2 holds an HpPDA under an MDS code, or a Reed–Muller placement, whose matrices the format
itself fixes. Format 3 adds parts, and any other scheme: it names the family and its parameters,
with a digest of each cache's matrix, so that a changed family is refused and never misread.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from designs.support.errors import InputError
from hppda_search.arrays.entry import Entry
from hppda_search.arrays.formats.record import array_fields, parse_adaptive
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement
from hppda_search.linear.interpolation import Subfile
from hppda_search.schemes.mds import MdsScheme
from hppda_search.schemes.reed_muller_code import ReedMullerScheme, in_groups
from hppda_search.schemes.scheme import Scheme, bits_for
from hppda_search.schemes.subfiles import Column, SubfileScheme
from hppda_search.schemes.turns import InTurns


class OneCache(SubfileScheme):
    """An MDS code of length `rows`, as one user sees it. The broadcast tells it the rest."""

    _span = 0

    def __init__(self, name: str, users: int, pieces: int, rows: int, stored: list[int]) -> None:
        super().__init__(name, users, pieces, field_bits=bits_for(rows))
        self.rows, self._held = rows, stored

    def _stored(self, user: int) -> list[Subfile]:
        return [(row,) for row in self._held]

    def _columns(self, company: tuple[int, ...]) -> list[Column]:
        raise InputError("a user's folder lacks the arrays, so it cannot deliver")


def descriptions(scheme: Scheme) -> Iterator[dict[str, Any]]:
    """What the server must know of `scheme`, and then what each user must."""
    base = scheme.base if type(scheme) is InTurns else None
    users = range(1, scheme.users + 1)
    head = {"name": scheme.name, "system": [scheme.users, scheme.active], "pieces": scheme.pieces}
    if isinstance(base, MdsScheme):
        parts = scheme.pieces // base.pieces
        whole = {**head, **_arrays(base), **({"parts": parts} if parts > 1 else {})}
        yield whole
        for user in users:
            own = {"name": scheme.name, "users": scheme.users, "pieces": scheme.pieces}
            stored = list(base.entry.placement.stored_by(user))
            yield whole if parts > 1 else {**own, "rows": base.entry.parameters.F, "stored": stored}
    elif isinstance(base, ReedMullerScheme) and scheme.pieces == base.pieces:
        group = {} if scheme.name == "reed-muller" else {"group_size": base.active}
        whole = {"name": scheme.name, "system": [scheme.users, scheme.active, base.t], **group}
        yield from (whole for _ in range(scheme.users + 1))
    else:
        digests = {str(user): _digest(scheme, user) for user in users}
        named = {**head, "parameters": scheme._recipe and scheme._recipe.parameters}
        yield {**named, "caches": digests}
        yield from ({**named, "caches": {user: digest}} for user, digest in digests.items())


def version_of(description: Mapping[str, Any]) -> int:
    """The oldest format that holds a description, so that earlier releases read what they can."""
    return 3 if description.keys() & {"caches", "parts"} or description["name"] == "baseline" else 2


def scheme_of(data: Mapping[str, Any], given: Scheme | None) -> Scheme:
    """The scheme that a manifest describes. `given` is for one that no family builds."""
    name = data["name"]
    if "caches" in data:
        if given is None and data["parameters"] is None:
            raise InputError(
                f"{name!r:.40} is a scheme of your own; pass it as scheme to the Python function"
            )
        from hppda_search.schemes.registry import build_scheme

        return given or build_scheme(name, data["system"], **data["parameters"])
    if "stored" in data:
        return OneCache(name, data["users"], data["pieces"], data["rows"], data["stored"])
    if "P" not in data:
        users, active, t = data["system"]
        return in_groups(name, users, active, t, data.get("group_size", active))
    entry: Entry
    if "B" in data:
        entry = HpPDA(Placement.from_strings(data["P"]), PDA.from_strings(data["B"]))
    else:
        entry = parse_adaptive(data)
    users, active = data.get("system", entry.parameters[:2])  # Format 1 has no system.
    parts = data.get("parts", 1)
    base = MdsScheme(name, entry, data["pieces"] // parts, data.get("symbols"))
    return InTurns(base, users, active, parts)


def require_same_caches(data: Mapping[str, Any], scheme: Scheme, users: Iterable[int]) -> None:
    """Refuse a scheme that would have filled the caches of `users` differently."""
    for user in users if "caches" in data else ():
        placed = [*data["system"], data["pieces"]] == [scheme.users, scheme.active, scheme.pieces]
        if not placed or data["caches"][str(user)] != _digest(scheme, user):
            raise InputError(
                f"the cache of user {user} was filled by another matrix than {scheme.name} gives "
                "now; use the scheme and the version of hppda-search that placed it"
            )


def _arrays(base: MdsScheme) -> dict[str, Any]:
    entry, arrays = base.entry, array_fields(base.entry)
    if entry.adaptive:
        return {"parameters": entry.parameters._asdict(), **arrays}
    return arrays if base.symbols == entry.parameters.S else {**arrays, "symbols": list(base.sent)}


def _digest(scheme: Scheme, user: int) -> str:
    matrix = scheme._cache(user).astype("<u2").tobytes()
    return hashlib.sha256(bytes([scheme.field_bits]) + matrix).hexdigest()[:16]
