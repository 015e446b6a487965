"""Placement, delivery and decoding on streams of bytes, one stripe at a time."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import BinaryIO

import numpy as np

from hppda_search.coding.layout import Layout, Plan, read_strips
from hppda_search.linear.field import Bytes, Indices
from hppda_search.linear.strips import StripMap
from hppda_search.schemes.scheme import Scheme, Turn, require_matrices


class Encoder:
    """Turns a stripe of a file into each user's strips. `tallest` counts the strips it makes."""

    def __init__(self, scheme: Scheme) -> None:
        if shared := scheme._shared_code(scheme.users):
            matrices, self._held = [shared[0]], shared[1]
        else:
            require_matrices(scheme.users, 0, scheme.stars, scheme.pieces, 0)
            matrices, self._held = list(map(scheme._cache, range(1, scheme.users + 1))), []
        self._maps = [StripMap(scheme.field_bits, matrix) for matrix in matrices]
        # With matrices of its own, a user works on three stripes at once. They too should fit the
        # processor's cache.
        at_once = 1 if shared else 3
        self.tallest = at_once * max(len(matrices[0]), scheme.pieces, scheme.symbols)

    def __call__(self, stripe: Bytes) -> Iterator[Bytes]:
        """What users 1 to K add to their caches."""
        if not self._held:
            return (encode(stripe) for encode in self._maps)
        coded = self._maps[0](stripe)
        return (coded[held] for held in self._held)


def transmit(layout: Layout, plan: Plan, store: BinaryIO) -> Iterator[Bytes]:
    """The stripes of the broadcast, from the server's `store` of the files.

    A shorter file counts as padded with zeros.
    """
    terms: dict[int, list[tuple[slice, StripMap, Indices]]] = {}
    for turn, span in plan.spans():
        for seat, (user, part) in turn.seats.items():
            places, matrix = turn.term(seat)
            term = _part(part, turn.scheme.pieces), StripMap(plan.scheme.field_bits, matrix)
            terms.setdefault(plan.demands[user], []).append((*term, span.start + places))
    longest = layout.longest(plan)
    for start in layout.starts(longest):
        stripe = np.zeros((plan.size, layout.width(longest, start)), np.uint8)
        for file, of_file in terms.items():
            strips = _aligned(plan, layout.server_stripe(store, file, start), stripe.shape[1])
            for part_of_file, encode, places in of_file:
                encode.add_to(strips[part_of_file], stripe, places)
        yield stripe


def receive(
    layout: Layout, plan: Plan, user: int, held: BinaryIO, broadcast: BinaryIO
) -> Iterator[Bytes]:
    """The file that `user` wants, a stripe at a time, from its cache `held`."""
    file, pieces = plan.demands[user], plan.scheme.pieces
    decoders = [
        (span, _part(part, turn.scheme.pieces), _PartDecoder(turn, seat, plan.demands))
        for turn, span in plan.spans()
        for seat, (seated, part) in turn.seats.items()
        if seated == user
    ]
    piece, longest = layout.piece(file), layout.longest(plan)

    def cache_stripe(start: int, width: int, file: int) -> Bytes:
        return _aligned(plan, layout.cache_stripe(held, file, start), width)

    for start in layout.starts(piece):
        width = layout.width(piece, start)
        heard = read_strips(broadcast, plan.size, layout.width(longest, start))
        stripe = np.empty((pieces, heard.shape[1] if plan.mixes_halves else width), np.uint8)
        cached = partial(cache_stripe, start, heard.shape[1])
        for span, part_of_file, decode in decoders:
            decode(heard[span], cached, stripe[part_of_file])
        yield _aligned(plan, stripe, width).ravel()[: layout.sizes[file - 1] - start * pieces]


class _PartDecoder:
    """A turn's `Decoder` for one seat, on strips."""

    def __init__(self, turn: Turn, seat: int, demands: Mapping[int, int]) -> None:
        pick, cancel, recall, solve = turn.decoder(seat)
        on_strips = partial(StripMap, turn.scheme.field_bits)
        self._pick, self._solve = on_strips(pick), on_strips(solve)
        self._recall = None if recall is None else on_strips(recall)
        wants = {
            other: (demands[user], _part(part, turn.scheme.stars))
            for other, (user, part) in turn.seats.items()
        }
        self._own = wants[seat]
        self._cancel = [
            (*wants[other], on_strips(matrix), places)
            for other, (places, matrix) in cancel.items()
            if len(places)
        ]

    def __call__(self, heard: Bytes, cached: Callable[[int], Bytes], out: Bytes) -> None:
        file, part = self._own
        held = cached(file)[part]
        picked = self._pick(heard)
        for other_file, other_part, encode, places in self._cancel:
            encode.add_to(cached(other_file)[other_part], picked, places)
        known = self._recall(held) if self._recall else held
        self._solve(np.concatenate([known, picked[:, : out.shape[1]]]), out)


def _aligned(plan: Plan, strips: Bytes, width: int) -> Bytes:
    """Where the plan mixes the halves of strips, each half padded or cut to half of `width`."""
    if not plan.mixes_halves or strips.shape[1] == width:
        return strips
    halves = strips.reshape(2 * len(strips), strips.shape[1] // 2)[:, : width // 2]
    return np.pad(halves, [(0, 0), (0, width // 2 - halves.shape[1])]).reshape(len(strips), width)


def _part(number: int, strips: int) -> slice:
    return slice(number * strips, (number + 1) * strips)
