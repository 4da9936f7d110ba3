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
    middles, halves = list(dots), [np.full(2, _DOT)] * len(dots)
    for dot, named in zip(dots, plot.dots, strict=True):
        half = np.array([_LETTER * len(named.label), _LINE]) / 2
        beside = _WAYS / np.abs(_WAYS).max(axis=1, keepdims=True) * (half + _DOT + 1)
        spots = np.vstack([dot + beside + _WAYS * further for further in _LINE * np.arange(8)])
        clashes = (np.abs(spots[:, None] - middles) < half + np.array(halves)).all(axis=2).sum(axis=1)
        outside = ((spots < half) | (spots > _CHART - half)).any(axis=1)
        middles.append(spots[np.argmin(clashes + 2 * outside)])
        halves.append(half)
    return np.asarray(np.array(middles[len(dots) :]) / _CHART)
