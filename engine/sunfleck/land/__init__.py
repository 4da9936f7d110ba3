"""The call that a land model makes, on xarray data (after Qiu et al. 2016, section 5.2).

This is shortwave radiation only. Water, heat and carbon are outside the project.
"""

from sunfleck.land.grids import radiation
from sunfleck.land.plants import Plant, layered

__all__ = ["Plant", "layered", "radiation"]
