"""The clumping index that makes an even canopy most like a stand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck import schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.labels import Labels
from sunfleck.basics.printing import Summary, Tabular, brief
from sunfleck.basics.quantities import QUANTITIES, describe
from sunfleck.crowns.regions import Regions
from sunfleck.crowns.shortcuts import clumped
from sunfleck.crowns.stand import Stand, planted
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Result, mix
from sunfleck.solving.solve import solve, solve_shares

_FATES = ("albedo", "absorptance", "soil_absorptance")
_LOWEST = 0.01
_FIRST_STEP = -np.log(_LOWEST) / 16
_PULL = 1e-3  # towards 1, for each e-fold, so that an index that hardly helps is not chosen


@dataclass(frozen=True, repr=False)
class ClumpingFit(Tabular):
    """The best clumping index for a stand, as `best_clumping` gives it. Numbers have the shape of the inputs.

    Attributes
    ----------
    clumping : float or ndarray
        Ω, from 0.01 to 1, which multiplies each layer's own. It is 1 where no index helps. It keeps the inputs'
        labels, and so can go back into a canopy.
    error : dict
        What is left with that index: the scheme's ``albedo``, ``absorptance`` and ``soil_absorptance``, less the
        stand's.
    uniform_error : dict
        The same with no index.
    notes : tuple of str
        What was simplified, clamped or missing.
    """

    clumping: Values
    error: Mapping[str, Values]
    uniform_error: Mapping[str, Values]
    notes: tuple[str, ...]
    _labels: Labels = field(default_factory=Labels, compare=False)

    def to_xarray(self) -> xr.Dataset:
        """Give the fit the inputs' dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            ``clumping``, and for each share ``albedo_error``, ``albedo_uniform_error`` and so on.
        """
        variables = {
            "clumping": self._labels.attach(np.ma.filled(self.clumping, np.nan)).assign_attrs(describe("clumping"))
        }
        for kind, errors in (("error", self.error), ("uniform_error", self.uniform_error)):
            variables |= {f"{name}_{kind}": self._labels.attach(x) for name, x in errors.items()}
        return xr.Dataset(variables, attrs={"notes": "\n".join(self.notes)})

    def _summary(self) -> Summary:
        rows = [[name, *(brief(x[name], "+.3f") for x in (self.uniform_error, self.error))] for name in _FATES]
        header = ["error in", "with none", "with it"]
        title = f"Best clumping index {brief(self.clumping, '.2f')}"
        return Summary(title, [header, *rows], [f"Note: {note}" for note in self.notes])


def best_clumping(
    stand: Stand, mu0: ArrayLike = 0.5, scheme: Scheme | str = "exact", *, diffuse_fraction: ArrayLike = 0.0
) -> ClumpingFit:
    """Find the clumping index that makes a scheme match a stand best, and the error that it leaves.

    The best index has the least sum of squared errors in three shares: what is reflected, what leaves absorb and
    what the soil absorbs. The stand's shares are those of the method ``regions``. The index differs by sun, by soil
    and by band, so fit it for the light that matters to you.

    Parameters
    ----------
    stand : Stand
        The leaves, their crowns and the soil.
    mu0 : array_like, default 0.5
        Cosine of the solar zenith angle. Each value gets its own index.
    scheme : Scheme or str, default "exact"
        The scheme that is to use the index. Some of its own error is taken up in it.
    diffuse_fraction : array_like, default 0
        The share of the incoming light that is diffuse, from 0 to 1.

    Returns
    -------
    ClumpingFit
        The index, to 0.3 %, and the errors with and without it.

    See Also
    --------
    clumping_index : The index that follows from geometry alone.

    Examples
    --------
    >>> import sunfleck as sf
    >>> canopy = sf.Canopy.uniform(lai=1.5, leaf=sf.Leaf(0.0735, 0.0566), soil_albedo=0.964)
    >>> stand = sf.crowns.Stand(canopy, cover=0.3, radius=5, depth=10, height=9)
    >>> sf.crowns.best_clumping(stand, mu0=0.5, scheme="sellers")
    Best clumping index 0.44
    error in          with none  with it
    albedo               -0.224   -0.000
    absorptance          +0.234   -0.001
    soil_absorptance     -0.010   +0.001
    """
    canopy, solver = planted(stand), schemes.get(scheme)
    sky = [(x, QUANTITIES[x].check_cells(given)) for x, given in (("mu0", mu0), ("diffuse_fraction", diffuse_fraction))]
    cells = Cells([*canopy._arrays, *sky])
    *arrays, sun, fraction = cells.known
    canopy = canopy._with_arrays(arrays)
    shape = canopy._shape(mu0=sun, diffuse_fraction=fraction)
    truth = solve_shares(canopy, sun, Regions())[0]

    def errors(result: Result) -> Array:
        return np.array([_all_sky(result, name, fraction) - _all_sky(truth, name, fraction) for name in _FATES])

    # Each round tries 17 indices about the last one's best, and its steps are an eighth as long.
    steps = np.arange(-8, 9).reshape(-1, *[1] * len(shape))
    best, rounds = np.asarray(-8 * _FIRST_STEP), []
    for step in _FIRST_STEP / 8.0 ** np.arange(3):
        tried = np.clip(best + step * steps, np.log(_LOWEST), 0)
        fitted = solve(clumped(canopy.even, np.exp(tried)), sun, solver)
        rounds.append(errors(fitted))
        misfit = np.linalg.norm(rounds[-1], axis=0)
        place = np.argmin(np.where(np.isnan(misfit), np.inf, misfit) - _PULL * tried, axis=0)[None]
        best = np.take_along_axis(np.broadcast_to(tried, misfit.shape), place, axis=0)[0]

    left = np.take_along_axis(rounds[-1], place[None], axis=1)[:, 0]
    before = rounds[0][:, -1]  # the first round ends at an index of 1
    index = np.where(np.isnan(left).any(axis=0), np.nan, np.maximum(np.exp(best), _LOWEST))
    notes = [*truth.notes, *fitted.notes, *cells.notes]
    if np.any(np.isclose(index, _LOWEST)):
        notes.append(f"The best clumping index is at the end of the range that was searched, {_LOWEST}.")
    error, uniform_error = (dict(zip(_FATES, cells.restore(x, leading=1), strict=True)) for x in (left, before))
    return ClumpingFit(cells.as_input(index), error, uniform_error, tuple(dict.fromkeys(notes)), cells.labels)


def _all_sky(result: Result, name: str, fraction: Values) -> Values:
    return mix(getattr(result.direct, name), getattr(result.diffuse, name), fraction)
