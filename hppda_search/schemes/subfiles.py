"""Schemes that send sums of coded subfiles as a PDA says, and decode by interpolation.

Elimination would decode them too, but it took 80 times as long at 3,432 pieces.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from designs.support.errors import LimitError
from hppda_search.arrays.pda import PDA, STAR
from hppda_search.linear.field import Indices
from hppda_search.linear.interpolation import Subfile, recoding
from hppda_search.linear.matrices import Matrix
from hppda_search.runtime.numbers import approximately
from hppda_search.schemes.scheme import (
    MAX_COEFFICIENTS,
    Decoder,
    Scheme,
    Term,
    Turn,
    whole_encoders,
)

MAX_SUBFILES = 2**16

Column = dict[int, Subfile]
"""The coded subfile that each symbol gives to one user."""


class SubfileScheme(Scheme):
    """A scheme whose caches hold some subfiles of the code in `linear/interpolation.py`."""

    _span: int
    """The number of symbols in the PDA, sent or not."""

    @abstractmethod
    def _stored(self, user: int) -> list[Subfile]:
        """The subfiles of each file in a user's cache."""

    @abstractmethod
    def _columns(self, company: tuple[int, ...]) -> list[Column]:
        """The symbols that are sent to K' users, user by user."""

    @cached_property
    def _data(self) -> list[Subfile]:
        """The subfiles that are the pieces of the file itself."""
        return [(row,) for row in range(1, self.pieces + 1)]

    def _local(self, user: int, company: tuple[int, ...]) -> list[Subfile]:
        """What the cache contributes to decoding, when `company` is served together."""
        return self._stored(user)

    def _label(self, subfile: Subfile) -> str:
        """The second index of C_{n,f}."""
        return str(subfile[0])

    @cached_property
    def stars(self) -> int:
        return len(self._stored(1))

    def cache(self, user: int) -> Matrix:
        return recoding(self.field_bits, self._data, self._stored(user))

    def encoders(self, users: Sequence[int]) -> list[Matrix]:
        return whole_encoders(self, users)

    def _shared_code(self, users: int) -> tuple[Matrix, list[Indices]]:
        stored = [self._stored(user) for user in range(1, users + 1)]
        places = {subfile: place for place, subfile in enumerate(sorted(set().union(*stored)))}
        held = [np.array([places[subfile] for subfile in each], np.intp) for each in stored]
        return recoding(self.field_bits, self._data, list(places)), held

    def _turn(self, users: tuple[int, ...]) -> SubfileTurn:
        company = self._company(users)
        columns = dict(zip(company, self._columns(company), strict=True))
        return SubfileTurn(self, {user: columns[user] for user in users}, company)


class SubfileTurn(Turn):
    """The symbols that occur in some columns. `given` has each user's subfiles by their places."""

    scheme: SubfileScheme

    def __init__(
        self, scheme: SubfileScheme, columns: dict[int, Column], company: tuple[int, ...] = ()
    ) -> None:
        super().__init__(scheme, columns, sorted(set().union(*columns.values())), scheme._span)
        places = {symbol: place for place, symbol in enumerate(self.symbols)}
        self._company = company
        self.given = {
            user: {places[symbol]: column[symbol] for symbol in sorted(column)}
            for user, column in columns.items()
        }

    def term(self, user: int) -> Term:
        return self._term(self.scheme._data, self.given[user])

    def decoder(self, user: int) -> Decoder:
        scheme, own = self.scheme, self.given[user]
        stored, local = scheme._stored(user), scheme._local(user, self._company)
        places = list(own)[: scheme.pieces - len(local)]
        pick = np.zeros((len(places), len(self.symbols)), np.uint16)
        pick[range(len(places)), places] = 1
        # By C3 the cache yields every other subfile in those transmissions.
        cancel = {
            other: self._term(stored, {i: given[p] for i, p in enumerate(places) if p in given})
            for other, given in self.given.items()
            if other != user
        }
        recall = None if local == stored else recoding(scheme.field_bits, stored, local)
        known = local + [own[place] for place in places]
        return Decoder(pick, cancel, recall, recoding(scheme.field_bits, known, scheme._data))

    def summands(self, user: int, file: str) -> Iterable[tuple[int, str]]:
        label = self.scheme._label
        return ((at, f"C_{{{file},{label(subfile)}}}") for at, subfile in self.given[user].items())

    def _term(self, known: list[Subfile], wanted: dict[int, Subfile]) -> Term:
        matrix = recoding(self.scheme.field_bits, known, list(wanted.values()))
        return Term(np.array(list(wanted), np.intp), matrix)


def columns_of(delivery: PDA, zeta: Sequence[Subfile]) -> list[Column]:
    """The columns of B, where its rows stand for the subfiles `zeta`."""
    return [
        {symbol: subfile for symbol, subfile in zip(column, zeta, strict=True) if symbol != STAR}
        for column in zip(*delivery.cells, strict=True)
    ]


def require_code(subfiles: int, pieces: int) -> None:
    """Refuse a code that is past the limits."""
    if subfiles > MAX_SUBFILES:
        raise LimitError(
            f"a file would have {approximately(subfiles)} coded subfiles; "
            f"the limit is {MAX_SUBFILES:,}"
        )
    if subfiles * pieces > MAX_COEFFICIENTS:
        raise LimitError(
            f"the code would have {subfiles:,} rows of at least {pieces:,} coefficients; "
            f"the limit is {MAX_COEFFICIENTS:,} coefficients"
        )
