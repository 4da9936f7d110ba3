"""`solve`: a canopy and a sun in, a result out."""

from functools import partial

import numpy as np

from sunfleck import schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.quantities import LIGHTS, QUANTITIES, SHARES
from sunfleck.canopy import Canopy
from sunfleck.schemes import Scheme
from sunfleck.solving.blocks import blocks
from sunfleck.solving.results import Light, Result
from sunfleck.transport.fluxes import Totals

_LOWEST_SUN = 1e-50  # keeps G/μ0 finite, and changes no result
_ROUNDING = 1e-8  # a share that is this little below 0 is rounding error, and is reported as 0
_TRAPPED = 1e4


def solve(canopy: Canopy, mu0: Values = 0.5, scheme: Scheme | str = "exact") -> Result:
    """Work out where direct and diffuse light go in a canopy.

    Parameters
    ----------
    canopy
        The canopy. Its array inputs broadcast with each other and with `mu0`.
    mu0
        Cosine of the solar zenith angle. At 0 or below, the direct result is NaN.
    scheme
        A scheme or its text form, such as ``sellers`` or ``four-stream:0.34``.

    Examples
    --------
    >>> import sunfleck as sf
    >>> black = sf.Canopy.uniform(lai=1, leaf=sf.Leaf(0, 0))
    >>> print(f"{sf.solve(black, mu0=0.5).direct.transmittance:.4f}")  # Beer's law gives 1/e
    0.3679
    """
    return solve_shares(canopy, mu0, schemes.get(scheme))[0]


def solve_shares(canopy: Canopy, mu0: Values, method: Scheme) -> tuple[Result, Array]:
    """The result, and the one array, as (light, share, …), of which its values are views."""
    sun, night = sun_and_night(canopy, mu0)
    shares = np.empty((len(LIGHTS), len(SHARES), *canopy._shape(mu0=sun)))
    notes = method._notes(canopy)
    lowest, highest = np.zeros((2, *shares.shape[:2]))
    dark = np.broadcast_to(night, shares.shape[2:]) if night.any() else None
    errors = None
    for block, part, part_sun in blocks(canopy, sun, method._width(canopy)):
        totals, arising = method._totals(part, part_sun)
        notes += arising
        out = shares[:, :, *block]
        _close_budget(totals, part, out)
        if totals.standard_errors is not None:
            errors = np.empty_like(shares) if errors is None else errors
            errors[:, :, *block] = totals.standard_errors.reshape(out.shape)
        if dark is not None:
            out[0] = np.where(dark[block], np.nan, out[0])
        cases = tuple(range(2, out.ndim))
        least = np.fmin.reduce(out, axis=cases)
        if (least < 0).any():
            out[(out < 0) & (out > -_ROUNDING)] = 0
        lowest, highest = np.fmin(lowest, least), np.fmax(highest, np.fmax.reduce(out, axis=cases))

    notes += result_notes(method, lowest, highest, night=dark is not None)

    def light(row: int) -> Light:
        albedo, transmittance, absorptance, soil = shares[row]
        sunlit = partial(_sunlit, method, canopy, sun, night, LIGHTS[row] == "direct")
        error = None if errors is None else dict(zip(SHARES, errors[row] + 0 * shares[row], strict=True))
        return Light(albedo, transmittance, absorptance, soil, sunlit, error)

    return Result(light(0), light(1), tuple(dict.fromkeys(notes))), shares


def sun_and_night(canopy: Canopy, mu0: Values) -> tuple[Array, Array]:
    """A μ0 that every scheme can take, and where the true sun is down."""
    if not isinstance(canopy, Canopy):
        raise ValueError(f"canopy is {canopy!r}, but must be a Canopy")
    canopy._check_labels(mu0=(mu0 := QUANTITIES["mu0"].check(mu0)))
    sun = np.asarray(mu0)
    night = np.asarray(sun <= 0)
    if sun.size and sun.min() < _LOWEST_SUN:
        sun = np.where(night, 1, np.maximum(sun, _LOWEST_SUN))
    return sun, night


def _close_budget(totals: Totals, canopy: Canopy, out: Array) -> None:
    soil_direct, soil = canopy.soil_albedos
    out[0, 0] = totals.direct_albedo
    out[0, 1] = totals.beam + totals.direct_scattered
    out[0, 3] = (1 - soil_direct) * totals.beam + (1 - soil) * totals.direct_scattered
    out[1, 0] = totals.diffuse_albedo
    out[1, 1] = totals.diffuse_transmittance
    out[1, 3] = (1 - soil) * totals.diffuse_transmittance
    np.subtract(1, out[:, 0], out=out[:, 2])
    out[:, 2] -= out[:, 3]


def result_notes(scheme: Scheme, lowest: Array, highest: Array, night: bool) -> list[str]:
    """What to say of results whose extremes, as (light, share), are these."""
    notes = ["With the sun at or below the horizon there is no beam, and the direct result is NaN."] * night
    for row, light in enumerate(LIGHTS):
        for column, share in enumerate(SHARES[:3]):
            low, high = lowest[row, column], highest[row, column]
            if low <= -_ROUNDING:
                notes.append(f"{scheme.label} gives a negative {light} {share} ({low:.3g}), which is unphysical.")
            if high > QUANTITIES[share].high + _ROUNDING:
                notes.append(f"{scheme.label} gives a {light} {share} above 1 ({high:.6g}), which is unphysical.")
    if (highest[:, 1] > _TRAPPED).any():
        notes.append("These leaves let light down but not up. It piles up so far that accuracy suffers.")
    return notes


def _sunlit(scheme: Scheme, canopy: Canopy, sun: Array, night: Array, direct: bool) -> Values:
    out = np.empty(canopy._shape(mu0=sun))
    for block, part, part_sun in blocks(canopy, sun, scheme._width(canopy)):
        out[block] = scheme._absorbed_sunlit(part, part_sun, direct)
    out[(out < 0) & (out > -_ROUNDING)] = 0
    return np.where(night, np.nan if direct else 0, out)[()]
