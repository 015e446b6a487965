"""Adaptive HpPDAs: P, with a delivery of its own for each set τ. The name is ours."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

from designs.permutations import carrying_permutation
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.delivery import NOTHING, Delivery, active_users
from hppda_search.arrays.hppda import entry_html
from hppda_search.arrays.placement import Placement, row_images


class AdaptiveParameters(NamedTuple):
    """The sizes of an adaptive HpPDA.

    Of `K` users, `K_prime` come online. P has `F` rows and `Z` stars in each column. Each active
    user is given `L` rows by at most `S` symbols.

    Examples:
        >>> print(AdaptiveParameters(K=16, K_prime=12, F=30, Z=15, L=14, S=40))
        (16,12,30,15,14,40)
    """

    K: int
    K_prime: int
    F: int
    Z: int
    L: int
    S: int

    def __str__(self) -> str:
        return "(" + ",".join(map(str, self)) + ")"


@dataclass(frozen=True)
class AdaptiveHpPDA:
    """(P, L, S) with its proof. Making one proves nothing: `verify` does.

    A permutation of the users that fixes P carries a delivery for τ to one for τ's image, so one
    delivery for each orbit of the group proves every τ.

    Args:
        placement: The array P.
        received: L, the number of rows that each active user is given.
        symbols: S, the most symbols that any τ needs.
        group: Generators that fix P. Each lists the image of every user, from 1.
        deliveries: A `Delivery` for one τ of each orbit.

    Examples:
        >>> from hppda_search import Delivery, Placement, verify
        >>> identity = Placement.from_strings(["*..", ".*.", "..*"])
        >>> entry = AdaptiveHpPDA(identity, 1, 1, [(2, 3, 1)], [Delivery([1, 2], [[2, 1]])])
        >>> print(entry.parameters, verify(entry).valid)
        (3,2,3,1,1,1) True
    """

    placement: Placement
    received: int
    symbols: int
    group: tuple[tuple[int, ...], ...] = field(repr=False)
    deliveries: tuple[Delivery, ...] = field(repr=False, hash=False)
    adaptive: ClassVar[Literal[True]] = True
    # There is no B, so there are no levels or patterns, and no order of columns to respect.
    levels: ClassVar[None] = None
    patterns: ClassVar[None] = None
    symmetric: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "group", tuple(tuple(map(int, images)) for images in self.group))
        object.__setattr__(self, "deliveries", tuple(self.deliveries))
        if not self.deliveries:
            raise InputError("an adaptive HpPDA needs at least one delivery")
        if min(self.received, self.symbols) < 1:
            raise InputError(f"need L >= 1 and S >= 1, not {self.received} and {self.symbols}")

    @cached_property
    def parameters(self) -> AdaptiveParameters:
        """(K, K', F, Z, L, S). K' is the number of users in the first delivery."""
        placement, active = self.placement, len(self.deliveries[0].users)
        shape = placement.users, active, len(placement.rows), placement.stars
        return AdaptiveParameters(*shape, self.received, self.symbols)

    @cached_property
    def id(self) -> str:
        """K, K', the letter `a`, the other parameters, and a digest of P, but not of the proof."""
        users, active, *rest = self.parameters
        digest = hashlib.sha256("\n".join(self.placement.to_strings()).encode()).hexdigest()[:8]
        return "-".join(map(str, [users, active, "a", *rest, digest]))

    @property
    def title(self) -> str:
        """Its kind and its parameters, as a phrase."""
        return f"an adaptive HpPDA with (K,K',F,Z,L,S) = {self.parameters}"

    @property
    def identity(self) -> object:
        """What two records must share to be one entry of a catalog. Their proofs may differ."""
        return self.placement, self.parameters

    def delivery_for(self, active: Iterable[int]) -> Delivery:
        """The stored delivery of τ's orbit, carried to τ.

        Args:
            active: The K' users of τ, from 1, in any order.

        Raises:
            RefutedError: No stored delivery lies in the orbit of τ.

        Examples:
            >>> from hppda_search import Delivery, Placement
            >>> identity = Placement.from_strings(["*..", ".*.", "..*"])
            >>> entry = AdaptiveHpPDA(identity, 1, 1, [(2, 3, 1)], [Delivery([1, 2], [[2, 1]])])
            >>> entry.delivery_for([1, 3]).to_strings()
            ['3 1']
        """
        import numpy as np

        users = active_users(active, *self.parameters[:2])
        stored = {_bit_set(delivery.users): delivery for delivery in self.deliveries}
        generators = [[image - 1 for image in images] for images in self.group]
        carried = carrying_permutation(generators, self.placement.users, stored, _bit_set(users))
        if carried is None:
            raise RefutedError(f"no delivery covers the users {','.join(map(str, users))}")
        start, images = carried
        delivery = stored[start]
        columns = np.argsort([images[user - 1] for user in delivery.users])
        rows = np.array([NOTHING, *row_images(self.placement, images, self.placement)])
        return Delivery(users, rows[delivery.symbols[:, columns]])

    def _repr_html_(self, note: str = "") -> str:
        return entry_html(self.title, self.id, note, self.placement)


def _bit_set(users: Iterable[int]) -> int:
    return sum(1 << user - 1 for user in users)
