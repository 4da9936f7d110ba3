"""The call that a land model makes, on xarray data (after Qiu et al. 2016, section 5.2).

This is shortwave radiation only. Water, heat and carbon are outside the project.
"""

from sunfleck.land.shortwave import Plant, layered, radiation

__all__ = ["Plant", "layered", "radiation"]
