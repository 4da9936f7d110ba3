"""Where the dots' names stand on paper. On screen `dot-labels.js` places them, since only it knows the chart's size."""

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.charts.spec import Axis, Plot

#: The smallest chart on paper, a letter's width, a line's height and a dot's radius, all in points.
_CHART, _LETTER, _LINE, _DOT = np.array([280.0, 150.0]), 4.4, 9.5, 4.5
_TURNS = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 20, 160, 340, 200])
_WAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])


def _share(axis: Axis, values: ArrayLike) -> Array:
    low, high, at = (np.log(x) if axis.log else np.asarray(x) for x in (axis.low, axis.high, np.ravel(values)))
    return np.asarray((at - low) / (high - low))


def places(plot: Plot) -> Array:
    """The middle of each name, in shares of the chart: as near its dot as it can be, and clear of all else."""
    dots = np.array([[_share(plot.x, x.x)[0], _share(plot.y, x.y)[0]] for x in plot.dots]) * _CHART
    halves = np.array([[_LETTER * len(x.label), _LINE] for x in plot.dots]) / 2
    # An early choice can leave a later name no good place, so they take turns from each side of the chart.
    tries = (_in_order(np.argsort(along), dots, halves) for along in (*dots.T, *-dots.T))
    return np.asarray(min(tries, key=lambda found: found[0])[1] / _CHART)


def _in_order(order: Array, dots: Array, halves: Array) -> tuple[float, Array]:
    """How badly the names stand if they choose in this order, and their middles."""
    middles, total = np.full_like(dots, np.inf), 0.0
    for i in order:
        beside = _WAYS / np.abs(_WAYS).max(axis=1, keepdims=True) * (halves[i] + _DOT + 1)
        spots = np.vstack([dots[i] + beside + _WAYS * further for further in _LINE * np.arange(8)])
        gaps = np.maximum(np.abs(spots[:, None] - dots) - halves[i], 0)
        on_names = (np.abs(spots[:, None] - middles) < halves[i] + halves).all(axis=2).sum(axis=1)
        clashes = on_names + (gaps < _DOT).all(axis=2).sum(axis=1)
        outside = ((spots < halves[i]) | (spots > _CHART - halves[i])).any(axis=1)
        distances = np.linalg.norm(gaps, axis=2)
        misleads = distances.min(axis=1) < distances[:, i] - 1
        badness = 2000 * outside + 1000 * clashes + 3 * len(_WAYS) * misleads + np.arange(len(spots))
        middles[i], total = spots[badness.argmin()], total + badness.min()
    return total, middles
