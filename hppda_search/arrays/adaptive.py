"""Adaptive HpPDAs: P, with a delivery of its own for each set τ. The name is ours."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

from designs.permutations import carrying_permutation
from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.delivery import NOTHING, Delivery, active_users
from hppda_search.arrays.display import Cells, Displayed
from hppda_search.arrays.hppda import pda_title
from hppda_search.arrays.pda import PDA, STAR, renumbered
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
class AdaptiveHpPDA(Displayed):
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
        if not self.pda:
            return f"an adaptive HpPDA with (K,K',F,Z,L,S) = {self.parameters}"
        deleted = self.pda.stars - self.placement.stars
        stars = f" with {deleted} star{'s' * (deleted > 1)} deleted from each column"
        return pda_title(self.pda) + (stars if deleted else "")

    @property
    def P(self) -> Placement:
        """The paper's name for `placement`."""
        return self.placement

    @cached_property
    def pda(self) -> PDA | None:
        """For K' = K, the one delivery as an ordinary PDA; otherwise, or if it is invalid, None.

        If L < F - Z, it has stars that P lacks. No symbol needs those, so no user stores them.
        """
        delivery, (users, active, rows) = self.deliveries[0], self.parameters[:3]
        if users != active or delivery.defect(self.placement, self.received):
            return None
        cells = [[STAR] * users for _ in range(rows)]
        for user, column in zip(delivery.users, delivery.symbols.T.tolist(), strict=True):
            symbols = {row: symbol for symbol, row in enumerate(column, 1) if row != NOTHING}
            for row in list(symbols)[: self.received]:
                cells[row - 1][user - 1] = symbols[row]
        return renumbered(cells)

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
        if len(users) == self.placement.users and self.deliveries[0].users == users:
            return self.deliveries[0]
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

    @property
    def grids(self) -> dict[str, Cells]:
        """The cells of P; for K' = K, those of `pda` with its useless stars left empty."""
        if not self.pda:
            return self.placement.grids
        rows = zip(self.pda.cells, self.placement.to_strings(), strict=True)
        return {"B": [[str(b or p) for b, p in zip(*row, strict=True)] for row in rows]}

    def _heading(self) -> str:
        return f"{self.title}, id {self.id}"


def _bit_set(users: Iterable[int]) -> int:
    return sum(1 << user - 1 for user in users)
