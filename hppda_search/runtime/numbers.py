"""Numbers as text. Tables, messages, pages and figures all write them in these ways."""

from decimal import Decimal
from fractions import Fraction


def approximately(count: int) -> str:
    """A count, in powers of ten from a billion on, also where a float would overflow.

    >>> approximately(42504), approximately(2**200)
    ('42,504', '1.6e+60')
    """
    return f"{count:,}" if count < 10**9 else f"{Decimal(count):.1e}"


def decimal_text(value: Fraction) -> str:
    """Four decimals, or a power of ten where those would show 0 for a number that is not.

    >>> decimal_text(Fraction(168, 41)), decimal_text(Fraction(1, 27133))
    ('4.0976', '3.69e-05')
    """
    return f"{float(value):.2e}" if 0 < abs(value) < Fraction(1, 1000) else f"{float(value):.4f}"


def number_text(value: Fraction, width: int = 15) -> str:
    """The fraction itself, or `~` and five digits if it is wider than `width`.

    >>> number_text(Fraction(7, 13)), number_text(Fraction(20000, 30001), 8)
    ('7/13', '~0.66664')
    """
    if len(exact := str(value)) <= width:
        return exact
    return f"~{Decimal(value.numerator) / value.denominator:.5g}"


def with_decimal(value: Fraction) -> str:
    """A fraction and its decimal value.

    >>> with_decimal(Fraction(168, 41)), with_decimal(Fraction(3))
    ('168/41 (4.0976)', '3')
    """
    text = number_text(value)
    return f"{text} ({decimal_text(value)})" if "/" in text else text
