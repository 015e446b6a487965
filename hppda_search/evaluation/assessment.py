"""What `compare` finds, as data and in sentences."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from hppda_search.arrays.display import html_block
from hppda_search.arrays.equivalence import Equivalence, automorphisms
from hppda_search.arrays.families.rivals import MAX_PIECES, MAX_USERS, family_source
from hppda_search.arrays.recognition import Construction, recognise
from hppda_search.catalog.ceilings import Ceiling
from hppda_search.catalog.store.record import Record
from hppda_search.runtime.command_lines import command_line
from hppda_search.runtime.numbers import number_text
from hppda_search.scoring.crr import CrrPoint
from hppda_search.scoring.envelope import Point

Outcome = Literal["better", "ties", "worse"]


class CatalogCorner(NamedTuple):
    """A corner of the catalog's envelope.

    Attributes:
        id: The entry that gives it; None if no entry does.
        kind: "one B" or "adaptive" for an entry; "family NAME" for a published PDA; or "floor" for
            the identity array, and for an empty or a full cache.
        memory: M/N.
        rate: R.

    Examples:
        >>> from hppda_search import compare
        >>> [rival] = compare("8-3-14-9-7-5-5").points[1].rivals
        >>> rival.kind, str(rival.rate)
        ('one B', '2/9')
    """

    id: str | None
    kind: str
    memory: Fraction
    rate: Fraction


class ComparedPoint(NamedTuple):
    """One `crr` point of an array, and the other rates at its M/N.

    Attributes:
        crr: The point.
        verdict: "better", "ties" or "worse", as its R is to `catalog_rate`.
        catalog_rate: The rate of the catalog's envelope.
        rivals: The corner of that envelope there, or the two that share memory.
        ceiling_rate: No level HpPDA with as few rows has less; None if no ceiling is stored.
        limit_rate: No HpPDA has less.

    Examples:
        >>> from hppda_search import compare
        >>> point = compare("8-3-14-9-7-5-5").points[0]
        >>> print(point.verdict, point.crr.rate, point.catalog_rate)
        ties 5/11 5/11
    """

    crr: CrrPoint
    verdict: Outcome
    catalog_rate: Fraction
    rivals: tuple[CatalogCorner, ...]
    ceiling_rate: Fraction | None
    limit_rate: Fraction


@dataclass(frozen=True, repr=False)
class Assessment:
    """The outcome of `compare`. It prints as a few sentences.

    "The catalog" stands for the envelope of its entries with no more rows, the identity array, and
    the published PDAs with no more pieces.

    Attributes:
        record: The arrays, which are valid.
        verdict: "better" if a point lies below the catalog's envelope, "ties" if none does but
            one lies on it, and otherwise "worse". A point that ties only because it lies on the
            floor, or on the line R = 1 - M/N, does not outweigh a worse one.
        verdict_one_b: The same, against the entries with one B alone. For K' = K it is `verdict`.
        points: Its points, each beside the catalog's.
        better_on: The open ranges of M/N on which it lowers the catalog's envelope.
        equivalent_to: The id of an equivalent entry, or None: it is not in this catalog.
        equivalence: The checked permutations that turn it into that entry.
        same_placement: If there is none, an entry whose P at least is isomorphic; or None.
        family: A published family with a PDA that is at least as good as its first point, and has
            no more pieces; or None.
        family_recipe: What `build_pda` takes to build that PDA.
        score: Its score with the floor alone.
        catalog_score: The catalog's score.
        joint_score: The score of both together.
        ceiling: The ceiling for the least stored budget of at least F rows, or None.
        ceiling_rows: That budget.
        under_ceiling: Whether B has the stars and the S of a level PDA, so that it is bound by it.
        envelope: The corners of the catalog's envelope.
        envelope_one_b: The corners behind `verdict_one_b`.

    Examples:
        >>> from hppda_search import compare
        >>> found = compare("3-8-4-1", 3)
        >>> found.verdict, found.automorphisms, found.construction.design
        ('ties', 1344, '3-(8,4,1)')
    """

    record: Record[Any]
    verdict: Outcome
    verdict_one_b: Outcome
    points: tuple[ComparedPoint, ...]
    better_on: tuple[tuple[Fraction, Fraction], ...]
    equivalent_to: str | None
    equivalence: Equivalence | None
    same_placement: str | None
    family: str | None
    family_recipe: str | None
    score: Fraction
    catalog_score: Fraction
    joint_score: Fraction
    ceiling: Ceiling | None
    ceiling_rows: int | None
    under_ceiling: bool
    envelope: tuple[Point, ...]
    envelope_one_b: tuple[Point, ...]

    @cached_property
    def automorphisms(self) -> int:
        """The order of P's group on the users."""
        return automorphisms(self.record).order

    @cached_property
    def construction(self) -> Construction:
        """Whether it is a MAN HpPDA or the t-design construction."""
        return recognise(self.record.hppda)

    @property
    def counts(self) -> dict[str, int]:
        """At how many of its points it is "better", "level" and "worse"."""
        seen = Counter(point.verdict for point in self.points)
        return {"better": seen["better"], "level": seen["ties"], "worse": seen["worse"]}

    @property
    def summary(self) -> list[str]:
        """The verdict, the rivals of each point, and whether the array is known, in sentences."""
        counted = ", ".join(f"{count} {word}" for word, count in self.counts.items())
        sentences = [f"Verdict: {self.verdict}. Points (M/N, R): {counted}."]
        if ranges := " and ".join(f"{start} < M/N < {end}" for start, end in self.better_on):
            sentences.append(f"With memory sharing it lowers the catalog's rate for {ranges}.")
        if self.verdict_one_b != self.verdict:
            sentences.append(f"Without the adaptive entries the verdict is: {self.verdict_one_b}.")
        return [*sentences, *map(_point_text, self.points), *self._novelty()]

    def _novelty(self) -> list[str]:
        entry, sentences = self.record.hppda, []
        if self.equivalent_to == entry.id:
            sentences.append("It is in this catalog.")
        elif self.equivalent_to:
            sentences.append(f"It is {self.equivalent_to} with its rows and columns reordered.")
            if not (entry.symmetric or entry.pda):
                sentences.append("That entry's bounds need not hold for this order of B's columns.")
        elif not self.family:
            placed = f", though its P is that of {self.same_placement}" * bool(self.same_placement)
            sentences.append(f"It is not in this catalog{placed}.")
        if self.family:
            sentences.append(
                f"A PDA of the published family {self.family} is at least as good, with no more "
                f"pieces. It is recalled from {family_source(self.family)}. This builds it:"
            )
            sentences.append(command_line("build", "pda", self.family_recipe))
        elif self.points[0].crr.pieces > MAX_PIECES:
            sentences.append(f"Past {MAX_PIECES} pieces, only some published PDAs are compared.")
        elif entry.parameters.K_prime == entry.parameters.K <= MAX_USERS:
            sentences.append(_record_text(entry.parameters.K, self.points[0].crr))
        return sentences

    def __repr__(self) -> str:
        return f"<Assessment of {self.record.id}: {self.verdict}, points {self.counts}>"

    def __str__(self) -> str:
        return "\n".join([f"verified: {self.record.hppda.title}", *self.summary])

    def _repr_html_(self) -> str:
        return html_block(str(self).splitlines())


def _record_text(users: int, crr: CrrPoint) -> str:
    """Whether an ordinary PDA is also below the schemes that are no PDAs, such as the lifts."""
    from hppda_search.evaluation.records import rival_name, rival_rate

    where = users, crr.pieces, crr.memory
    rate = rival_rate(*where)
    rival = f"with as many pieces, {rival_name(*where)} has R = {number_text(rate)}"
    if crr.rate < rate:
        return f"It is below every family built here; {rival}."
    return f"It is no record: {rival}."


def _point_text(point: ComparedPoint) -> str:
    first, *other = map(_corner_text, point.rivals)
    pair = f"two PDAs of {first}" if other == [first] else " and ".join([first, *other])
    rivals = f"memory sharing between {pair}" if other else first
    share = float(abs(point.crr.rate / point.catalog_rate - 1)) if point.catalog_rate else 0
    fate = {
        "better": f"is {100 * share:.3g}% below",
        "ties": "ties with",
        "worse": f"is {100 * share:.3g}% above",
    }
    memory, rate = map(number_text, point.crr.point)
    return f"At M/N = {memory}, R = {rate} {fate[point.verdict]} {rivals}."


def _corner_text(corner: CatalogCorner) -> str:
    if corner.kind != "floor":
        return corner.id or f"the {corner.kind}"
    if 0 < corner.memory < 1:
        return "the identity array"
    return "a full cache" if corner.memory else "an empty cache"
