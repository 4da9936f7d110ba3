"""The base of schemes that carry light in a few downward and upward streams."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.base import Scheme
from sunfleck.transport.coefficients import Coefficients, on_directions
from sunfleck.transport.column import Column
from sunfleck.transport.directions import Directions, sectors
from sunfleck.transport.fluxes import Field, Outcome
from sunfleck.transport.segments import ModalSegment, Segment

_REMEMBERED_ENTRIES = 5000
_STREAMS = Bounds("streams", low=2, high=512)


def even_streams(given: int) -> int:
    """A checked count of the streams in both hemispheres."""
    streams = _STREAMS.check_whole(given)
    if streams % 2:
        raise ValueError(f"streams is {streams}, but must be an even number {_STREAMS.limits}")
    return streams


@dataclass(frozen=True)
class StreamScheme(Scheme):
    """The base of a scheme with n downward and n upward fluxes.

    Override `directions` to place the streams, or `coefficients` for a closure of your own. Sunfleck solves the
    linear system, for any layers, soil and arrays, and gives sunlit absorption and profiles too. All abilities and
    invariants are declared by default; take away those that your coefficients lack.

    See Also
    --------
    Scheme : What a scheme declares.
    register : Make a scheme known by name.

    Examples
    --------
    >>> import sunfleck as sf
    >>> class SixStream(sf.schemes.StreamScheme):
    ...     name = "six-stream"
    ...     def directions(self, canopy):
    ...         return sf.schemes.sectors(0, 1 / 3, 2 / 3, 1)
    >>> canopy = sf.Canopy.uniform(lai=3, leaf=sf.Leaf(0.45, 0.25))
    >>> bool(abs(sf.solve(canopy, 0.5, SixStream()).direct.albedo - sf.solve(canopy, 0.5).direct.albedo) < 0.005)
    True
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # A scheme that spells these two with an underscore would otherwise be solved as a hemispheric one.
        for hook in ("directions", "coefficients"):
            if f"_{hook}" in vars(cls):
                setattr(cls, hook, vars(cls)[f"_{hook}"])

    def directions(self, canopy: Canopy) -> Directions:
        """Place the streams in one hemisphere. The other mirrors it.

        Parameters
        ----------
        canopy : Canopy
            The canopy to be solved. All its layers share the streams.

        Returns
        -------
        Directions
            From `sectors` or `quadrature`. By default, one stream that fills the hemisphere.
        """
        return sectors(0, 1, smooth=canopy._smooth)

    def coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        """State what unit leaf area does to the streams and to the beam.

        Parameters
        ----------
        layer : Layer
            One layer. Its leaf's optics may be arrays. Its leaf area and clumping are applied later.
        mu0 : ndarray
            Cosine of the solar zenith angle, above 0.
        directions : Directions
            What `directions` gave.

        Returns
        -------
        Coefficients
            From `two_stream`. By default, the transfer equation with the true G and scattering law, integrated
            over each stream.
        """
        return on_directions(layer, mu0, directions)

    def _segments(self, coefficients: Coefficients, thickness: Array) -> list[Segment]:
        return [ModalSegment(coefficients, thickness)]

    def _column(self, canopy: Canopy, mu0: Array) -> Column:
        # One canopy is often asked for its totals, its sunlit share and its profile in turn. A user's scheme is not
        # remembered, since its answer may depend on a global or a class attribute that they go on to change.
        built_in = type(self).__module__.startswith("sunfleck.")
        single = not mu0.ndim and not canopy._shape()
        if built_in and single and len(canopy.layers) * self._width(canopy) ** 2 <= _REMEMBERED_ENTRIES:
            return _remembered_column(self, canopy, float(mu0))
        return self._new_column(canopy, mu0)

    def _new_column(self, canopy: Canopy, mu0: Array) -> Column:
        axes = len(canopy._shape(mu0=mu0))
        system, sky = self._system(canopy, mu0, axes)
        layers = [self._segments(own, layer.effective_lai) for own, layer in zip(system, canopy.layers, strict=True)]
        return Column(canopy, layers, sky, axes)

    def _system(self, canopy: Canopy, mu0: Array, axes: int) -> tuple[list[Coefficients], Array]:
        """Each layer's coefficients, and each stream's share of the sky, for cases on so many `axes`."""
        directions = self._stated_on(canopy)
        system = [self.coefficients(layer, mu0, directions) for layer in canopy.layers]
        if not all(isinstance(own, Coefficients) and own.streams == directions.streams for own in system):
            raise ValueError(
                f"{self.label} has {2 * directions.streams} streams, but its coefficients are not for as many; "
                "two_stream makes them for 2"
            )
        return system, directions.sky

    def _stated_on(self, canopy: Canopy) -> Directions:
        """The streams that `coefficients` is given."""
        return self.directions(canopy)

    def _width(self, canopy: Canopy) -> int:
        directions = self._stated_on(canopy)
        if not isinstance(directions, Directions):
            raise ValueError(f"{self.label}'s directions must come from sectors or quadrature, but are {directions!r}")
        # A phase function that differs from case to case is tabled on all the nodes, for each.
        tabled = any(layer.scattering.follows_leaf for layer in canopy.layers)
        return len(directions.mu) if tabled else directions.streams

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        return Outcome(*self._column(canopy, mu0).totals.over_soil(canopy))

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        return self._column(canopy, mu0).absorbed_sunlit(direct)

    def _beam_extinctions(self, canopy: Canopy, mu0: Array) -> list[float]:
        return self._column(canopy, mu0).beam_extinctions()

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        column = self._column(canopy, np.asarray(mu0))
        return column.field(True, depth), column.field(False, depth), []

    def _for_intensity(self, canopy: Canopy) -> StreamScheme:
        """The scheme whose streams give a profile its intensities."""
        return self


@lru_cache(maxsize=16)
def _remembered_column(scheme: StreamScheme, canopy: Canopy, mu0: float) -> Column:
    return scheme._new_column(canopy, np.asarray(mu0))
