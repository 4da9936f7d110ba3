"""The live numbers that a lesson can quote or set a challenge on."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sunfleck.basics.quantities import SHARES, SUNLIT
from sunfleck_dashboard import results
from sunfleck_dashboard.failures import SchemeError, blamed_on
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import SETTINGS


def _setting(key: str, scenario: Scenario) -> float:
    return float(SETTINGS[key].get(scenario, 0))


def _share(name: str, light: str, scenario: Scenario) -> float:
    return float(getattr(results.point(scenario).all_sky(results.fraction_for(light, scenario)), name))


def _exact(name: str, scenario: Scenario) -> float:
    return _share(name, "all-sky", replace(scenario, scheme="exact"))


def _error(name: str, scenario: Scenario) -> float:
    return _share(name, "all-sky", scenario) - _exact(name, scenario)


def _g(scenario: Scenario) -> float:
    return float(scenario.canopy.layers[0].angles.g_function(scenario.mu0))


def _sunflecks(scenario: Scenario) -> float:
    shadow = sum(x.angles.g_function(scenario.mu0) * x.effective_lai for x in scenario.canopy.layers)
    return math.exp(-shadow / scenario.mu0)


def _uniform_albedo(scenario: Scenario) -> float:
    return float(results.uniform_point(scenario).all_sky(scenario.diffuse_fraction).albedo)


READINGS: dict[str, Callable[[Scenario], float]] = {
    **{key: partial(_setting, key) for key, setting in SETTINGS.items() if setting.control.kind == "slider"},
    **{name: partial(_share, name, "all-sky") for name in (*SHARES, *SUNLIT)},
    **{f"{light}_{name}": partial(_share, name, light) for light in ("direct", "diffuse") for name in results.MAIN},
    **{f"exact_{name}": partial(_exact, name) for name in results.MAIN},
    **{f"{name}_error": partial(_error, name) for name in results.MAIN},
    "zenith": lambda scenario: math.degrees(math.acos(scenario.mu0)),
    "omega": lambda scenario: float(scenario.canopy.layers[0].leaf.upper.omega),
    "mean_angle": lambda scenario: scenario.canopy.layers[0].angles.mean_angle,
    "G": _g,
    "K": lambda scenario: _g(scenario) / scenario.mu0,
    "sunflecks": _sunflecks,
    "uniform_albedo": _uniform_albedo,
}


def read(name: str, scenario: Scenario) -> float:
    """A reading, or NaN if a user's scheme cannot give it."""
    try:
        with blamed_on(scenario.scheme):
            return READINGS[name](scenario)
    except SchemeError:
        return math.nan
