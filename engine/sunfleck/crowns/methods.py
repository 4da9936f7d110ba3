"""`solve`, for a stand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from numpy.typing import ArrayLike

from sunfleck import schemes
from sunfleck.basics.naming import Registry
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.crowns.monte_carlo import AmongCrowns
from sunfleck.crowns.regions import Regions
from sunfleck.crowns.shortcuts import SHORTCUTS, solve_by_shortcut
from sunfleck.crowns.stand import Stand, planted
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Result
from sunfleck.solving.solve import solve_shares


def _just(name: str) -> Callable[[], str]:
    return lambda: name


#: A method that knows crowns is a scheme, and a short cut is its name.
_METHODS = Registry[Scheme | str](
    "method", AmongCrowns, {"regions": Regions, "monte-carlo": AmongCrowns, **{x: _just(x) for x in SHORTCUTS}}
)
METHODS = tuple(_METHODS)


def solve(stand: Stand, mu0: ArrayLike = 0.5, method: str = "regions", *, scheme: Scheme | str = "exact") -> Result:
    """Work out where direct and diffuse light go in a stand.

    Parameters
    ----------
    stand : Stand
        The leaves, their crowns and the soil. Its arrays pair up with each other and with `mu0`.
    mu0 : array_like, default 0.5
        Cosine of the solar zenith angle, from −1 to 1. At 0 or below, the direct result is NaN.
    method : str, default "regions"
        One of `METHODS`. The first two know crowns, and the others are land models' short cuts.

        - ``regions``: one flux in the crowns and one in the gaps, along each direction [1]_. It takes milliseconds.
        - ``monte-carlo``: photons among explicit crowns, with standard errors. It takes a second or two. Write
          ``monte-carlo:300000,1`` for another count of photons and another seed.
        - ``uniform``: the leaves spread evenly.
        - ``tiles``: all the leaves spread over the covered ground, beside a tile of bare soil.
        - ``clumping``: even leaves with the `clumping_index` of the geometry.
        - ``recollision``: the same, with leaves darkened for the light that their own crown catches again.
    scheme : Scheme or str, default "exact"
        The scheme that a short cut gives its even canopy to. See `sunfleck.schemes.names`.

    Returns
    -------
    Result
        As from `sunfleck.solve`, with shares of the flux on all the ground.

    References
    ----------
    .. [1] Hogan, Quaife and Braghiere (2018), Geosci. Model Dev. 11, 339, doi:10.5194/gmd-11-339-2018.

    Examples
    --------
    >>> import sunfleck as sf
    >>> canopy = sf.Canopy.uniform(lai=1.5, leaf=sf.Leaf(0.0735, 0.0566), soil_albedo=0.964)
    >>> stand = sf.crowns.Stand(canopy, cover=0.3, radius=5, depth=10, height=9)
    >>> for method in ("regions", "uniform"):
    ...     print(method, f"{sf.crowns.solve(stand, 0.887, method).direct.albedo:.2f}")
    regions 0.42
    uniform 0.17
    """
    canopy, chosen, solver = planted(stand), _METHODS.get(method), schemes.get(scheme)
    if isinstance(chosen, str):
        return solve_by_shortcut(canopy, QUANTITIES["mu0"].check_cells(mu0), chosen, solver)
    result = solve_shares(canopy, mu0, chosen)[0]
    if solver == schemes.Exact():
        return result
    notes = (*result.notes, f"The method {chosen.name} takes no scheme, so {solver} was not used.")
    direct, diffuse = (replace(light, notes=notes) for light in (result.direct, result.diffuse))
    return replace(result, direct=direct, diffuse=diffuse, notes=notes)
