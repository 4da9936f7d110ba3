"""Colour ranges that stay still while a slider is held.

A report fits each map afresh. Were that shown during a drag, the colours would stand still and the numbers move.
A constant map is held too: `build.py` gives it a range with room for what a drag may bring.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from sunfleck_dashboard.charts.ranges import levels_beyond
from sunfleck_dashboard.charts.spec import Image, Plot, Scale

#: By the chart's key.
Plots: TypeAlias = Mapping[str, Plot]
#: A picture that needs less than this part of a range has shrunk out of it.
_LEAST_USE = 0.6
#: When more than this part of a map has left its range, that part gets contours too, so that it can still be read.
_MOSTLY_GONE = 0.25


class RangeHolder:
    """One visitor's. Only a drag holds a range, so none outlives a change of page, view, band or quantity."""

    def __init__(self) -> None:
        self._given: Plots = {}
        #: The maps as they were last shown.
        self._shown: dict[str, Image] = {}
        #: The maps on show when the drag began, or None if there is no drag.
        self._held: dict[str, Image] | None = None
        #: Whether the pictures on show are waiting for something other than a slider, such as another band.
        self._superseded = False

    def steadied(self, plots: Plots, dragging: bool, stale: bool) -> Plots:
        """The plots to show. They are `stale` if they are an earlier report's, standing in for a slow one."""
        images = {key: plot.image for key, plot in plots.items() if plot.image is not None}
        alike = {key for key in images if _subject(plots[key]) == _subject(self._given.get(key))}
        if dragging and self._held is None:
            self._held = {} if self._superseded else self._shown
        if self._held is not None:
            kept = self._held = {key: image for key, image in self._held.items() if key in alike}
            if not dragging:
                kept = _still_suited(kept, images)
        else:
            kept = {key: self._shown[key] for key in alike if _same_image(images[key], self._given[key].image)}
            # With no drag and no new picture, some other control has asked for a report.
            self._superseded |= all(plot is self._given.get(key) for key, plot in plots.items())
        self._superseded &= stale
        self._held = self._held if dragging else None
        self._given = plots
        self._shown = images | {key: _in_range_of(images[key], earlier) for key, earlier in kept.items()}
        return {key: replace(plot, image=self._shown[key]) if key in kept else plot for key, plot in plots.items()}


def _subject(plot: Plot | None) -> tuple[str, ...]:
    """What a map is of. Other charts have none."""
    if plot is None or plot.image is None:
        return ()
    return plot.image.scale.label, plot.image.scale.palette, plot.x.label, plot.y.label


def _same_image(one: Image, other: Image | None) -> bool:
    if other is None or (one.scale, one.contours) != (other.scale, other.contours):
        return False
    return np.array_equal(one.values, other.values, equal_nan=True)


def _still_suited(held: dict[str, Image], fitted: dict[str, Image]) -> dict[str, Image]:
    """Maps of one quantity refit together, since they may share a range."""
    left = {image.scale.label for key, image in held.items() if not _suits(image.scale, fitted[key].scale)}
    suited = {key: image for key, image in held.items() if image.scale.label not in left}
    # A pale map of differences is read by its contours, so those are renewed even where the colours stay.
    return {
        key: replace(image, contours=fitted[key].contours) if image.scale.palette == "diverging" else image
        for key, image in suited.items()
    }


def _suits(held: Scale, fit: Scale) -> bool:
    inside = held.low <= fit.low and fit.high <= held.high
    return inside and fit.high - fit.low >= _LEAST_USE * (held.high - held.low)


def _in_range_of(image: Image, earlier: Image) -> Image:
    if (image.scale, image.contours) == (earlier.scale, earlier.contours):
        return image
    scale, contours = earlier.scale, earlier.contours
    if np.mean((image.values < scale.low) | (image.values > scale.high)) > _MOSTLY_GONE:
        contours = tuple(sorted({*contours, *levels_beyond(scale.low, scale.high)}))
    return replace(image, scale=scale, contours=contours)
