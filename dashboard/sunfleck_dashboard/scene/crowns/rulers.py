"""The scales of the two views, in metres."""

import math

import numpy as np

from sunfleck_dashboard.scene.shapes import SMALL, Label, Outline, Point, outline

_INK = "#14352a"


def round_length(most: float) -> float:
    """The longest of 1, 2, 5, 10 and so on that is no more than `most`."""
    decade = 10.0 ** math.floor(math.log10(most))
    return decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= most)


def bar(length: float, upright: bool) -> Outline:
    """From the origin, to the right or upward, with a tick at each end."""
    half = np.array([(0, 4), (2, 4), (2, 1.2), (length - 2, 1.2), (length - 2, 4), (length, 4)])
    corners = np.vstack([half, half[::-1] * (1, -1)])
    return outline(corners[:, ::-1] * (1, -1) if upright else corners, _INK, "#ffffff", 1.4)


def caption(text: str, at: Point, drift: float = 0) -> Label:
    return Label(at=at, drift=drift, text=text, colour=_INK, size=SMALL)
