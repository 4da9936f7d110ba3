"""One output of one canopy, as a function of its inputs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck import angles, schemes
from sunfleck.angles import Ellipsoidal, LeafAngles
from sunfleck.angles.ellipsoidal import chi_of_mean_angle
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import cell_by_cell
from sunfleck.basics.naming import choose, text_form
from sunfleck.basics.quantities import QUANTITIES, SHARES, SUNLIT, Quantity, describe
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import Scheme
from sunfleck.sensitivity import sobol
from sunfleck.sensitivity.sobol import Ranges
from sunfleck.solving.solve import require_canopy, solve
from sunfleck.solving.sweep import shifted

#: Each input's default uncertainty: (a share of its value, plus a fixed amount).
_UNCERTAINTY = {
    "lai": (0.25, 0.05),
    "omega": (0.1, 0.01),
    "sigma": (0, 0.1),
    "chi": (0, 0.25),
    "soil_albedo": (0, 0.05),
    "clumping": (0, 0.1),
    "mu0": (0, 0.1),
    "diffuse_fraction": (0, 0.1),
}
INPUTS = tuple(_UNCERTAINTY)
OUTPUTS = (*SHARES, *SUNLIT)
_LOWEST_SUN = 1e-3
_STEP = 1e-4
_CHI_LEVELS = 32  # each χL needs its own geometry, so a Sobol sample draws it from this many even steps
_ERROR_SAMPLES = 256
_SOLVER_ERROR = 1e-9


def _like_chi(distribution: LeafAngles) -> float:
    """The χL of the ellipsoidal distribution with the same mean tilt."""
    if isinstance(distribution, Ellipsoidal | angles.Spherical):
        return distribution.ross_index
    return chi_of_mean_angle(distribution.mean_angle)


def _limits(name: str) -> tuple[float, float]:
    return _LOWEST_SUN if name == "mu0" else QUANTITIES[name].low, QUANTITIES[name].high


def _bounds(name: str) -> Quantity:
    name = choose("input", name, INPUTS)
    low, high = _limits(name)
    return replace(QUANTITIES[name], low=low, high=high)


@dataclass(frozen=True)
class Study:
    """One all-sky output of one canopy, as a function of `INPUTS`.

    The inputs are ``lai``, ``omega``, ``sigma``, ``chi``, ``soil_albedo``, ``clumping``, ``mu0`` and
    ``diffuse_fraction``. Leaves vary by ω = ρ + τ and σ = τ/ω, which are independent and always keep ρ + τ ≤ 1.
    An input's value is that of the top layer's upper face. Other layers, undersides and a direct soil albedo move by
    the same amount, as far as their limits.

    Parameters
    ----------
    canopy : Canopy
        A canopy of single numbers.
    mu0 : float, default 0.5
        Cosine of the solar zenith angle, from 0.001 to 1.
    diffuse_fraction : float, default 0
        The share of the incoming light that is diffuse.
    scheme : Scheme or str, default "exact"
        A scheme or its text form.
    output : str, default "albedo"
        Or ``transmittance``, ``absorptance``, ``soil_absorptance``, ``absorbed_sunlit`` or ``absorbed_shaded``.
        Each is a share of the incoming flux.

    Examples
    --------
    >>> import sunfleck as sf
    >>> study = sf.sensitivity.Study(sf.Canopy.uniform(lai=3, leaf=sf.Leaf(0.45, 0.25)), mu0=0.7)
    >>> study.tornado().input.values[0].item()  # the input that matters most
    'omega'
    """

    canopy: Canopy
    mu0: float = 0.5
    diffuse_fraction: float = 0.0
    scheme: Scheme | str = "exact"
    output: str = "albedo"

    def __post_init__(self) -> None:
        require_canopy(self.canopy)._require_single("a sensitivity study")
        object.__setattr__(self, "scheme", scheme := schemes.get(self.scheme))
        object.__setattr__(self, "output", choose("output", self.output, OUTPUTS))
        if self.output in SUNLIT and "sunlit" not in scheme.abilities:
            raise ValueError(f"the output is {self.output}, but {scheme.label} gives only totals")
        for name in ("mu0", "diffuse_fraction"):
            object.__setattr__(self, name, _bounds(name).check_one(getattr(self, name)))

    @cached_property
    def base(self) -> dict[str, float]:
        """The inputs' present values, by name."""
        top = self.canopy.layers[0]
        face, canopy = top.leaf.upper, self.canopy
        values = (canopy.lai, min(face.omega, 1), face.sigma, _like_chi(top.angles), canopy.soil_albedo, top.clumping)
        return dict(zip(INPUTS, map(float, (*values, self.mu0, self.diffuse_fraction)), strict=True))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the study, and its scheme, have to simplify."""
        notes = solve(self.canopy, self.mu0, self.scheme).notes
        if not self._stands_in:
            return notes
        return (*notes, "Where χL varies, ellipsoidal leaves with the same mean tilt stand in for these.")

    @property
    def _stands_in(self) -> bool:
        """Whether setting χL, even to its present value, changes the leaves."""
        ends = (angles.Fixed(0), angles.Fixed(90))
        kinds = (layer.angles for layer in self.canopy.layers)
        return not all(isinstance(x, Ellipsoidal | angles.Spherical) or x in ends for x in kinds)

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Suggest plausible field uncertainties round the present values. Replace them with your own.

        Returns
        -------
        dict
            Each input's (low, high).
        """
        reach = {name: share * self.base[name] + amount for name, (share, amount) in _UNCERTAINTY.items()}
        ends = {name: np.clip(self.base[name] + x * np.array([-1, 1]), *_limits(name)) for name, x in reach.items()}
        return {name: (round(float(low), 3), round(float(high), 3)) for name, (low, high) in ends.items()}

    def _ranges(self, given: Ranges | None) -> dict[str, tuple[float, float]]:
        checked = {}
        for name, ends in (self.ranges() if given is None else given).items():
            values = np.asarray(_bounds(name).check(ends))
            if values.shape != (2,) or values[0] > values[1]:
                raise ValueError(f"the range of {name} is {ends!r}, but must be (low, high)")
            checked[choose("input", name, INPUTS)] = (float(values[0]), float(values[1]))
        if not checked:
            raise ValueError(f"no range is given; the inputs are {', '.join(INPUTS)}")
        return checked

    def evaluate(self, **inputs: ArrayLike) -> Array:
        """Find the output with some inputs changed.

        Parameters
        ----------
        **inputs : array_like
            New values, by name. They pair up as the inputs of `sunfleck.solve` do.

        Returns
        -------
        ndarray
            The output, with NaN where a labelled or masked input is missing.
        """
        given = {choose("input", name, INPUTS): _bounds(name).check_cells(x) for name, x in inputs.items()}
        return cell_by_cell(lambda *known: self._evaluated(dict(zip(given, known, strict=True))), **given)

    def _evaluated(self, values: Mapping[str, Values]) -> Array:
        if np.ndim(values.get("chi", 0)) == 0:
            return self._solved(values)
        flat = dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))
        result = np.empty(flat["chi"].shape)
        for chi in np.unique(flat["chi"]):
            alike = flat["chi"] == chi
            result[alike] = self._solved({name: x[alike] for name, x in flat.items()} | {"chi": float(chi)})
        return result

    def _solved(self, values: Mapping[str, Values]) -> Array:
        def moved(name: str, own: Values) -> Values:
            return np.clip(own + (values[name] - self.base[name]), *_limits(name)) if name in values else own

        d_omega, d_sigma = (values.get(name, self.base[name]) - self.base[name] for name in ("omega", "sigma"))

        def layer(own: Layer) -> Layer:
            leaf = shifted(own.leaf, d_omega, d_sigma)
            tilts = text_form("chi", float(moved("chi", _like_chi(own.angles)))) if "chi" in values else own.angles
            return Layer(own.lai, leaf, tilts, own.scattering, moved("clumping", own.clumping))

        direct, soil = (moved("soil_albedo", albedo) for albedo in self.canopy.soil_albedos)
        canopy = Canopy(map(layer, self.canopy.layers), soil, direct).with_lai(values.get("lai", self.canopy.lai))
        result = solve(canopy, values.get("mu0", self.mu0), self.scheme)
        return np.asarray(getattr(result.all_sky(values.get("diffuse_fraction", self.diffuse_fraction)), self.output))

    def _one_at_a_time(self, ranges: Ranges) -> Array:
        """The output at both ends of each range, as (input, end). All but χL share one solve."""
        others = [name for name in ranges if name != "chi"]
        table = {name: [ranges[name] if row == name else [self.base[name]] * 2 for row in others] for name in others}
        ends = dict(zip(others, self.evaluate(**table), strict=True)) if others else {}
        return np.array([ends[name] if name in ends else self.evaluate(chi=ranges[name]) for name in ranges])

    def tornado(self, ranges: Ranges | None = None) -> xr.Dataset:
        """Move each input alone to the ends of its range.

        Parameters
        ----------
        ranges : dict, optional
            Some inputs' (low, high); the others stay as they are. By default, those of `ranges`.

        Returns
        -------
        xarray.Dataset
            The output at the ``low`` and ``high`` end, and the ``swing`` between them, over ``input`` with the largest
            swing first; and the present output, ``base``. Each bar runs from ``start``. That is ``base``, except that
            the bar of χL starts from the ellipsoidal leaves that stand in for the canopy's own.
        """
        ranges = self._ranges(ranges)
        low, high = self._one_at_a_time(ranges).T
        order = np.argsort(-np.abs(high - low), kind="stable")
        base = self.evaluate()
        start = [self.evaluate(chi=self.base[name]) if name == "chi" and self._stands_in else base for name in ranges]
        columns = {"low": low, "high": high, "swing": np.abs(high - low), "start": np.array(start)}
        variables = {name: ("input", values[order]) for name, values in columns.items()}
        return xr.Dataset({**variables, "base": base}, {"input": np.array(list(ranges))[order]})

    def derivatives(self) -> dict[str, float]:
        """Find ∂output/∂input at the present values, by central differences (one-sided at a limit).

        Returns
        -------
        dict
            Each input's slope, as the change in the output for unit change in that input.
        """
        steps = {name: np.clip(x + np.array([-_STEP, _STEP]), *_limits(name)) for name, x in self.base.items()}
        rises = np.diff(self._one_at_a_time({name: (low, high) for name, (low, high) in steps.items()}))[:, 0]
        return {name: float(rise / np.ptp(ends)) for (name, ends), rise in zip(steps.items(), rises, strict=True)}

    def heatmap(self, **axes: ArrayLike) -> xr.DataArray:
        """Find the output for every combination of some inputs.

        Parameters
        ----------
        **axes : array_like
            A list of values for each input to vary.

        Returns
        -------
        xarray.DataArray
            The output, with a dimension for each.
        """
        coords = {name: np.ravel(_bounds(name).check(values)) for name, values in axes.items()}
        values = self.evaluate(**dict(zip(coords, np.ix_(*coords.values()), strict=True)))
        return xr.DataArray(values, coords, list(coords), self.output, describe(self.output))

    def scheme_error(self, ranges: Ranges | None = None, seed: int = 0) -> float:
        """Find the scheme's error against ``exact``, over a sample of the ranges.

        Parameters
        ----------
        ranges : dict, optional
            Some inputs' (low, high); the others stay as they are. By default, those of `ranges`.
        seed : int, default 0
            The same seed gives the same result.

        Returns
        -------
        float
            The root-mean-square error in the output. Set it beside the ``spread`` from `sobol`.
        """
        points = {name: x[0] for name, x in self._design(self._ranges(ranges), _ERROR_SAMPLES, seed).items()}
        return float(
            np.sqrt(np.mean((self.evaluate(**points) - replace(self, scheme="exact").evaluate(**points)) ** 2))
        )

    def sobol(self, ranges: Ranges | None = None, samples: int = 1024, seed: int = 0) -> xr.Dataset:
        """Vary all inputs together, and share out the output's variance among them.

        Parameters
        ----------
        ranges : dict, optional
            Some inputs' (low, high); the others stay as they are. By default, those of `ranges`.
        samples : int, default 1024
            A power of 2. The canopy is solved (inputs + 2) times as often.
        seed : int, default 0
            The same seed gives the same result.

        Returns
        -------
        xarray.Dataset
            As from `sobol_indices`. Inputs are uniform and independent, and χL is drawn from 32 even steps.
        """
        points = self._design(self._ranges(ranges), samples, seed)
        return self._indices(list(points), self.evaluate(**points), seed)

    def _indices(self, names: list[str], values: Array, seed: int) -> xr.Dataset:
        # Light at the soil is accurate in proportion, however faint. The other outputs are differences of larger ones.
        scale = float(np.abs(values).max()) if self.output in ("transmittance", "soil_absorptance") else 1
        return sobol.indices(names, values, seed, noise=_SOLVER_ERROR * scale)

    def _design(self, ranges: Ranges, samples: int, seed: int) -> dict[str, Array]:
        points = dict(zip(ranges, sobol.design(ranges, samples, seed), strict=True))
        low, high = ranges.get("chi", (0, 0))
        if high > low:
            width = (high - low) / _CHI_LEVELS
            points["chi"] = low + width * (np.minimum((points["chi"] - low) // width, _CHI_LEVELS - 1) + 0.5)
        return points
