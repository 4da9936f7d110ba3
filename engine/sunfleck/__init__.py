"""How sunlight moves through a plant canopy, and how wrong each approximation of it is.

Build a `Canopy` from `Layer` and `Leaf`, then `solve` it, `sweep` its inputs, or look inside with `profile`.
`reflectance` gives its look from any direction.

>>> import sunfleck as sf
>>> canopy = sf.Canopy.uniform(lai=3, leaf=sf.Leaf(reflectance=0.45, transmittance=0.25), angles="chi:0.25")
>>> sf.solve(canopy, mu0=0.5, scheme="sellers")
Result of sellers
...

The public names are those in `__all__`, here and in the modules it lists.
"""

from importlib.metadata import version

from sunfleck import (
    angles,
    crowns,
    halfspace,
    land,
    measured,
    phase,
    presets,
    scattering,
    schemes,
    sensitivity,
    site,
    spectra,
)
from sunfleck.basics.aliases import install_aliases
from sunfleck.canopy import Canopy, Layer, Leaf, as_uniform
from sunfleck.directional.reflectance import reflectance
from sunfleck.solving.orders import orders
from sunfleck.solving.profile import profile
from sunfleck.solving.results import Light, Result
from sunfleck.solving.solve import solve
from sunfleck.solving.sweep import sweep

__version__ = version("sunfleck")
__all__ = [
    "Canopy",
    "Layer",
    "Leaf",
    "Light",
    "Result",
    "angles",
    "as_uniform",
    "crowns",
    "halfspace",
    "land",
    "measured",
    "orders",
    "phase",
    "presets",
    "profile",
    "reflectance",
    "scattering",
    "schemes",
    "sensitivity",
    "site",
    "solve",
    "spectra",
    "sweep",
]

install_aliases()
