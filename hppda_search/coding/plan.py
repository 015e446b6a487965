"""The transmissions for given users and demands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from designs.support.errors import InputError
from hppda_search.schemes.scheme import MatrixTurn, Scheme, Turn


@dataclass(frozen=True)
class Plan:
    """The turns of a broadcast, and the file that each active user wants, by rising user."""

    scheme: Scheme
    turns: list[Turn]
    demands: dict[int, int]

    @property
    def size(self) -> int:
        """The number of transmissions."""
        return sum(len(turn.symbols) for turn in self.turns)

    @property
    def rate(self) -> Fraction:
        """The broadcast, in files."""
        return Fraction(self.size, self.scheme.pieces)

    @property
    def mixes_halves(self) -> bool:
        """Whether users combine transmissions over GF(2^16), where a strip is two halves.

        The halves of a shorter file's strips must then line up with those of the longest.
        """
        return self.scheme.field_bits == 16 and isinstance(self.turns[0], MatrixTurn)

    def spans(self) -> Iterator[tuple[Turn, slice]]:
        """Each turn, with the places of its transmissions in the broadcast."""
        start = 0
        for turn in self.turns:
            yield turn, slice(start, start := start + len(turn.symbols))

    def explain(self) -> tuple[str, ...]:
        """Each transmission as the paper prints it. File 2 in its third part is written 2.3."""
        lines = []
        for turn in self.turns:
            terms: list[list[str]] = [[] for _ in turn.symbols]
            for seat, (user, part) in turn.seats.items():
                whole = turn.scheme.pieces == self.scheme.pieces
                file = f"{self.demands[user]}" + ("" if whole else f".{part + 1}")
                for place, text in turn.summands(seat, file):
                    terms[place].append(text)
            lines += [f"X_{n} = {' + '.join(t)}" for n, t in zip(turn.symbols, terms, strict=True)]
        return tuple(lines)


def make_plan(scheme: Scheme, files: int, active: Sequence[int], demands: Sequence[int]) -> Plan:
    """The plan in which user `active[i]` wants file `demands[i]` of `files`."""
    users = scheme._active_users(active)
    if len(demands) != len(active):
        raise InputError(f"need a demand for each of {len(active)} users, not {len(demands)}")
    for demand in demands:
        if not 1 <= demand <= files:
            raise InputError(f"there is no file {demand}: files count from 1 to {files}")
    return Plan(scheme, scheme._turns(users), dict(sorted(zip(active, demands, strict=True))))
