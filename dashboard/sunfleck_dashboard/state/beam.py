"""The sunbeam that no leaf has touched: one leaf's shadow, and Beer's law through a stack of layers."""

import math
from typing import NamedTuple

from sunfleck_dashboard.state.scenario import Scenario

#: Where Basics starts: its one leaf's tilt in degrees, and its sensor's depth as a fraction of the leaf area.
FIRST_TILT, FIRST_DEPTH = 20.0, 0.5


class Crossing(NamedTuple):
    """The beam's way through one layer."""

    #: The leaves' mean area across the beam, over their own area.
    g: float
    clumping: float
    #: The extinction coefficient, G Ω / μ0.
    k: float
    #: The leaf area that it has passed in this layer, in m²/m².
    area: float


def leaf_g(tilt: float, mu0: float) -> float:
    """One flat leaf's area projected across the beam, over its own area.

    Parameters
    ----------
    tilt : float
        Degrees from level, 0 to 90. The upper face turns towards the sun.
    mu0 : float
        Cosine of the sun's zenith angle.

    Returns
    -------
    float
        G, which is 1 when the tilt equals the zenith angle. The shadow on level ground is G / `mu0` leaf areas.
    """
    return abs(math.cos(math.acos(mu0) - math.radians(tilt)))


def crossings(scenario: Scenario, depth: float) -> list[Crossing]:
    """Each layer from the top, as the beam meets it on its way to a `depth`, which is as for `unstopped`."""
    found, remaining = [], depth * scenario.lai
    for stratum, layer in zip(scenario.layers, scenario.stand.layers, strict=True):
        g = float(layer.angles.g_function(scenario.mu0))
        area = min(remaining, stratum.share * scenario.lai)
        found.append(Crossing(g, stratum.clumping, g * stratum.clumping / scenario.mu0, area))
        remaining -= area
    return found


def unstopped(scenario: Scenario, depth: float) -> float:
    """The share of the sunbeam that gets to a depth without touching a leaf.

    Parameters
    ----------
    scenario : Scenario
        Only its sun and its layers' leaf areas, angles and clumping play a part.
    depth : float
        The fraction of the leaf area that lies above: 0 at the top and 1 at the ground.

    Returns
    -------
    float
        From 0 to 1. At the ground it is also the share that lies in sunflecks.
    """
    return math.exp(-sum(layer.k * layer.area for layer in crossings(scenario, depth)))
