"""How long work will take, estimated from its inputs alone.

A clock would send ordinary work away whenever the server was busy. These are seconds on one ordinary core, good to a
factor of about two. `python -m tests.benchmarks worst_link` shows what that means for other visitors.
"""

import math
from collections.abc import Iterable

from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import is_users

#: Work up to this runs on the event loop, and is answered in the same message.
QUICK = 0.06
#: Work beyond this never takes the last free worker, and is stopped as soon as it is out of date.
LONG = 1.0
#: For what takes a worker a moment, such as a paper's figure or a download.
MODERATE = 0.3
UNKNOWN = math.inf

_ONE_LAYER = 0.005
_CHEAP_LAWS = ("bi-lambertian", "isotropic")


def one_map(scenario: Scenario) -> float:
    """An exact map of this canopy over LAI and μ0. Pages state their time as a number of these."""
    layers = scenario.stand.layers
    if scenario.scattering in _CHEAP_LAWS:
        return _ONE_LAYER * len(layers)
    # A phase function is tabled on every pair of directions. A sharp peak needs more of them, and so do kinks in G.
    g = max(abs(float(layer.scattering.asymmetry(layer.leaf, layer.angles))) for layer in layers)
    streams_over_usual = max(0.4 / (1 - min(g, 0.95)), 1)
    if all(layer.angles.smooth for layer in layers):
        return _ONE_LAYER * len(layers) * streams_over_usual**2
    return _ONE_LAYER * len(layers) * (8 + 3 * streams_over_usual)


def one_spectrum(scenario: Scenario, scheme: str = "") -> float:
    """The canopy at each wavelength of the coarse grid. Unlike a map's, each of its cases has a leaf of its own."""
    layers = scenario.stand.layers
    if scenario.scattering not in _CHEAP_LAWS:
        return len(layers) * (0.06 if all(layer.angles.smooth for layer in layers) else 0.6)
    usual = 0.025 if (scheme or scenario.scheme) == "grts" else 0.009
    return usual * (2 * len(layers) - 1)  # joining two layers costs as much as solving one


def with_schemes(seconds: float, names: Iterable[str]) -> float:
    """An estimate for work with these schemes. Nothing is known of a user's, so it stays off the event loop."""
    return max(seconds, MODERATE) if any(map(is_users, names)) else seconds


def of_entries(entries: Iterable[tuple[str, object]]) -> float:
    """Making a canopy from a link's names and values, and solving it once. It must not be made to find this out."""
    seconds = 0.0
    for key, value in entries:
        costly = key == "scattering" and value not in _CHEAP_LAWS
        if costly or (key == "scheme" and is_users(str(value))) or len(str(value)) > 60:
            return MODERATE
        seconds += 1e-4
    return seconds


def of_toml(data: bytes) -> float:
    """Reading a scenario or a lesson. At worst, Python's parser takes a time that grows as the square of the size."""
    return 0.05 * (len(data) / 4000) ** 2


def of_table(data: bytes) -> float:
    """Reading a table of measurements."""
    return len(data) / 5e6


def of_markdown(text: str) -> float:
    """Rendering a lesson's text, at worst."""
    return 1.5e-5 * len(text)
