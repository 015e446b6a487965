"""The pair (P, B), its parameters and its id."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from designs.support.errors import InputError, RefutedError
from hppda_search.arrays.delivery import NOTHING, Delivery, active_users
from hppda_search.arrays.display import Cells, Displayed
from hppda_search.arrays.levels import Levels
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement, first_matches, star_text

if TYPE_CHECKING:
    import numpy as np
    from networkx import Graph
    from numpy.typing import ArrayLike, NDArray


class Parameters(NamedTuple):
    """(K, K', F, F', Z, Z', S), in the paper's order.

    Attributes:
        K: The users, or columns of P.
        K_prime: The active users, or columns of B.
        F: The rows of P.
        F_prime: The rows of B.
        Z: The stars in a column of P.
        Z_prime: The stars in a column of B.
        S: The symbols in B.

    Examples:
        >>> from hppda_search import build_man
        >>> build_man(6, 4, 2).parameters
        Parameters(K=6, K_prime=4, F=15, F_prime=6, Z=5, Z_prime=3, S=4)
    """

    K: int
    K_prime: int
    F: int
    F_prime: int
    Z: int
    Z_prime: int
    S: int

    def __str__(self) -> str:
        return "(" + ",".join(map(str, self)) + ")"


@dataclass(frozen=True)
class HpPDA(Displayed):
    """A pair (P, B). Making one proves nothing: `verify` does.

    Attributes:
        placement: P, with a column for each of the K users.
        delivery: B, with a column for each of the K' active users.

    Examples:
        >>> placement = Placement.from_strings(["*..", ".*.", "..*"])
        >>> print(HpPDA(placement, PDA.from_strings(["* 1", "1 *"])).parameters)
        (3,2,3,2,1,1,1)
    """

    placement: Placement
    delivery: PDA
    adaptive: ClassVar[Literal[False]] = False

    @classmethod
    def from_pda(cls, pda: PDA) -> HpPDA:
        """An ordinary PDA as the HpPDA with K' = K: it is B, and its stars are P.

        Args:
            pda: The array.

        Examples:
            >>> HpPDA.from_pda(PDA([["*", 1], [1, "*"]])).P
            Placement.from_strings(['*.', '.*'])
        """
        return cls(Placement(pda.users, pda.patterns), pda)

    @property
    def P(self) -> Placement:
        """The paper's name for `placement`."""
        return self.placement

    @property
    def B(self) -> PDA:
        """The paper's name for `delivery`."""
        return self.delivery

    @cached_property
    def pda(self) -> PDA | None:
        """B, if this is an ordinary PDA: K' = K, and P has just the stars of B. Otherwise None."""
        alike = self.P.users == self.B.users and sorted(self.P.rows) == self.patterns
        return self.delivery if alike else None

    @cached_property
    def parameters(self) -> Parameters:
        """The parameters, counted from the arrays."""
        p, b = self.placement, self.delivery
        return Parameters(p.users, b.users, len(p.rows), len(b.cells), p.stars, b.stars, b.symbols)

    @property
    def title(self) -> str:
        """Its kind and its parameters, as a phrase."""
        if self.pda:
            return pda_title(self.pda)
        return f"an HpPDA with (K,K',F,F',Z,Z',S) = {self.parameters}"

    @property
    def classic(self) -> bool:
        """Whether Z < F', which the schemes `rr` and `improved-rr` need."""
        return self.parameters.Z < self.parameters.F_prime

    @cached_property
    def id(self) -> str:
        """The parameters, then a digest of P and B."""
        text = "\n".join([*self.placement.to_strings(), "", *self.delivery.to_strings()])
        digest = hashlib.sha256(text.encode("ascii")).hexdigest()[:8]
        return "-".join([*map(str, self.parameters), digest])

    @property
    def received(self) -> int:
        """L = F' - Z': the number of rows that each active user is given."""
        return self.parameters.F_prime - self.parameters.Z_prime

    @property
    def levels(self) -> Levels | None:
        """The a for which B is a level PDA B(a), or None."""
        return self.delivery.levels

    @property
    def symmetric(self) -> bool:
        """Whether the order of the columns of B makes no difference to which P's fit it."""
        return self.delivery.symmetric

    @property
    def patterns(self) -> list[int]:
        """The stars of the rows of B, as sorted bit sets. They decide which P's fit B."""
        return sorted(self.delivery.patterns)

    @property
    def identity(self) -> object:
        """What two records must share to be one entry of a catalog: both arrays."""
        return self

    def zeta(self, active: Iterable[int]) -> tuple[int, ...]:
        """The row of P, from 1, that plays each row of B for one set of users.

        Args:
            active: K' different users, from 1, in any order.

        Raises:
            RefutedError: If there are no such rows.

        Examples:
            >>> from hppda_search import build_man
            >>> build_man(4, 2, 1).zeta([2, 4])
            (2, 4)
        """
        users = active_users(active, *self.parameters[:2])
        if reason := shortage(self, users):
            raise RefutedError(reason)
        rows = enumerate(self.placement.patterns_on(users), 1)
        return first_matches(rows, self.delivery.patterns)

    def delivery_for(self, active: Iterable[int]) -> Delivery:
        """The symbols of B, on the rows ζ of P that match it for one set of users.

        Args:
            active: K' different users, from 1, in any order.

        Raises:
            RefutedError: If there are no such rows.

        Examples:
            >>> from hppda_search import build_man
            >>> build_man(4, 2, 1).delivery_for([2, 4]).to_strings()
            ['4 2']
        """
        users = active_users(active, *self.parameters[:2])
        zeta = self.zeta(users)
        symbols = []
        for cells in self.delivery.cells_by_symbol().values():
            rows = {column: zeta[row] for row, column in cells}
            symbols.append([rows.get(column, NOTHING) for column in range(len(users))])
        return Delivery(users, symbols)

    def to_numpy(self) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
        """P with 1 for a star, and B with 0 for a star.

        Examples:
            >>> from hppda_search import build_man
            >>> [matrix.tolist() for matrix in build_man(3, 2, 1).to_numpy()]
            [[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1], [1, 0]]]
        """
        return self.placement.to_numpy(), self.delivery.to_numpy()

    @classmethod
    def from_numpy(cls, placement: ArrayLike, delivery: ArrayLike) -> HpPDA:
        """The pair with these matrices.

        Args:
            placement: P, with 1 for a star and 0 for a null.
            delivery: B, with 0 for a star and symbols from 1.

        Examples:
            >>> print(HpPDA.from_numpy([[1, 0], [0, 1]], [[0, 1], [1, 0]]).parameters)
            (2,2,2,2,1,1,1)
        """
        return cls(Placement.from_numpy(placement), PDA.from_numpy(delivery))

    def to_networkx(self) -> tuple[Graph, Graph]:
        """The graphs of P and of B.

        Examples:
            >>> from hppda_search import build_man
            >>> [graph.number_of_edges() for graph in build_man(3, 2, 1).to_networkx()]
            [3, 2]
        """
        return self.placement.to_networkx(), self.delivery.to_networkx()

    @classmethod
    def from_networkx(cls, placement: Graph, delivery: Graph) -> HpPDA:
        """The pair with these graphs.

        Args:
            placement: A graph like that of `Placement.to_networkx`.
            delivery: A graph like that of `PDA.to_networkx`.

        Examples:
            >>> from hppda_search import build_man
            >>> HpPDA.from_networkx(*build_man(3, 2, 1).to_networkx()) == build_man(3, 2, 1)
            True
        """
        return cls(Placement.from_networkx(placement), PDA.from_networkx(delivery))

    @property
    def grids(self) -> dict[str, Cells]:
        """The cells of P and B, or those of B alone if P has no more than its stars."""
        return self.delivery.grids if self.pda else self.placement.grids | self.delivery.grids

    def _heading(self) -> str:
        return f"{self.title}, id {self.id}"


def pda_title(pda: PDA) -> str:
    """An ordinary PDA's parameters, in the order [K,F,Z,S] of the literature."""
    return f"a [{pda.users},{len(pda.cells)},{pda.stars},{pda.symbols}] PDA"


def shortage(hppda: HpPDA, users: tuple[int, ...]) -> str | None:
    """Name a pattern of stars that P has less often on `users` than B does, or None."""
    supply = Counter(hppda.placement.patterns_on(users))
    for pattern, needed in Counter(hppda.delivery.patterns).items():
        if supply[pattern] < needed:
            return (
                f"no zeta for users {','.join(map(str, users))}: the pattern "
                f"'{star_text(pattern, len(users))}' fills {needed} of B's rows "
                f"but only {supply[pattern]} of P's"
            )
    return None


def require_system(users: int, active: int) -> None:
    """Raise unless 1 ≤ K' ≤ K."""
    if not 1 <= active <= users:
        raise InputError(f"need 1 <= K' <= K, but K = {users} and K' = {active}")
