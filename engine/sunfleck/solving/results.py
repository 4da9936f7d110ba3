"""What `solve` gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.labels import Labels, pair
from sunfleck.basics.printing import Summary, Tabular, brief, extent
from sunfleck.basics.quantities import LIGHTS, QUANTITIES, SHARES, SUNLIT, describe


@dataclass(frozen=True, repr=False)
class Light(Tabular):
    """Where one kind of light ends up, as shares of the flux that arrives on a horizontal plane.

    A `Result` holds two, and its `all_sky` mixes them. Each share is a number, or a plain array in the shape of the
    inputs.

    Attributes
    ----------
    albedo : float or ndarray
        Upward flux at the top, soil included.
    transmittance : float or ndarray
        All downward flux at the soil. Over bright soil it can exceed 1.
    absorptance : float or ndarray
        Absorbed by leaves.
    soil_absorptance : float or ndarray
        Absorbed by the soil. With `albedo` and `absorptance` it sums to 1.
    standard_error : dict or None
        For ``monte-carlo``, the sampling error of each of those four, by name.
    notes : tuple of str
        What was simplified, clamped or missing.
    """

    albedo: Values
    transmittance: Values
    absorptance: Values
    soil_absorptance: Values
    _sunlit: Callable[[], Values] = field(compare=False)
    standard_error: Mapping[str, Values] | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    _labels: Labels = field(default_factory=Labels, compare=False)

    @cached_property
    def absorbed_sunlit(self) -> Values:
        """The share that sunlit leaves absorb. It is worked out when first asked for."""
        return self._sunlit()

    @property
    def absorbed_shaded(self) -> Values:
        """The share that shaded leaves absorb."""
        return self.absorptance - self.absorbed_sunlit

    def to_xarray(self, *, sunlit: bool = False) -> xr.Dataset:
        """Give the shares the inputs' dimensions and coordinates.

        Parameters
        ----------
        sunlit : bool, default False
            Whether to add ``absorbed_sunlit`` and ``absorbed_shaded``, which take longer.

        Returns
        -------
        xarray.Dataset
            A variable for each share, and for any standard errors. Notes are in its attributes.
        """
        names = (*SHARES, *SUNLIT) if sunlit else SHARES
        if taken := {"light", *names}.intersection([*self._labels.sizes, *self._labels.coords]):
            raise ValueError(
                f"an input has a dimension or coordinate {taken.pop()}, a name that results need; rename it"
            )
        variables = {name: self._labels.attach(getattr(self, name)).assign_attrs(describe(name)) for name in names}
        for name, error in (self.standard_error or {}).items():
            variables[f"{name}_standard_error"] = self._labels.attach(error)
        return xr.Dataset(variables, attrs={"notes": "\n".join(self.notes)})

    def _shown(self, name: str) -> str:
        error = f" ± {brief(self.standard_error[name], '.4f')}" if self.standard_error else ""
        return brief(getattr(self, name), ".4f") + error

    def _table(self, title: str, lights: Mapping[str, Light]) -> Summary:
        if shape := np.shape(self.albedo):
            title += f", in {extent(shape, list(self._labels.sizes))} cells"
        rows = [[name, *(light._shown(name) for light in lights.values())] for name in SHARES]
        return Summary(title, [["", *lights], *rows], [f"Note: {note}" for note in self.notes])

    def _summary(self) -> Summary:
        return self._table("Light", {"share": self})


@dataclass(frozen=True, repr=False)
class Result(Tabular):
    """A scheme's answer for both lights, as `solve` gives it.

    Attributes
    ----------
    direct : Light
        For the sunbeam (black sky). With the sun at or below the horizon there is none, and it is NaN.
    diffuse : Light
        For an evenly bright sky (white sky).
    notes : tuple of str
        What the scheme simplified or clamped, which cells are missing, and whether a result is unphysical.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.solve(sf.Canopy.uniform(lai=1, leaf=sf.Leaf(0, 0)), mu0=0.5, scheme="hemispheric")
    Result of hemispheric
                      direct  diffuse
    albedo            0.0000   0.0000
    transmittance     0.3679   0.3679
    absorptance       0.6321   0.6321
    soil_absorptance  0.3679   0.3679
    """

    direct: Light
    diffuse: Light
    notes: tuple[str, ...]
    _scheme: str = field(default="a scheme", compare=False)
    #: Those of the notes that a formula scheme gives case by case, and the cases that each is true of.
    _flaws: Mapping[str, Array] = field(default_factory=dict, compare=False)

    def all_sky(self, diffuse_fraction: ArrayLike) -> Light:
        """Mix the two lights: (1 − f) · direct + f · diffuse.

        Parameters
        ----------
        diffuse_fraction : array_like
            f, the share of the incoming light that is diffuse, from 0 to 1. It pairs up with the inputs of
            `solve` as they do with each other. Where it is 1, no sun is needed.

        Returns
        -------
        Light
            The shares under that sky.

        References
        ----------
        .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB, eq. 27.

        Examples
        --------
        >>> import sunfleck as sf
        >>> bare = sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=0.2, soil_albedo_direct=0.6)
        >>> print(f"{sf.solve(bare).all_sky(0.25).albedo:.2f}")
        0.50
        """
        fraction = QUANTITIES["diffuse_fraction"].check_cells(diffuse_fraction)
        notes, labels = self.notes, self.direct._labels
        if not isinstance(fraction, float):
            # Zeros stand for the result, whose own missing cells already have their note.
            frame = np.broadcast_to(0.0, np.shape(self.direct.albedo))
            cells = Cells([("the result", self._labelled(frame)), ("diffuse_fraction", fraction)])
            notes, labels = (*notes, *cells.notes), cells.labels
        albedo, transmittance, absorptance, soil = (self._mixed(name, fraction) for name in SHARES)
        errors = None
        if (sun := self.direct.standard_error) and (sky := self.diffuse.standard_error):
            errors = {name: mix_errors(*self._paired(sun[name], sky[name], fraction)) for name in sun}
        sunlit = partial(self._mixed, "absorbed_sunlit", fraction)
        return Light(albedo, transmittance, absorptance, soil, sunlit, errors, notes, labels)

    def to_xarray(self, *, sunlit: bool = False) -> xr.Dataset:
        """Give the result the inputs' dimensions and coordinates.

        Parameters
        ----------
        sunlit : bool, default False
            Whether to add ``absorbed_sunlit`` and ``absorbed_shaded``, which take longer.

        Returns
        -------
        xarray.Dataset
            A variable for each share, over ``light`` and the inputs' dimensions. Axes that came from plain arrays
            are named ``dim_0``, ``dim_1``… The scheme and the notes are in its attributes.

        Examples
        --------
        >>> import sunfleck as sf, xarray as xr
        >>> lai = xr.DataArray([1, 6], coords={"site": ["a", "b"]})
        >>> mu0 = xr.DataArray([0.2, 1], coords={"site": ["b", "a"]})
        >>> shares = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0, 0)), mu0).to_xarray()
        >>> print(f"{shares.transmittance.sel(light='direct', site='a').item():.4f}")  # exp(−½ · 1/1)
        0.6065
        """
        lights = [light.to_xarray(sunlit=sunlit) for light in (self.direct, self.diffuse)]
        both = xr.concat(lights, "light", data_vars="all", coords="minimal", compat="override", join="exact")
        return both.assign_coords(light=list(LIGHTS)).assign_attrs(scheme=self._scheme, notes="\n".join(self.notes))

    def _labelled(self, values: Values) -> Values | xr.DataArray:
        labels = self.direct._labels
        return labels.attach(values) if labels.sizes else values

    def _paired(self, direct: Values, diffuse: Values, fraction: Values) -> list[Values]:
        if isinstance(fraction, float):
            return [direct, diffuse, fraction]
        inputs = [("the result", self._labelled(direct)), ("the result", self._labelled(diffuse))]
        return pair([*inputs, ("diffuse_fraction", fraction)])[0]

    def _mixed(self, name: str, fraction: Values) -> Values:
        return mix(*self._paired(getattr(self.direct, name), getattr(self.diffuse, name), fraction))

    def _summary(self) -> Summary:
        return self.direct._table(f"Result of {self._scheme}", {"direct": self.direct, "diffuse": self.diffuse})


def mix(direct: Values, diffuse: Values, diffuse_fraction: Values) -> Values:
    """The all-sky value. An absent beam (NaN) does no harm where all the light is diffuse."""
    mixed = (1 - diffuse_fraction) * direct + diffuse_fraction * diffuse
    return np.where(diffuse_fraction == 1, diffuse, mixed)[()]


def mix_errors(direct: Values, diffuse: Values, f: Values) -> Values:
    """The all-sky standard error. The two lights have their own photons, so their variances add."""
    return np.sqrt(mix((1 - f) * direct**2, f * diffuse**2, f))
