"""Placement, delivery and decoding on streams of bytes, one stripe at a time."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from hppda_search.coding.code import Recoder
from hppda_search.coding.layout import Layout, coded_rows, read_strips
from hppda_search.coding.plan import Plan
from hppda_search.coding.scheme import Scheme
from hppda_search.coding.storage import Row, Storage
from hppda_search.linear.field import Bytes, Indices

_WIDE_STRIP = 16384  # From here a loop over the rows costs less than copying them out and back.


class Encoder:
    """Turns a stripe of a file into each user's strips."""

    def __init__(self, scheme: Scheme) -> None:
        rows = coded_rows(scheme)
        places = {row: place for place, row in enumerate(rows)}
        self._encode = Recoder(scheme.field_bits, scheme._data(), rows)
        self._held = [
            np.array([places[row] for row in scheme._stored(user)], np.intp)
            for user in range(1, scheme.users + 1)
        ]

    def __call__(self, stripe: Bytes) -> Iterator[Bytes]:
        """What users 1 to K add to their caches."""
        coded = self._encode(stripe)
        return (coded[held] for held in self._held)


class _Terms:
    """The coded subfiles of one file that occur in some transmissions."""

    def __init__(self, scheme: Storage, known: list[Row], file: int, rows: dict[int, Row]) -> None:
        self.file = file
        self._places: Indices = np.array(list(rows), np.intp)
        self._recode = Recoder(scheme.field_bits, known, list(rows.values()))

    def add(self, strips: Bytes, transmissions: Bytes) -> None:
        """Add them, which also cancels them. A shorter file counts as padded with zeros."""
        width = min(strips.shape[1], transmissions.shape[1])
        terms = self._recode(strips)[:, :width]
        if width < _WIDE_STRIP:
            transmissions[self._places, :width] ^= terms
            return
        for place, term in zip(self._places, terms, strict=True):
            transmissions[place, :width] ^= term


def transmit(layout: Layout, plan: Plan, store: BinaryIO) -> Iterator[Bytes]:
    """The stripes of the broadcast, from the server's `store` of the files."""
    scheme, longest = layout.scheme, layout.longest(plan)
    data = scheme._data()
    terms = [_Terms(scheme, data, share.file, share.rows) for share in plan.shares.values()]
    for start in layout.starts(longest):
        stripe = np.zeros((len(plan.symbols), layout.width(longest, start)), np.uint8)
        for term in terms:
            term.add(layout.server_stripe(store, term.file, start), stripe)
        yield stripe


def receive(
    layout: Layout, plan: Plan, user: int, cache: BinaryIO, broadcast: BinaryIO
) -> Iterator[Bytes]:
    """The file that `user` wants, in consecutive parts."""
    scheme, share = layout.scheme, plan.shares[user]
    stored, local = scheme._stored(user), scheme._local(user, share.turn)
    places = list(share.rows)[: scheme.pieces - len(local)]
    others = _interference(plan, user, stored, places)
    recall = Recoder(scheme.field_bits, stored, local)
    solve = Recoder(scheme.field_bits, local + [share.rows[p] for p in places], scheme._data())
    piece, longest = layout.piece(share.file), layout.longest(plan)
    for start in layout.starts(piece):
        width = layout.width(piece, start)
        heard = read_strips(broadcast, len(plan.symbols), layout.width(longest, start))
        own = heard[np.array(places, np.intp), :width]
        for term in others:
            term.add(layout.cache_stripe(cache, term.file, start), own)
        known = np.concatenate([recall(layout.cache_stripe(cache, share.file, start)), own])
        yield solve(known).ravel()[: layout.sizes[share.file - 1] - start * scheme.pieces]


def _interference(plan: Plan, user: int, stored: list[Row], places: list[int]) -> list[_Terms]:
    """The other users' terms in the transmissions `places`. By C3 the cache yields them all."""
    terms = []
    for other, share in plan.shares.items():
        rows = {index: share.rows[p] for index, p in enumerate(places) if p in share.rows}
        if other != user and rows:
            terms.append(_Terms(plan.scheme, stored, share.file, rows))
    return terms
