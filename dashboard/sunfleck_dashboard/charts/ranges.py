"""Ranges that follow the data, and the round numbers that mark them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array

#: Shares of the light that differ by less than this differ by rounding alone.
NOISE = 1e-6
#: The part of a map, at each end of its values, that may be left beyond the range. The first that leaves any is used.
_TAILS = (0.1, 0.02, 0.0)
#: No value is left out unless that makes the range this many times narrower.
_WORTH_CUTTING = 1.6
_ROUND = (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8, 10)


def finite(values: ArrayLike) -> Array:
    flat = np.ravel(np.asarray(values, dtype=float))
    return np.extract(np.isfinite(flat), flat)


def _alike(low: float, high: float) -> bool:
    # The browser draws in single precision, so a large value needs a larger difference.
    return high - low <= NOISE * max(1, 10 * abs(low), 10 * abs(high))


def constant(values: ArrayLike) -> float | None:
    """The value that all have but for rounding, if there is one."""
    known = finite(values)
    if not known.size or not _alike(known.min(), known.max()):
        return None
    middle = float(known.mean())
    return 0.0 if abs(middle) <= NOISE else float(f"{middle:.4g}")


def extent(values: ArrayLike) -> tuple[float, float]:
    """The least and the greatest value, less any few that lie so far out that they would flatten the rest.

    These are the whiskers of a box plot, whose box holds all but a tail at each end.
    """
    known = np.sort(finite(values))
    if not known.size:
        return 0.0, 0.0
    least, most = float(known[0]), float(known[-1])
    for tail in _TAILS:
        skipped = int(tail * known.size)
        low, high = known[skipped], known[-1 - skipped]
        if not _alike(low, high):
            near = known[(known >= 2 * low - high) & (known <= 2 * high - low)]
            if most - least > _WORTH_CUTTING * (near[-1] - near[0]):
                return float(near[0]), float(near[-1])
            break
    return least, most


def reach(values: ArrayLike) -> float:
    """The round half-width of a range about zero."""
    return round_up(extent(np.append(np.abs(values), 0))[1])


def round_up(value: float) -> float:
    """The next round number. Axes fitted with it move rarely during a drag."""
    if not value > 1e-9:
        return 0.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{step * decade:.3g}") for step in _ROUND if step * decade >= value * (1 - 1e-9))


def _step(width: float, most: int) -> float:
    decade = 10.0 ** math.floor(math.log10(width / most))
    return next(x * decade for x in (1, 2, 5, 10) if width / (x * decade) <= most + 1e-9)


def round_ends(low: float, high: float) -> tuple[float, float]:
    """A slightly wider range. A value that passes a round number by rounding alone does not widen it."""
    step = _step(high - low, 12)
    first, last = math.floor(low / step + 1e-4), math.ceil(high / step - 1e-4)
    return float(f"{first * step:.12g}"), float(f"{last * step:.12g}")


def levels(low: float, high: float, most: int = 6) -> tuple[float, ...]:
    """Round contour levels strictly inside a range."""
    step = _step(high - low, most)
    inside = range(math.floor(low / step + 1e-9) + 1, math.ceil(high / step - 1e-9))
    return tuple(float(f"{i * step:.12g}") for i in inside)


def figure(number: float) -> str:
    """A round number as a label, with a true minus sign and no exponent unless it is huge."""
    text = f"{number:.3g}" if abs(number) >= 1e6 else np.format_float_positional(number + 0.0, 9, trim="-")
    return text.replace("-", "−")


def levels_beyond(low: float, high: float) -> tuple[float, ...]:
    """Round contour levels outside a range. They spread out with distance, and do not depend on any values."""
    power = math.floor(math.log10(high - low))
    sizes = [float(f"{step}e{exponent}") for exponent in range(power - 1, power + 3) for step in _ROUND[:-1]]
    signed = sorted(sign * size for size in sizes if size >= (high - low) / 10 for sign in (-1, 1))
    return tuple(level for level in signed if not low <= level <= high)
