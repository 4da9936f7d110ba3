"""A scenario as Python, for "Show the Python"."""

import sunfleck as sf
from sunfleck.canopy.leaf import LEAF_FIELDS
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import users_schemes

IMPORTS = "import numpy as np\nimport sunfleck as sf\n\n"


def _leaf(leaf: sf.Leaf) -> str:
    given = {field: getattr(leaf, field) for field in LEAF_FIELDS.values()}
    return f"sf.Leaf({', '.join(f'{name}={value!r}' for name, value in given.items() if value is not None)})"


def canopy_code(scenario: Scenario, name: str = "canopy") -> str:
    """An assignment of the scenario's canopy. Every value in it has been checked, and is written by repr."""
    lines = [f"{name} = sf.Canopy(  # {scenario.band}", "    ["]
    for layer in scenario.layers:
        snow = f".with_snow({layer.snow!r}, {scenario.band!r})" if layer.snow else ""
        extras = ""
        if scenario.scattering != "bi-lambertian":
            extras += f", scattering={scenario.scattering!r}"
        if layer.clumping != 1:
            extras += f", clumping={layer.clumping!r}"
        area = layer.share * (scenario.lai or 1)
        lines.append(
            f"        sf.Layer({area:.12g}, "
            f"{_leaf(layer.leaves[scenario.band_index])}{snow}, {layer.angles!r}{extras}),"
        )
    lines += ["    ],", f"    soil_albedo={scenario.soil.albedo!r},"]
    if scenario.soil.direct is not None:
        lines.append(f"    soil_albedo_direct={scenario.soil.direct!r},")
    return "\n".join(lines) + ("\n)\n" if scenario.lai else "\n).with_lai(0)\n")


def registering() -> str:
    """A reminder that a user's schemes are not known to a new Python."""
    classes = ", ".join(scheme.__name__ for scheme in users_schemes())
    return f"# Register any scheme of your own that this names: {classes}.\n" if classes else ""


def snippet(scenario: Scenario, body: str) -> str:
    """A whole program: the canopy and its sky, then `body`, which sets ``numbers``."""
    sky = f"mu0, diffuse_fraction, scheme = {scenario.mu0!r}, {scenario.diffuse_fraction!r}, {scenario.method()!r}\n"
    return f"{IMPORTS}{registering()}{canopy_code(scenario)}{sky}\n{body.strip()}\nprint(numbers)\n"
