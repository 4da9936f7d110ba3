"""Other paths by which modules can be imported. Programs and installed commands may name these."""

import sys
from importlib import import_module

_ALIASES = {
    "arrays": "basics.arrays",
    "blocks": "solving.blocks",
    "cases": "commands.cases",
    "cli": "commands.main",
    "directions": "transport.directions",
    "grid": "commands.grid",
    "leaf": "canopy.leaf",
    "naming": "basics.naming",
    "photons": "transport.photons",
    "profiles": "solving.profile",
    "quantities": "basics.quantities",
    "result": "solving.results",
    "simplified": "canopy.uniform",
    "sobol": "sensitivity.sobol",
    "solver": "solving.solve",
    "sunlight": "site.sun",
    "sweeps": "solving.sweep",
    "angles.fitting": "measured.fitting",
    "angles.measured": "angles.observed",
    "files.leaf_angles": "measured.tables",
    "files.towers": "site.towers",
}
#: Names that an alias has to offer besides its module's own.
_ALSO = {"profiles": ("solving.orders", "orders"), "schemes.base": ("schemes.streams", "StreamScheme")}


def install_aliases() -> None:
    for alias, home in _ALIASES.items():
        parent, _, name = f"sunfleck.{alias}".rpartition(".")
        module = sys.modules[f"sunfleck.{alias}"] = import_module(f"sunfleck.{home}")
        setattr(sys.modules[parent], name, module)
    for alias, (home, name) in _ALSO.items():
        setattr(sys.modules[f"sunfleck.{alias}"], name, getattr(import_module(f"sunfleck.{home}"), name))
