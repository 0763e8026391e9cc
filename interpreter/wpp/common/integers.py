"""Long integers to and from text. CPython refuses past 4,300 digits, and is quadratic before."""

from typing import TYPE_CHECKING

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.text.printing import cut
from wpp.common.text.source import Span

if TYPE_CHECKING:
    from decimal import Decimal

# Both are under the lowest cap on conversions that a host program can set (640 digits).
_SHORT_DIGITS = 600
_SHORT_BITS = 1_990


def too_long(span: Span, what: str) -> WppError:
    limit = f"{limits.INTEGER_BITS:,} bits"
    return error("limit", span, f"this {what} is past the limit on integers, {limit}")


def read_literal(digits: str, span: Span) -> int:
    digits = digits.lstrip("0") or "0"
    if len(digits) > limits.INTEGER_BITS // 3:
        raise too_long(span, "literal")
    number = _read(digits)
    if number.bit_length() > limits.INTEGER_BITS:
        raise too_long(span, "literal")
    return number


def _read(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _read(digits[:-half]) * scale + _read(digits[-half:])


def multiply(left: int, right: int, span: Span) -> int:
    product = left * right
    if product.bit_length() > limits.INTEGER_BITS:
        raise too_long(span, "product")
    return product


def show_integer(number: int, limit: int = limits.JSON_CHARACTERS) -> str:
    """The digits, cut just past `limit`, so that whoever asked still sees that it must cut."""
    if number.bit_length() <= _SHORT_BITS:
        return str(number)
    return cut("-" * (number < 0) + _leading_digits(abs(number), limit + 2), limit + 1)


def _leading_digits(number: int, wanted: int) -> str:
    import decimal  # only a long integer pays for the import

    with decimal.localcontext(decimal.Context(decimal.MAX_PREC, Emax=decimal.MAX_EMAX)) as context:
        dropped = number.bit_length() - 4 * (wanted + 20)
        if dropped > 0:
            # The top bits settle the leading digits, unless a run of 0s or 9s follows those.
            top = _to_decimal(number >> dropped)
            context.prec = wanted + 20
            estimate = "".join(map(str, (top * decimal.Decimal(2) ** dropped).as_tuple().digits))
            if estimate[wanted : wanted + 10] not in ("0" * 10, "9" * 10):
                return estimate[:wanted]
            context.prec = decimal.MAX_PREC
        return str(_to_decimal(number))[:wanted]


def _to_decimal(number: int) -> "Decimal":
    from decimal import Decimal

    if number.bit_length() <= _SHORT_BITS:
        return Decimal(number)
    half = number.bit_length() // 2
    high = number >> half
    return _to_decimal(high) * Decimal(2) ** half + _to_decimal(number - (high << half))
