"""The canopy seen from every direction of the page's maps. The cuts are their rows and columns too."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, read_only
from sunfleck_dashboard.charts.dome import REACH, cut
from sunfleck_dashboard.charts.ranges import NOISE
from sunfleck_dashboard.charts.spec import Dome
from sunfleck_dashboard.state import directions
from sunfleck_dashboard.state.scenario import Scenario

_EVEN_RINGS = np.linspace(0, REACH, 21)
#: Degrees either side of the sun. The hot spot is a cusp, so one ring goes through its tip and others crowd near it.
_NEAR_THE_SUN = np.array([0.25, 0.75, 1.5, 2.5, 4, 6])
_SPOKES = read_only(np.concatenate([np.arange(0, 165, 7.5), [164, 169, 173, 176, 178, 179.25, 180]]))
#: In per cent. Where 4SAIL is exact, the two solutions still differ by about this much.
_UNRESOLVED = 0.01


class Survey(NamedTuple):
    dome: Dome
    #: Reflectance factors, as (ring, spoke).
    values: Array

    def along(self) -> tuple[Array, Array]:
        """Signed zenith angles and values in the sun's plane. The sun is on the negative side."""
        return cut(self.values[:, [-1, 0]].T, self.dome.zenith)

    def across(self) -> tuple[Array, Array]:
        sideways = int(np.searchsorted(self.dome.azimuth, 90))
        return cut(self.values[:, [sideways, sideways]].T, self.dome.zenith)


@lru_cache(maxsize=64)
def survey(scenario: Scenario, method: str = "exact") -> Survey:
    zenith = _rings(directions.sun_zenith(scenario))
    return Survey(Dome(zenith, _SPOKES), directions.reflectance(scenario, zenith[:, None], _SPOKES, method))


def sail_error(sail: Array, exact: Array) -> Array:
    """In per cent. Where nothing is reflected, nothing is wrong."""
    errors = np.asarray(100 * (sail - exact) / np.maximum(exact, NOISE))
    return errors if np.abs(errors).max() > _UNRESOLVED else np.zeros_like(errors)


def _rings(sun: float) -> Array:
    near = sun + np.concatenate([-_NEAR_THE_SUN, [0], _NEAR_THE_SUN])
    far = _EVEN_RINGS[np.abs(_EVEN_RINGS - sun) > _NEAR_THE_SUN[-1] + 1]
    return read_only(np.unique(np.clip([0, *near, *far, REACH], 0, REACH)))
