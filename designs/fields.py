"""Finite fields as logarithm tables, for designs and for the codes on bytes.

Importing galois or sympy takes far longer than building any design that the search asks for.
"""

from collections import Counter
from functools import cache

from designs.support.errors import InputError


def factorize(number: int) -> dict[int, int]:
    """The exponent of each prime in a small positive number.

    >>> factorize(360)
    {2: 3, 3: 2, 5: 1}
    """
    exponents: Counter[int] = Counter()
    divisor = 2
    while divisor * divisor <= number:
        if number % divisor:
            divisor += 1
        else:
            exponents[divisor] += 1
            number //= divisor
    if number > 1:
        exponents[number] += 1
    return dict(exponents)


def is_prime_power(number: int) -> bool:
    """Whether a field has so many elements."""
    return len(factorize(number)) == 1


def as_powers(number: int) -> list[tuple[int, int]]:
    """Every (q, n) with q a prime power and q^n the number.

    >>> as_powers(64)
    [(2, 6), (4, 3), (8, 2), (64, 1)]
    """
    if not is_prime_power(number):
        return []
    ((prime, degree),) = factorize(number).items()
    return [(prime**part, degree // part) for part in range(1, degree + 1) if degree % part == 0]


class Field:
    """GF(q) on 0..q-1. The digits of an element in base p are its polynomial's coefficients.

    >>> field = finite_field(4)
    >>> field.add(2, 3), field.multiply(2, 3), field.powers
    (1, 1, [1, 2, 3])
    """

    def __init__(self, order: int, rest: int | None = None) -> None:
        """x^n = `rest` defines the field; by default the least `rest` that makes x primitive."""
        if not is_prime_power(order):
            raise InputError(f"no field has {order} elements")
        self.order = order
        (self.prime,) = factorize(order)
        rests = (r for r in range(1, order) if r % self.prime and rest in (None, r))
        candidates = map(self._powers_of_x, rests)
        self.powers = next((powers for powers in candidates if len(powers) == order - 1), [])
        if not self.powers:
            raise InputError(f"x does not generate GF({order}) when x^n = {rest}")
        self.log = {element: exponent for exponent, element in enumerate(self.powers)}

    def _powers_of_x(self, rest: int) -> list[int]:
        """The powers of x modulo x^n - rest: all q - 1 units if that polynomial is primitive."""
        powers = [1]
        while True:
            carry, shifted = divmod(powers[-1] * self.prime, self.order)
            power = self.add(shifted, rest, carry)
            if power == 1:
                return powers
            powers.append(power)

    def add(self, x: int, y: int, times: int = 1) -> int:
        """x + times·y, for an integer `times`."""
        if self.prime == 2:
            return x ^ y if times % 2 else x
        total, place = 0, 1
        while place < self.order:
            total += (x // place + times * (y // place)) % self.prime * place
            place *= self.prime
        return total

    def multiply(self, x: int, y: int) -> int:
        """x·y."""
        return self.powers[(self.log[x] + self.log[y]) % (self.order - 1)] if x and y else 0

    def inverse(self, x: int) -> int:
        """1/x, for x other than 0."""
        return self.powers[-self.log[x]]


@cache
def finite_field(order: int) -> Field:
    """The field with so many elements."""
    return Field(order)


def point_count(n: int, q: int) -> int:
    """The number of points of the projective space PG(n,q)."""
    return int(q ** (n + 1) - 1) // (q - 1)


def as_projective_spaces(points: int) -> list[tuple[int, int]]:
    """Every (q, n) with n ≥ 1 for which PG(n,q) has so many points.

    >>> as_projective_spaces(31)
    [(2, 4), (5, 2)]
    """
    orders = (q for q in range(2, points) if (points - 1) % q == 0 and is_prime_power(q))
    dimensions = range(1, points.bit_length())
    return [(q, n) for q in orders for n in dimensions if point_count(n, q) == points]
