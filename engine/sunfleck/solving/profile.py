"""`profile`: the light inside a single canopy, by depth."""

from __future__ import annotations

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck import schemes
from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.quantities import LIGHTS, describe
from sunfleck.canopy import Canopy
from sunfleck.schemes import FormulaScheme, Scheme, StreamScheme
from sunfleck.schemes.formulas import ROUNDING
from sunfleck.solving.solve import single_sun
from sunfleck.transport.fluxes import Field
from sunfleck.transport.sunlit import sunlit_lai, sunlit_share

_FAINTEST = 1e-290  # a smaller sunlit share is losing its digits to underflow


def profile(
    canopy: Canopy, mu0: float = 0.5, scheme: Scheme | str = "exact", depth: ArrayLike | None = None
) -> xr.Dataset:
    """Find the light at depths within a canopy.

    Parameters
    ----------
    canopy : Canopy
        A canopy of single numbers.
    mu0 : float, default 0.5
        Cosine of the solar zenith angle. At 0 or below, the direct light is NaN.
    scheme : Scheme or str, default "exact"
        A scheme with the ability ``profile``, or its text form.
    depth : array_like, optional
        Leaf area counted down from the top, in m²/m². By default, 101 even steps. A depth on the boundary
        between two layers takes the absorption of the lower one.

    Returns
    -------
    xarray.Dataset
        Over ``light`` and ``depth``, as shares of the incoming flux: ``beam``, ``down`` and ``up``; ``absorption``
        per unit leaf area, with its parts ``absorption_sunlit`` and ``absorption_shaded``; and
        ``absorption_per_sunlit_leaf`` and ``absorption_per_shaded_leaf``, for unit area of those leaves alone. The
        first is NaN where no leaf is sunlit. Over ``depth``: ``sunlit_share``, and ``sunlit_lai`` above it.
        Schemes with real directions add ``intensity`` over ``mu``, positive upward.

    Examples
    --------
    >>> import sunfleck as sf
    >>> inside = sf.profile(sf.Canopy.uniform(lai=3, leaf=sf.Leaf(0.1, 0.05)), mu0=0.5, depth=[0, 1, 2])
    >>> inside.beam.sel(light="direct").values.round(4)  # Beer's law
    array([1.    , 0.3679, 0.1353])
    """
    method = schemes.get(scheme)
    arrays, notes = by_depth(canopy, mu0, method, depth)
    axes = {name: (name, arrays.pop(name), describe(name)) for name in ("depth", "mu") if name in arrays}
    dims = {1: ("depth",), 2: ("light", "depth"), 3: ("light", "depth", "mu")}
    variables = {name: (dims[values.ndim], values, describe(name)) for name, values in arrays.items()}
    return xr.Dataset(variables, {"light": list(LIGHTS), **axes}, {"scheme": str(method), "notes": "\n".join(notes)})


def by_depth(canopy: Canopy, mu0: float, method: Scheme, depth: ArrayLike | None) -> tuple[dict[str, Array], list[str]]:
    """A profile's variables and coordinates as plain arrays, and its notes."""
    sun, night = single_sun("a profile", canopy, mu0)
    if "profile" not in method.abilities:
        raise ValueError(f"{method.label} gives only totals, so it has no profile")
    lai = float(canopy.lai)
    within = Bounds("depth", high=lai * (1 + 1e-12))
    levels = np.linspace(0, lai, 101) if depth is None else np.ravel(within.check(depth))
    seen = method._as_seen(canopy)
    inside = np.minimum(levels, lai)
    direct, diffuse, arising = method._fields(seen, sun, inside)

    gap = np.where(night, 0, direct.gap)
    share = sunlit_share(seen._clumping_at(inside), gap)
    area = np.where(night, 0, sunlit_lai(seen, method._beam_extinctions(seen, sun), inside))
    both = Field(*(None if a is None else np.array([a, b]) for a, b in zip(direct, diffuse, strict=True)))  # type: ignore[arg-type]
    taken = share if both.sunlit_share is None else np.where(night, 0, both.sunlit_share)
    beam_per_leaf = both.beam_absorption / np.where(share > _FAINTEST, share, np.nan)
    variables = {
        "beam": np.array([gap, np.zeros_like(gap)]),
        "down": both.down,
        "up": both.up,
        "absorption": both.beam_absorption + both.diffuse_absorption,
        "absorption_sunlit": both.beam_absorption + taken * both.diffuse_absorption,
        "absorption_shaded": (1 - taken) * both.diffuse_absorption,
        "absorption_per_sunlit_leaf": beam_per_leaf + both.diffuse_absorption,
        "absorption_per_shaded_leaf": both.diffuse_absorption,
    }
    axes = {"depth": levels}
    if isinstance(method, StreamScheme) and method.directional and both.intensity is not None:
        finer = method._for_intensity(seen)
        lights = (direct, diffuse) if finer is method else finer._fields(seen, sun, inside)[:2]
        centres = finer.directions(seen).centres
        variables["intensity"] = np.array([light.intensity for light in lights])
        axes["mu"] = np.concatenate([-centres[::-1], centres])
    if night:
        for values in variables.values():
            values[0] = np.nan
    if isinstance(method, FormulaScheme):
        arising = [*arising, *method._outcome(seen, sun).flawed(night)]
        in_total = any("by shaded leaves" in note for note in arising)
        if not in_total and (variables["absorption_shaded"] < -ROUNDING).any():
            arising.append(f"{method.label} gives a negative absorption by shaded leaves at some depths.")
    variables |= {"sunlit_share": share, "sunlit_lai": area}
    return variables | axes, list(dict.fromkeys(method._notes(canopy) + arising))
