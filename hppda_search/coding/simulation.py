"""`simulate`: placement, delivery and decoding in memory, on random files."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from itertools import combinations
from math import comb

import numpy as np

from designs.support.errors import InputError, LimitError, RefutedError
from hppda_search.coding.layout import Layout, make_plan, strip_width
from hppda_search.coding.phases import Encoder, receive, transmit
from hppda_search.runtime.numbers import approximately
from hppda_search.runtime.progress import progress_bar
from hppda_search.schemes.scheme import Scheme

MAX_SUBSETS = 1_000_000
MAX_FILES = 10_000
MAX_BYTES = 1 << 30
_BYTES_PER_PIECE = 64


@dataclass(frozen=True)
class Simulation:
    """The outcome of `simulate`.

    Attributes:
        subsets: How many sets of K' users there are.
        checked: How many of them ran.
        failures: The sets in which a user got wrong bytes.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> simulate(reed_muller_scheme(5, 3, 2), samples=4)
        Simulation(subsets=10, checked=4, failures=())
    """

    subsets: int
    checked: int
    failures: tuple[tuple[int, ...], ...]


def simulate(
    scheme: Scheme,
    *,
    samples: int | None = 250,
    files: int | None = None,
    size: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Simulation:
    """Place, deliver and decode random files in memory, and compare the bytes.

    Demands are random, and differ as far as the files allow.

    Args:
        scheme: What `build_scheme` gives, or an instance of your own subclass of `Scheme`.
        samples: How many different sets of K' users to run. None runs them all.
        files: N, the number of files; by default K'.
        size: The bytes in each file; by default 64 a piece, or fewer in a large system.
        seed: The seed of the files, the sets and the demands.
        progress: Show a progress bar on standard error.

    Examples:
        >>> from hppda_search import reed_muller_scheme
        >>> simulate(reed_muller_scheme(5, 3, 2))
        Simulation(subsets=10, checked=10, failures=())
    """
    subsets = comb(scheme.users, scheme.active)
    checked = subsets if samples is None else min(samples, subsets)
    files = scheme.active if files is None else files
    if size is None:  # A large system gets narrower pieces, so that it stays within the limit.
        strips = files * (2 * scheme.pieces + scheme.users * scheme.stars) + scheme.symbols
        size = scheme.pieces * max(2, min(_BYTES_PER_PIECE, MAX_BYTES // (4 * max(strips, 1)) * 2))
    _require_work(checked, files, size)
    chance = random.Random(seed)
    network = _Network(scheme, [size] * files, chance)
    failures = []
    with progress_bar(checked, "simulating", "τ", show=progress) as bar:
        for users in _subsets(scheme, checked, chance):
            order = chance.sample(range(1, files + 1), min(files, len(users)))
            if not network.serves(users, [order[i % len(order)] for i in range(len(users))]):
                failures.append(users)
            bar.update()
    return Simulation(subsets, checked, tuple(failures))


def _require_work(checked: int, files: int, size: int) -> None:
    for name, value in {"samples": checked, "files": files, "size": size}.items():
        if value < 1:
            raise InputError(f"{name} must be at least 1, not {value}")
    if checked > MAX_SUBSETS:
        raise LimitError(
            f"{approximately(checked)} sets of users are past the limit of {MAX_SUBSETS:,}; "
            "take a smaller sample"
        )
    if files > MAX_FILES:
        raise LimitError(f"{approximately(files)} files are past the limit of {MAX_FILES:,}")


def _subsets(scheme: Scheme, count: int, chance: random.Random) -> Iterable[tuple[int, ...]]:
    everyone = range(1, scheme.users + 1)
    if count == comb(scheme.users, scheme.active):
        return combinations(everyone, scheme.active)
    drawn: set[tuple[int, ...]] = set()
    while len(drawn) < count:
        drawn.add(tuple(sorted(chance.sample(everyone, scheme.active))))
    return sorted(drawn)


class _Network:
    """A server with random files, and the filled caches of all users."""

    def __init__(self, scheme: Scheme, sizes: list[int], chance: random.Random) -> None:
        encode = Encoder(scheme)
        layout = Layout(scheme, tuple(sizes), strip_width(encode.tallest))
        needed = 2 * sum(layout.sizes) + scheme.users * layout.cache_bytes
        needed += int(scheme.rate * layout.sizes[0])
        if needed > MAX_BYTES:
            raise LimitError(
                f"the files and caches would take {approximately(needed)} bytes of memory; "
                f"the limit is {MAX_BYTES:,}"
            )
        generator = np.random.default_rng(chance.getrandbits(64))
        self._scheme, self._layout = scheme, layout
        self._files = [generator.bytes(size) for size in layout.sizes]
        self._store = BytesIO(b"".join(self._files))
        self._caches = [BytesIO() for _ in range(scheme.users)]
        for file in range(1, len(layout.sizes) + 1):
            for start in layout.starts(layout.piece(file)):
                strips = encode(layout.server_stripe(self._store, file, start))
                for cache, held in zip(self._caches, strips, strict=True):
                    cache.write(held.tobytes())

    def serves(self, users: tuple[int, ...], demands: list[int]) -> bool:
        """Whether each user rebuilds its file from its own cache and the broadcast."""
        layout = self._layout
        plan = make_plan(self._scheme, len(self._files), users, demands)
        sent = b"".join(stripe.tobytes() for stripe in transmit(layout, plan, self._store))
        for user, file in zip(users, demands, strict=True):
            parts = receive(layout, plan, user, self._caches[user - 1], BytesIO(sent))
            try:
                if b"".join(part.tobytes() for part in parts) != self._files[file - 1]:
                    return False
            except RefutedError:
                return False
        return True
