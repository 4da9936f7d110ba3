"""The numbers that a lesson can quote or set a challenge on."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sunfleck as sf
from sunfleck.basics.arrays import Values
from sunfleck.basics.quantities import QUANTITIES, SHARES, SUNLIT
from sunfleck_dashboard import results
from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.failures import SchemeError, blamed_on
from sunfleck_dashboard.state import beam, crowns, directions, spectra
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import SETTINGS


class Bench(NamedTuple):
    """An experiment as it is set up: the canopy, and the options of its page, such as where the sensor is."""

    scenario: Scenario
    options: frozenset[tuple[str, Value]] = frozenset()


class Reading(NamedTuple):
    label: str
    of: Callable[[Bench], float]


def _of_canopy(label: str, function: Callable[[Scenario], float]) -> Reading:
    return Reading(label, lambda bench: function(bench.scenario))


def _setting(key: str, scenario: Scenario) -> float:
    return float(SETTINGS[key].get(scenario, 0))


def _share(name: str, light: str, scenario: Scenario) -> float:
    fraction = results.fraction_for(light, scenario)
    if fraction == 1 and name in SUNLIT:  # with no beam, every leaf is in the shade
        return 0.0 if name == "absorbed_sunlit" else _share("absorptance", light, scenario)
    return float(getattr(results.point(scenario).all_sky(fraction), name))


def _exact(name: str, scenario: Scenario) -> float:
    return _share(name, "all-sky", replace(scenario, scheme="exact"))


def _error(name: str, scenario: Scenario) -> float:
    return _share(name, "all-sky", scenario) - _exact(name, scenario)


def _g(scenario: Scenario) -> float:
    return float(scenario.canopy.layers[0].angles.g_function(scenario.mu0))


def _relative_error(name: str, scenario: Scenario) -> float:
    exact = _exact(name, scenario)
    return _error(name, scenario) / exact if abs(exact) > 1e-9 else math.nan


def _sunlit_lai(scenario: Scenario) -> float:
    if scenario.diffuse_fraction == 1:
        return 0.0
    return float(sf.profile(scenario.canopy, scenario.mu0, scenario.solver(), scenario.lai).sunlit_lai.item())


def _tilt(bench: Bench) -> float:
    return float(dict(bench.options).get("basics.tilt", beam.FIRST_TILT))


def _depth(bench: Bench) -> float:
    return float(dict(bench.options).get("basics.depth", beam.FIRST_DEPTH))


def _leaf_g(bench: Bench) -> float:
    return beam.leaf_g(_tilt(bench), bench.scenario.mu0)


def _uniform_albedo(scenario: Scenario) -> float:
    return float(results.uniform_point(scenario).all_sky(scenario.diffuse_fraction).albedo)


def _in_crowns(place: int, scenario: Scenario) -> float:
    return float(crowns.shares(scenario)[place])


def _clumping_error(scenario: Scenario) -> float:
    return crowns.largest(crowns.even_errors(scenario))


def _of_spectrum(label: str, function: Callable[[sf.spectra.SpectralResult, float], Values]) -> Reading:
    def of(scenario: Scenario) -> float:
        try:
            return float(function(spectra.solved(scenario), scenario.diffuse_fraction))
        except ValueError:  # an uploaded spectrum need not reach these wavelengths
            return math.nan

    return _of_canopy(label, of)


def _albedo_in(band: tuple[int, int], result: sf.spectra.SpectralResult, diffuse_fraction: float) -> Values:
    return result.band(band, diffuse_fraction).albedo


def _viewer(bench: Bench) -> float:
    options, (zenith, azimuth) = dict(bench.options), directions.FIRST_VIEW
    view = float(options.get("above.view_zenith", zenith)), float(options.get("above.azimuth", azimuth))
    return directions.seen(bench.scenario, *view)


def _viewer_error(bench: Bench) -> float:
    return directions.error_as_albedo(bench.scenario, _viewer(bench))


READINGS: dict[str, Reading] = {
    **{
        key: _of_canopy(setting.control.label, partial(_setting, key))
        for key, setting in SETTINGS.items()
        if setting.control.kind == "slider"
    },
    **{name: _of_canopy(QUANTITIES[name].label, partial(_share, name, "all-sky")) for name in (*SHARES, *SUNLIT)},
    **{
        f"{light}_{name}": _of_canopy(f"{light.capitalize()} {name}", partial(_share, name, light))
        for light in ("direct", "diffuse")
        for name in results.MAIN
    },
    **{f"exact_{name}": _of_canopy(f"Exact {name}", partial(_exact, name)) for name in results.MAIN},
    **{f"{name}_error": _of_canopy(f"Error in {name}", partial(_error, name)) for name in results.MAIN},
    **{
        f"{name}_relative_error": _of_canopy(f"Relative error in {name}", partial(_relative_error, name))
        for name in results.MAIN
    },
    "zenith": _of_canopy("Zenith angle (°)", directions.sun_zenith),
    "omega": _of_canopy("Leaf albedo ω", lambda scenario: float(scenario.canopy.layers[0].leaf.upper.omega)),
    "mean_angle": _of_canopy("Mean tilt (°)", lambda scenario: scenario.canopy.layers[0].angles.mean_angle),
    "G": _of_canopy("G", _g),
    "K": _of_canopy("K", lambda scenario: _g(scenario) / scenario.mu0),
    "sunflecks": _of_canopy("Sunflecks", lambda scenario: beam.unstopped(scenario, 1)),
    "sunlit_lai": _of_canopy("Sunlit leaf area", _sunlit_lai),
    "uniform_albedo": _of_canopy("Albedo if uniform", _uniform_albedo),
    **{
        f"stand_{name}": _of_canopy(f"{QUANTITIES[name].label} with crowns", partial(_in_crowns, place))
        for place, name in enumerate(results.FATES)
    },
    **{
        f"even_{name}": _of_canopy(f"{QUANTITIES[name].label} of even leaves", partial(_share, name, "all-sky"))
        for name in ("albedo", "absorptance")
    },
    "even_error": _of_canopy("Largest error if even", lambda scenario: _clumping_error(scenario.with_clumping(1.0))),
    "clumping_error": _of_canopy("Largest error with this clumping index", _clumping_error),
    "best_clumping": _of_canopy("Best clumping index", lambda scenario: crowns.best_index(scenario).value),
    "best_clumping_error": _of_canopy(
        "Largest error with the best", lambda scenario: crowns.best_index(scenario).error
    ),
    "red_albedo": _of_spectrum("Red albedo", partial(_albedo_in, sf.spectra.NDVI_BANDS[0])),
    "infrared_albedo": _of_spectrum("Albedo near 860 nm", partial(_albedo_in, sf.spectra.NDVI_BANDS[1])),
    "ndvi": _of_spectrum("NDVI", sf.spectra.SpectralResult.ndvi),
    "red_to_far_red": _of_spectrum("Red to far-red", sf.spectra.SpectralResult.red_to_far_red),
    "overhead_reflectance": _of_canopy("Reflectance from overhead", directions.overhead),
    "hot_spot_reflectance": _of_canopy("Reflectance at the hot spot", directions.at_hot_spot),
    "mean_reflectance": _of_canopy("Mean reflectance over all views", directions.albedo),
    "viewer_reflectance": Reading("Reflectance that the viewer sees", _viewer),
    "viewer_error": Reading("Its error as the albedo", _viewer_error),
    "leaf_tilt": Reading("The leaf's tilt (°)", _tilt),
    "leaf_G": Reading("The leaf's G", _leaf_g),
    "leaf_shadow": Reading("Its shadow over its area", lambda bench: _leaf_g(bench) / bench.scenario.mu0),
    "leaf_area_above": Reading("Leaf area above the sensor", lambda bench: _depth(bench) * bench.scenario.lai),
    "sensor": Reading("Beam at the sensor", lambda bench: beam.unstopped(bench.scenario, _depth(bench))),
}


def read(name: str, bench: Bench) -> float:
    """A reading, or NaN if there is none, as when a user's scheme cannot give it."""
    try:
        with blamed_on(bench.scenario.scheme):
            return READINGS[name].of(bench)
    except SchemeError:
        return math.nan
