"""The terms of a broadcast's transmissions as bytes, so that a user needs neither P nor B."""

import zlib
from collections.abc import Sequence

import numpy as np

from hppda_search.coding.plan import Plan
from hppda_search.coding.stored_scheme import OneCache
from hppda_search.schemes.mds import MdsScheme
from hppda_search.schemes.subfiles import SubfileTurn

_MAX_NUMBER_BYTES = 4


def pack_terms(plan: Plan) -> bytes:
    """Compressed numbers: their width, then for each user a count, the gaps and the rows.

    It is empty for a Reed–Muller placement, whose users work the terms out.
    """
    numbers: list[int] = []
    for turn, span in plan.spans():
        if not (isinstance(turn, SubfileTurn) and isinstance(turn.scheme, MdsScheme)):
            return b""
        for given in turn.given.values():
            gaps = np.diff([-span.start, *given]).tolist()
            numbers += [len(given), *gaps, *(row for (row,) in given.values())]
    width = np.min_scalar_type(max(numbers)).itemsize
    return zlib.compress(bytes([width]) + np.array(numbers, f"<u{width}").tobytes())


def unpack_terms(
    packed: bytes, cache: OneCache, active: Sequence[int], demands: Sequence[int]
) -> Plan:
    """The plan that `pack_terms` wrote, as one turn. Raises `ValueError` for damage."""
    stream = zlib.decompressobj()
    most = _MAX_NUMBER_BYTES * len(active) * (1 + 2 * cache.rows)
    try:
        data = stream.decompress(packed, most + 2)
    except zlib.error as error:
        raise ValueError(error) from None
    if not stream.eof or not data:
        raise ValueError("the terms are cut short")
    numbers = np.frombuffer(data[1:], f"<u{data[0]}")
    columns = {}
    for user in active:
        count = int(numbers[0])
        gaps, given, numbers = np.split(numbers[1:], [count, 2 * count])
        columns[user] = dict(zip(gaps.cumsum().tolist(), zip(given.tolist()), strict=True))
    return Plan(cache, [SubfileTurn(cache, columns)], dict(zip(active, demands, strict=True)))
