"""Two streams made of three, to suit the depth of each canopy. The method is in docs/matched.md."""

import numpy as np

from sunfleck.basics.arrays import Array, Values, read_only
from sunfleck.scattering.base import Spread
from sunfleck.transport.coefficients import Coefficients, Coupling
from sunfleck.transport.matching import MatchedDirections


class Pairing:
    """The pair of streams made of a constant and 1/(k + s), where s falls as the effective leaf area grows.

    Grazing light decides what a thin canopy does, and steep light what passes a deep one. Arrays here hold
    their streams first and their cases last, on `axes` axes, so that NumPy's inner loops run over the cases.
    """

    def __init__(self, three: MatchedDirections, area: Values, axes: int) -> None:
        self._three, self._axes = three, axes
        self._k, sky = self._streams_first(three.rates, 1), self._streams_first(three.sky, 1)
        self._pole = self._streams_first(np.asarray(0.1 + 5 * np.exp2(-area)), 0)

        # The pair's rates are the nodes of Gauss's rule for the weight sky/(k + s)².
        weight = sky / (self._k + self._pole) ** 2
        weight /= weight.sum(axis=0)
        excess = self._k - self._k[-1]  # nearly flat leaves have nearly all their light at the last rate
        mean = (weight * excess).sum(axis=0)
        offset = excess - mean
        weight *= offset**2
        variance = weight.sum(axis=0)
        lean = (weight * offset).sum(axis=0) / (2 * variance)
        above = lean + np.sqrt(lean**2 + variance)
        below = variance / above
        self._rates = self._k[-1] + mean + above, self._k[-1] + mean - below
        self._line = (offset + below) / (above + below)

        self._shapes = self._lagrange(self._pole)
        shares = self._shapes * sky
        totals = shares.sum(axis=1)
        self._parts = shares / totals[:, None]  # how unit flux in each of the two is spread over the three
        self.sky = _streams_last(totals, 1)

    def reduce(self, three: Coefficients) -> Coefficients:
        """A layer's coefficients, projected on the pair."""
        down = Coupling(*map(self._project, three.down))
        up = down if three.up is three.down else Coupling(*map(self._project, three.up))
        K = three.beam_extinction
        # Of the light that a deep canopy scatters up at a rate k, K/(K + k) gets out. Shapes with their pole at K
        # let out just as much. Sellers' one stream is fitted likewise.
        rising = self._lagrange(self._streams_first(K, 0))
        beam = Spread(self._gather(self._shapes, three.beam.forward), self._gather(rising, three.beam.back))
        return Coefficients(down, up, K, beam)

    def directions(self) -> MatchedDirections:
        """The pair of a single canopy."""
        three, shapes = self._three, read_only(self._three.shapes @ self._shapes.T)
        return MatchedDirections(three.mu, three.weights, shapes, three.guide, self._pole[None], np.array(self._rates))

    def _lagrange(self, pole: Array) -> Array:
        """Straight lines in 1/(k + pole) that are 1 at one of the pair's rates and 0 at the other's."""
        shallow = self._line * (self._rates[0] + pole) / (self._k + pole)
        return np.array([shallow, 1 - shallow])

    def _project(self, matrix: Array) -> Array:
        gathered = np.einsum("ia...,ab...->ib...", self._shapes, self._streams_first(matrix, 2))
        return _streams_last(np.einsum("ib...,jb...->ij...", gathered, self._parts), 2)

    def _gather(self, shapes: Array, vector: Array) -> Array:
        return _streams_last(np.einsum("ia...,a...->i...", shapes, self._streams_first(vector, 1)), 1)

    def _streams_first(self, values: Array, count: int) -> Array:
        values = values.reshape((1,) * (self._axes + count - values.ndim) + values.shape)
        return values.transpose(*range(self._axes, values.ndim), *range(self._axes))


def _streams_last(values: Array, count: int) -> Array:
    return values.transpose(*range(count, values.ndim), *range(count))
