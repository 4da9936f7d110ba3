"""`solve`: a canopy and a sun in, a result out."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sunfleck import schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.quantities import LIGHTS, QUANTITIES, SHARES
from sunfleck.canopy import Canopy
from sunfleck.schemes import Scheme
from sunfleck.solving.blocks import blocks
from sunfleck.solving.results import Light, Result

_LOWEST_SUN = 1e-50  # keeps G/μ0 finite, and changes no result
_ROUNDING = 1e-8  # a share that is this little below 0 is rounding error, and is reported as 0
_TRAPPED = 1e4
NIGHT = "With the sun at or below the horizon there is no beam, and the direct result is NaN."


def solve(canopy: Canopy, mu0: ArrayLike = 0.5, scheme: Scheme | str = "exact") -> Result:
    """Work out where direct and diffuse light go in a canopy.

    Parameters
    ----------
    canopy : Canopy
        The leaves and the soil. Its arrays pair up with each other and with `mu0`: plain ones by position, and
        xarray's by dimension name and coordinate. A missing cell of a labelled or masked array gives NaN, with a note.
    mu0 : array_like, default 0.5
        Cosine of the solar zenith angle, from −1 to 1. At 0 or below, the direct result is NaN.
    scheme : Scheme or str, default "exact"
        A scheme or its text form, such as ``sellers`` or ``four-stream:0.34``. See `sunfleck.schemes.names`.

    Returns
    -------
    Result
        The albedo, transmittance and absorptance for each light, as shares of the incoming flux, and notes.

    Raises
    ------
    ValueError
        If an input is impossible, or arrays cannot be paired.

    See Also
    --------
    sweep : Every combination of some inputs.
    profile : The light at depths within the canopy.

    References
    ----------
    .. [1] Tian, Dickinson and Zhou (2007), J. Geophys. Res. 112, D04107, doi:10.1029/2006JD007545. Their eq. 1 is
       the transfer equation, and eq. 12 adds the soil. Each scheme's class cites its own source.

    Examples
    --------
    >>> import sunfleck as sf
    >>> black = sf.Canopy.uniform(lai=1, leaf=sf.Leaf(0, 0))
    >>> print(f"{sf.solve(black, mu0=0.5).direct.transmittance:.4f}")  # Beer's law gives 1/e
    0.3679
    """
    return solve_shares(canopy, mu0, schemes.get(scheme))[0]


def solve_shares(canopy: Canopy, mu0: ArrayLike, method: Scheme) -> tuple[Result, Array]:
    """The result, and the one array, as (light, share, …), of which its values are views."""
    cells, known, sun = require_canopy(canopy)._known_cells(QUANTITIES["mu0"].check_cells(mu0))
    sun, night = sun_and_night(sun)
    shares, errors, arising, flaws = _in_blocks(method, known, sun, night)
    notes = tuple(dict.fromkeys([*method._notes(known), *flaws, *arising, *cells.notes]))
    shares = cells.restore(shares, leading=2)
    if errors is not None:
        errors = np.where(np.isnan(shares), np.nan, cells.restore(errors, leading=2))

    def light(row: int) -> Light:
        albedo, transmittance, absorptance, soil = shares[row]
        sunlit = partial(_sunlit, method, known, sun, night, cells, LIGHTS[row] == "direct")
        error = None if errors is None else dict(zip(SHARES, errors[row], strict=True))
        return Light(albedo, transmittance, absorptance, soil, sunlit, error, notes, cells.labels)

    flaws = {note: cells.restore(where) == 1 for note, where in flaws.items()}
    return Result(light(0), light(1), notes, str(method), flaws), shares


def require_canopy(canopy: object) -> Canopy:
    if isinstance(getattr(canopy, "canopy", None), Canopy) and hasattr(canopy, "cover"):
        raise ValueError("canopy is a Stand, but must be a Canopy; sf.crowns.solve takes a Stand")
    if not isinstance(canopy, Canopy):
        raise ValueError(f"canopy is {canopy!r}, but must be a Canopy")
    return canopy


def single_sun(purpose: str, canopy: Canopy, mu0: float) -> tuple[Array, Array]:
    """As `sun_and_night`, for what takes no arrays."""
    sun = QUANTITIES["mu0"].check(mu0)
    require_canopy(canopy)._require_single(purpose, mu0=sun)
    return sun_and_night(sun)


def sun_and_night(mu0: Values) -> tuple[Array, Array]:
    """A μ0 that every scheme can take, and where the true sun is down."""
    sun = np.asarray(mu0)
    night = np.asarray(sun <= 0)
    if sun.size and sun.min() < _LOWEST_SUN:
        sun = np.where(night, 1, np.maximum(sun, _LOWEST_SUN))
    return sun, night


def _in_blocks(
    method: Scheme, canopy: Canopy, sun: Array, night: Array
) -> tuple[Array, Array | None, list[str], dict[str, Array]]:
    """The shares and any standard errors, as (light, share, …), the notes that they give rise to, and flaws."""
    shares = np.empty((len(LIGHTS), len(SHARES), *canopy._shape(mu0=sun)))
    lowest, highest = np.zeros((2, *shares.shape[:2]))
    dark = np.broadcast_to(night, shares.shape[2:]) if night.any() else None
    errors, notes, flaws = None, list[str](), dict[str, Array]()
    for block, part, part_sun in blocks(canopy, sun, method._block_width(canopy)):
        outcome = method._outcome(method._as_seen(part), part_sun)
        notes += outcome.notes
        for note, where in outcome.flawed(np.asarray(False) if dark is None else dark[block]).items():
            flaws.setdefault(note, np.zeros(shares.shape[2:], dtype=bool))[block] = where
        out = shares[:, :, *block]
        for row, light in enumerate((outcome.direct, outcome.diffuse)):
            for column, name in enumerate(SHARES):
                out[row, column] = getattr(light, name)
        if not np.isfinite(out.sum()):
            notes.append(f"{method.label} gives a result that is not a finite number.")
        if outcome.standard_errors is not None:
            errors = np.empty_like(shares) if errors is None else errors
            errors[:, :, *block] = outcome.standard_errors.reshape(out.shape)
        if dark is not None:
            out[0] = np.where(dark[block], np.nan, out[0])
        cases = tuple(range(2, out.ndim))
        least = np.fmin.reduce(out, axis=cases)
        if (least < 0).any():
            out[(out < 0) & (out > -_ROUNDING)] = 0
        lowest, highest = np.fmin(lowest, least), np.fmax(highest, np.fmax.reduce(out, axis=cases))
    return shares, errors, notes + result_notes(method, lowest, highest, night=dark is not None), flaws


def result_notes(scheme: Scheme, lowest: Array, highest: Array, night: bool) -> list[str]:
    """What to say of results whose extremes, as (light, share), are these."""
    notes = []
    if "sunlit" not in scheme.abilities:
        notes.append(f"{scheme.label} gives only totals, with no sunlit or shaded absorption.")
    if night:
        notes.append(NIGHT)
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


def _sunlit(scheme: Scheme, canopy: Canopy, sun: Array, night: Array, cells: Cells, direct: bool) -> Values:
    if "sunlit" not in scheme.abilities:
        return np.full(cells.shape, np.nan)[()]
    out = np.empty(canopy._shape(mu0=sun))
    for block, part, part_sun in blocks(canopy, sun, scheme._block_width(canopy)):
        out[block] = scheme._absorbed_sunlit(scheme._as_seen(part), part_sun, direct)
    out[(out < 0) & (out > -_ROUNDING)] = 0
    return cells.restore(np.where(night, np.nan if direct else 0, out))[()]
