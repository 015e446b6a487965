"""The parameters t-(v,k,λ): their arithmetic, their text, and the theorems that rule them out."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from math import comb, isqrt

from designs.fields import factorize
from designs.support.errors import InputError, LimitError

MAX_POINTS = 10_000

_NUMBER = r"\s*([0-9]+)\s*"
_DASH = "[-–−]"  # Text copied from a paper has an en dash or a minus sign.
_SPECS = (
    re.compile(_DASH.join([_NUMBER] * 4)),
    re.compile(rf"{_NUMBER}{_DASH}\s*\({_NUMBER},{_NUMBER},{_NUMBER}\)\s*"),
)
_MAX_DIGITS = 100


@dataclass(frozen=True, order=True)
class DesignParameters:
    """The parameters t-(v,k,λ), whether or not a design has them.

    Attributes:
        t: The strength.
        v: The number of points.
        k: The size of a block.
        lam: λ, the number of blocks through any t points.

    Examples:
        >>> parameters = DesignParameters(3, 8, 4, 1)
        >>> print(parameters, parameters.b, parameters.lambda_s(2), parameters.lambda_s_t(1))
        3-(8,4,1) 14 3 2
    """

    t: int
    v: int
    k: int
    lam: int

    def __post_init__(self) -> None:
        if not (1 <= self.t <= self.k <= self.v and self.lam >= 1):
            raise InputError(f"a t-(v,k,λ) design needs 1 ≤ t ≤ k ≤ v and λ ≥ 1, unlike {self}")
        if self.v > MAX_POINTS:
            raise LimitError(f"{self} has {self.v:,} points; the limit is {MAX_POINTS:,}")

    def __str__(self) -> str:
        return f"{self.t}-({self.v},{self.k},{self.lam})"

    @property
    def b(self) -> int:
        """The number of blocks, rounded down if divisibility rules the design out."""
        return self.lam * comb(self.v, self.t) // comb(self.k, self.t)

    @property
    def complete_lambda(self) -> int:
        """The λ of the design that has every k-subset as a block."""
        return comb(self.v - self.t, self.k - self.t)

    def lambda_s(self, s: int) -> Fraction:
        """λ_s: the number of blocks that contain s given points.

        Args:
            s: From 0 to the strength.

        Examples:
            >>> parse_spec("3-8-4-1").lambda_s(1)
            Fraction(7, 1)
        """
        return self.lambda_s_t(s, s)

    def lambda_s_t(self, s: int, t: int | None = None) -> Fraction:
        """λ_s^t: the number of blocks that meet t given points in exactly s given ones.

        Args:
            s: From 0 to t.
            t: At most the strength, which is the default.

        Examples:
            >>> parse_spec("3-8-4-1").lambda_s_t(1, 2)
            Fraction(4, 1)
        """
        t = self.t if t is None else t
        if not 0 <= s <= t <= self.t:
            raise InputError(f"{self} fixes λ_s^t for 0 ≤ s ≤ t ≤ {self.t}, not s = {s}, t = {t}")
        return Fraction(self.lam * comb(self.v - t, self.k - s), self.complete_lambda)

    def derived(self, points: int = 1) -> DesignParameters:
        """The parameters of the blocks through some points, without those points.

        Args:
            points: How many points; fewer than t.

        Examples:
            >>> print(parse_spec("5-24-8-1").derived(2))
            3-(22,6,1)
        """
        return DesignParameters(self.t - points, self.v - points, self.k - points, self.lam)

    def complementary(self) -> DesignParameters:
        """The parameters of the complements of the blocks, for an admissible v - k ≥ t.

        Examples:
            >>> print(parse_spec("2-7-3-1").complementary())
            2-(7,4,2)
        """
        return DesignParameters(self.t, self.v, self.v - self.k, int(self.lambda_s_t(0)))

    def supplementary(self) -> DesignParameters:
        """The parameters of the k-subsets that a simple design leaves out.

        Examples:
            >>> print(parse_spec("2-7-3-1").supplementary())
            2-(7,3,4)
        """
        return DesignParameters(self.t, self.v, self.k, self.complete_lambda - self.lam)

    def obstruction(self) -> str | None:
        """Why no simple design has these parameters. None does not promise that one exists.

        Examples:
            >>> DesignParameters(2, 8, 3, 1).obstruction()
            'divisibility fails: λ_1 = 7/2 is not a whole number'
        """
        if self.lam == self.complete_lambda:
            return None
        if reason := _divisibility(self) or _too_many_blocks(self):
            return reason
        for points in range(self.t - 1):
            derived = self.derived(points)
            if reason := _too_few_blocks(derived) or _symmetric(derived) or _affine_plane(derived):
                return f"its derived design {derived} cannot exist: {reason}" if points else reason
        return None


def _spec_numbers(text: str) -> tuple[str, ...]:
    return next((match.groups() for spec in _SPECS if (match := spec.fullmatch(text))), ())


def looks_like_spec(text: str) -> bool:
    """Whether the text has the form `3-8-4-1` or `3-(8,4,1)`, whatever its numbers."""
    return bool(_spec_numbers(text))


def parse_spec(text: str) -> DesignParameters:
    """The parameters that a SPEC names.

    Args:
        text: t, v, k and λ, written as `3-8-4-1` or `3-(8,4,1)`.

    Examples:
        >>> parse_spec("3-8-4-1")
        DesignParameters(t=3, v=8, k=4, lam=1)
    """
    numbers = _spec_numbers(text)
    if not numbers:
        raise InputError(f'a design is named like 3-8-4-1 or "3-(8,4,1)", not {text!r:.60}')
    if max(map(len, numbers)) > _MAX_DIGITS:
        raise LimitError(f"the numbers that name a design have at most {_MAX_DIGITS} digits")
    return DesignParameters(*map(int, numbers))


# The theorems that rule a design out. Each returns its reason, or None.


def _divisibility(p: DesignParameters) -> str | None:
    count = Fraction(p.lam)
    for s in reversed(range(p.t)):
        count *= Fraction(p.v - s, p.k - s)
        if count.denominator != 1:
            return f"divisibility fails: {f'λ_{s}' if s else 'b'} = {count} is not a whole number"
    return None


def _too_many_blocks(p: DesignParameters) -> str | None:
    if p.lam <= p.complete_lambda:
        return None
    return f"blocks would have to repeat: all {p.k}-subsets give only λ = {p.complete_lambda}"


def _too_few_blocks(p: DesignParameters) -> str | None:
    """Ray-Chaudhuri and Wilson: b ≥ C(v,s) if t ≥ 2s and v ≥ k + s. Fisher's is s = 1."""
    if p.k < p.v and p.b < p.v:
        return f"Fisher's inequality fails: b = {p.b} is less than v = {p.v}"
    s = min(p.t // 2, p.v - p.k)
    if p.b < comb(p.v, s):
        return (
            "Fisher's inequality, as Ray-Chaudhuri and Wilson extend it, fails: "
            f"b = {p.b} is less than C({p.v},{s}) = {comb(p.v, s)}"
        )
    return None


def _symmetric(p: DesignParameters) -> str | None:
    if p.t != 2 or p.b != p.v or p.k == p.v:
        return None
    failure = _bruck_ryser_chowla(p.v, p.k, p.lam)
    return failure and f"Bruck–Ryser–Chowla fails: b = v, but {failure}"


def _affine_plane(p: DesignParameters) -> str | None:
    if (p.t, p.v, p.lam) != (2, p.k**2, 1):
        return None
    failure = _bruck_ryser_chowla(p.v + p.k + 1, p.k + 1, 1)
    return failure and (
        f"Bruck–Ryser–Chowla fails: it extends to a projective plane of order {p.k}, but {failure}"
    )


def _bruck_ryser_chowla(v: int, k: int, lam: int) -> str | None:
    order = k - lam
    if v % 2 == 0:
        return None if isqrt(order) ** 2 == order else f"v is even and k - λ = {order} is no square"
    sign = 1 if v % 4 == 1 else -1
    if conic_has_point(order, sign * lam):
        return None
    last_term = f"{'+' if sign > 0 else '-'} {lam if lam > 1 else ''}y²"
    return f"z² = {order}x² {last_term} has no solution in integers other than 0"


def conic_has_point(a: int, b: int) -> bool:
    """Whether z² = ax² + by², with a > 0 and b ≠ 0, has a solution in integers not all 0.

    By Hasse and Minkowski it has one if every Hilbert symbol (a,b)_p is 1. The real symbol is 1
    as a > 0, and the product formula then settles p = 2.
    """
    in_a, in_b = factorize(a), factorize(abs(b))
    for prime in (in_a.keys() | in_b.keys()) - {2}:
        i, j = in_a.get(prime, 0), in_b.get(prime, 0)
        unit = (-1) ** (i * j) * (a // prime**i) ** j * (b // prime**j) ** i
        if pow(unit, (prime - 1) // 2, prime) != 1:
            return False
    return True
