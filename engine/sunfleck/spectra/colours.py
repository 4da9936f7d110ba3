"""The colour that a spectrum has in daylight."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.bounds import Bounds
from sunfleck.spectra.spectrum import rising_wavelengths
from sunfleck.spectra.sunlight import daylight

_SEEN = np.arange(380, 781)
# The eye sees so little beyond these that holding a spectrum's end values there changes no colour noticeably.
_NEEDED = 410, 690
_BRIGHTEST = 5  # a transmittance over snow can pass 1, but not by this much
_VALUES = Bounds("values", low=-1, high=np.inf)  # some schemes give dark leaves an albedo below 0


def colour(wavelength: ArrayLike, values: ArrayLike) -> str:
    """Work out the colour of a reflectance or a transmittance in daylight.

    The CIE 1931 observer sees it under `daylight`, adapted so that a flat spectrum is grey. The package coloraide
    holds that observer, and brings colours that a screen cannot show to the nearest that it can.

    Parameters
    ----------
    wavelength : array_like
        Rising, in nm, from 410 or less to 690 or more. The end values are held out to 380 and 780 nm.
    values : array_like
        The share of the light at each, where 1 is white. Multiply a dim spectrum up to see its hue.

    Returns
    -------
    str
        The sRGB colour, as ``#rrggbb``.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.colour([400, 700], [0.18, 0.18])
    '#767676'
    """
    from coloraide import Color  # slow to import

    grid, shares = rising_wavelengths(wavelength), _VALUES.check(values)
    if np.shape(shares) != grid.shape:
        raise ValueError(f"values has shape {np.shape(shares)}, but there are {grid.size} wavelengths")
    if grid[0] > _NEEDED[0] or grid[-1] < _NEEDED[1]:
        raise ValueError(
            f"a colour needs {_NEEDED[0]} to {_NEEDED[1]} nm, but the wavelengths run from {grid[0]:g} to {grid[-1]:g}"
        )
    if np.min(shares) > 1 and np.max(shares) > _BRIGHTEST:
        raise ValueError("values are all above 1, which is white; if these are percentages, divide them by 100")
    xyz = np.interp(_SEEN, grid, shares) @ _tristimulus()
    return Color("xyz-d65", xyz.tolist()).convert("srgb").to_string(hex=True)


@cache
def _tristimulus() -> Array:
    """What a share of 1 at each wavelength adds to X, Y and Z, for an eye that is used to daylight."""
    from coloraide import Color
    from coloraide.cat import WHITES
    from coloraide.cmfs import CIE_1931_2DEG

    _, sun, sky = daylight(_SEEN)
    seen = np.array([CIE_1931_2DEG[int(nm)] for nm in _SEEN]) * (sun + sky)[:, None]
    white = seen.sum(axis=0)
    chromaticity = (white[:2] / white.sum()).tolist()
    adaptation = [Color.chromatic_adaptation(chromaticity, WHITES["2deg"]["D65"], unit) for unit in np.eye(3).tolist()]
    return read_only(seen / white[1] @ np.array(adaptation))
