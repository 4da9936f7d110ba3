"""How sunlight moves through a plant canopy, and how wrong each approximation of it is.

The public names are those in `__all__`, here and in the modules it lists.
"""

from importlib.metadata import version

from sunfleck import angles, halfspace, land, measured, phase, presets, scattering, schemes, sensitivity, site
from sunfleck.canopy import Canopy, Layer
from sunfleck.leaf import Leaf
from sunfleck.profiles import orders, profile
from sunfleck.result import Light, Result
from sunfleck.simplified import as_uniform
from sunfleck.solver import solve
from sunfleck.sweeps import sweep

__version__ = version("sunfleck")
__all__ = [
    "Canopy",
    "Layer",
    "Leaf",
    "Light",
    "Result",
    "angles",
    "as_uniform",
    "halfspace",
    "land",
    "measured",
    "orders",
    "phase",
    "presets",
    "profile",
    "scattering",
    "schemes",
    "sensitivity",
    "site",
    "solve",
    "sweep",
]
