"""Numbers and lists, as a score's sentences give them."""

import math
from collections.abc import Sequence

from sunfleck.files.account import joined

__all__ = ["counted", "joined", "listed_rows", "ordinal", "size"]


def size(value: float, sign: str = "") -> str:
    """An error to two significant digits: 0.034, or 3.4e-06 if it is tiny. `sign` is "+" to show either sign."""
    if math.isnan(value):
        return "-"
    if abs(value) < 1e-13:  # double precision's own rounding
        return "0"
    return f"{value:{sign}#.2g}".removesuffix(".") if 1e-4 <= abs(value) < 99 else f"{value:{sign}.1e}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed_rows(rows: Sequence[int], most: int = 5) -> str:
    more = f" and {len(rows) - most:,} more" * (len(rows) > most)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:most]))}{more}"


def ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
