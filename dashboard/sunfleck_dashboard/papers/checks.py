"""Our numbers held against a paper's words. A printed figure is given as text, since its digits are its precision."""

from decimal import Decimal
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck_dashboard.words import fixed

#: The one allowance for every claim: so far, as a share, from a number that rounds to the paper's.
NEARLY = 0.05
#: An error under this many per cent of the whole does not matter, however large it is beside a small part.
NEGLIGIBLE = 1
#: A per cent of anything smaller than this, in per cent of the whole, makes a miss look twenty times its size.
NEARLY_ZERO = 5
PERCENT = "\u202f%"


class Agreement(IntEnum):
    MISSED = 0
    NEAR = 1
    MET = 2


class Check(NamedTuple):
    values: tuple[float, ...]
    shown: str
    agreement: Agreement
    #: A clause on each value that only comes near.
    near: tuple[str, ...] = ()


def equals(value: ArrayLike, printed: str, unit: str = "") -> Check:
    """Met if ours rounds to the printed figure."""
    return _against(value, printed, unit, bool(_beyond_rounding(value, printed) <= 0))


def about(value: ArrayLike, printed: str, unit: str = "") -> Check:
    """For a figure that the paper itself calls rough, to come near is to meet it."""
    return _against(value, printed, unit, _is_near(value, printed))


def under(value: ArrayLike, limit: str, unit: str = "") -> Check:
    return _against(value, limit, unit, bool(np.less(value, float(limit))))


def at_least(value: ArrayLike, limit: str, unit: str = "") -> Check:
    return _against(value, limit, unit, bool(np.greater_equal(value, float(limit))))


def usually_under(errors: ArrayLike, limit: str) -> Check:
    """For errors in per cent that are "generally" or "mostly" under a limit: more than half must be."""
    sizes = np.abs(errors)
    median = under(np.median(sizes), limit, PERCENT)
    return median._replace(shown=f"median {median.shown}, worst {per_cent(sizes.max())}")


def always_under(errors: ArrayLike, limit: str) -> Check:
    """For errors in per cent with a plain limit: the worst must be under it. The median is shown for fairness."""
    sizes = np.abs(errors)
    largest = under(sizes.max(), limit, PERCENT)
    return largest._replace(shown=f"worst {largest.shown}, median {per_cent(float(np.median(sizes)))}")


def negligible(errors: ArrayLike) -> Check:
    """For errors in per cent of the whole. This is already an allowance, so the worst counts and nothing is near."""
    largest = float(np.abs(errors).max())
    return Check((largest,), fixed(largest, 2) + PERCENT, Agreement.MET if largest < NEGLIGIBLE else Agreement.MISSED)


def nearly_zero(size: float) -> Check:
    """For what a relative error is a share of, in per cent of the whole."""
    return Check((size,), fixed(size, 2) + PERCENT, Agreement.MET if size < NEARLY_ZERO else Agreement.MISSED)


def less(first: ArrayLike, second: ArrayLike, unit: str = "", digits: int = 1) -> Check:
    """An order has no printed figure to come near, so it is met or missed."""
    values = _number(first), _number(second)
    shown = " against ".join(fixed(value, digits) + unit for value in values)
    return Check(values, shown, Agreement.MET if values[0] < values[1] else Agreement.MISSED)


def vanishes(gap: ArrayLike, tolerance: float, digits: int) -> Check:
    """For an identity, where `tolerance` is that of our own arithmetic."""
    value = _number(gap)
    return Check((value,), fixed(value, digits), Agreement.MET if value < tolerance else Agreement.MISSED)


def together(*checks: Check, joint: str = ", ") -> Check:
    """As good as the worst of them."""
    return Check(
        tuple(value for check in checks for value in check.values),
        joint.join(check.shown for check in checks),
        min(check.agreement for check in checks),
        tuple(clause for check in checks for clause in check.near),
    )


def per_cent(value: float) -> str:
    return fixed(value, 0 if abs(value) >= 100 else 1) + PERCENT


def _number(value: ArrayLike) -> float:
    return float(np.asarray(value).item())


def _decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def _beyond_rounding(value: ArrayLike, printed: str) -> float:
    return abs(_number(value) - float(printed)) - 0.5 * 10.0 ** -_decimals(printed)


def _is_near(value: ArrayLike, printed: str) -> bool:
    return _beyond_rounding(value, printed) <= NEARLY * abs(float(printed))


def _against(value: ArrayLike, printed: str, unit: str, met: bool) -> Check:
    number = _number(value)
    # A figure of one or two digits is shown with one more, so that its rounding can be seen.
    digits = _decimals(printed) + (len(Decimal(printed).as_tuple().digits) < 3 and abs(number) < 100)
    if abs(_beyond_rounding(round(number, digits), printed)) < 1e-12:  # 0.055 does not show which way it rounds
        digits += 1
    shown = fixed(number, digits) + unit
    if met or not _is_near(number, printed):
        return Check((number,), shown, Agreement.MET if met else Agreement.MISSED)
    link = "rounds to" if _beyond_rounding(number, printed) <= 0 else "is just off"
    return Check((number,), shown, Agreement.NEAR, (f"{shown} {link} the paper's {printed}{unit}",))
