"""The canopy seen from every direction that the page shows. The cuts are columns of its maps."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, read_only
from sunfleck_dashboard.charts.dome import REACH, cut
from sunfleck_dashboard.charts.ranges import NOISE
from sunfleck_dashboard.charts.spec import Dome
from sunfleck_dashboard.state import directions
from sunfleck_dashboard.state.directions import View
from sunfleck_dashboard.state.scenario import Scenario

_RINGS = np.concatenate([np.arange(0, 68, 4), np.arange(68, REACH, 2)])  # curves steepen near the rim
#: Degrees either side of the sun. The hot spot is a cusp, so one ring goes through its tip and others crowd near it.
_NEAR_THE_SUN = np.array([0.25, 0.75, 1.5, 2.5, 4, 6])
_SPOKES = read_only(np.concatenate([np.arange(0, 165, 7.5), [164, 169, 173, 176, 178, 179.25, 180]]))
#: In per cent. Where 4SAIL is exact, the two solutions still differ by about this much.
_UNRESOLVED = 0.01


class Survey(NamedTuple):
    dome: Dome
    #: Reflectance factors, as (ring, spoke).
    values: Array
    overhead: float
    hot_spot: float
    viewer: float

    def along(self) -> tuple[Array, Array]:
        """Signed zenith angles and values in the sun's plane. The sun is on the negative side."""
        return cut(self.dome.zenith, left=self.values[:, -1], right=self.values[:, 0])

    def across(self) -> tuple[Array, Array]:
        sideways = self.values[:, np.searchsorted(self.dome.azimuth, 90)]
        return cut(self.dome.zenith, left=sideways, right=sideways)


@lru_cache(maxsize=64)
def survey(scenario: Scenario, viewer: View, method: str = "exact") -> Survey:
    """A call costs far more than a view, so the readings join the map as two more rings and one more spoke."""
    sun = directions.sun_zenith(scenario)
    dome = Dome(_rings(sun), _SPOKES)
    zenith, azimuth = np.append(dome.zenith, [sun, viewer.zenith]), np.append(dome.azimuth, viewer.azimuth)
    seen = directions.reflectance(scenario, zenith[:, None], azimuth, method)
    return Survey(dome, seen[:-2, :-1], float(seen[0, 0]), float(seen[-2, -2]), float(seen[-1, -1]))


def sail_error(sail: ArrayLike, exact: ArrayLike) -> Array:
    """In per cent. Where nothing is reflected, nothing is wrong."""
    errors = np.asarray(100 * np.subtract(sail, exact) / np.maximum(np.abs(exact), NOISE))
    return errors if np.abs(errors).max() > _UNRESOLVED else np.zeros_like(errors)


def _rings(sun: float) -> Array:
    near = sun + np.concatenate([-_NEAR_THE_SUN, [0], _NEAR_THE_SUN])
    far = _RINGS[np.abs(_RINGS - sun) > _NEAR_THE_SUN[-1] + 1]
    return read_only(np.unique(np.clip([0, *near, *far, REACH], 0, REACH)))
