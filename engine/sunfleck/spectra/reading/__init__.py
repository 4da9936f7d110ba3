"""Users' files of leaf and soil spectra."""

from sunfleck.spectra.reading.readers import LEAF_MENUS, SOIL_MENUS, leaf_spectrum, read_leaf, read_soil, soil_spectrum

__all__ = ["LEAF_MENUS", "SOIL_MENUS", "leaf_spectrum", "read_leaf", "read_soil", "soil_spectrum"]
