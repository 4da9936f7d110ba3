"""Absorption that fades exponentially through a uniform stretch, and the part of it that falls on sunlit leaves."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.transport.sunlit import all_sunlit_until


class Fading(NamedTuple):
    """Unit depth absorbs amount · rate · e^(−rate · x), where x counts from the top or, if `rising`, the bottom."""

    amount: Values
    rate: Values
    rising: bool = False


def absorption(terms: Iterable[Fading], depth: Array, thickness: Values) -> Array:
    """What unit depth absorbs of them all."""
    parts = (amount * rate * np.exp(-rate * (thickness - depth if up else depth)) for amount, rate, up in terms)
    return np.asarray(sum(parts))


def on_sunlit_leaves(terms: Iterable[Fading], top: Values, K: Values, thickness: Values, sliced: bool = False) -> Array:
    """What is absorbed of them all by a share top · e^(−K · depth) of the leaves, or at most all.

    If `sliced`, depth counts whole slices, and each takes the share at its middle. Terms may be complex.
    """
    capped: Values = 0.0
    if np.any(top > 1):
        capped = all_sunlit_until(top, 1, K, thickness)
        capped = np.round(capped) if sliced else capped
    share, rest = top * np.exp(-K * (capped + sliced / 2)), thickness - capped
    total: Values = 0.0
    for amount, rate, rising in terms:
        # The share times the term is one exponential, which is summed from its larger end.
        slope, largest = K + rate, np.exp(-rate * capped)
        if rising:
            slower = np.where(np.asarray(rate).real < K, rate, K)
            slope, largest = (K - slower) + (rate - slower), np.exp(-slower * np.maximum(rest - sliced, 0))
        below = share * largest * rate * rest * exprel(-slope * rest)
        if sliced:
            below = below * exprel(-rate) / exprel(-slope)
        above = -np.expm1(-rate * capped) * np.exp(-rate * rest * rising) if np.any(capped) else 0
        total = total + amount * (above + below)
    return np.asarray(np.real(total))
