"""Our schemes' values for a table's cases."""

from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import SUNLIT
from sunfleck.commands.cases.batches import Batch, gathered
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.headers import RESULTS
from sunfleck.schemes import FourStream, Scheme
from sunfleck.solving.results import mix
from sunfleck.solving.solve import solve

#: A long table's ranking rests on a sample, with at most so many cases, or so many that must be solved apart.
_MOST_CASES, _MOST_BATCHES = 2000, 200
_PROBES = 8
_GOLDEN = (5**0.5 - 1) / 2


class Solver:
    """Solves any scheme for the `results`, as (case, result)."""

    def __init__(self, inputs: Inputs, results: Sequence[str]) -> None:
        self._inputs, self._results, self.batches = inputs, [RESULTS[x] for x in results], gathered(inputs)
        count = len(inputs.spans)
        most = _MOST_CASES if len(self.batches) <= _MOST_BATCHES else _MOST_BATCHES
        # Steps of the golden ratio spread evenly, and fall in with no period that the table may have.
        self.sampled: Array = np.zeros(count, dtype=bool)
        self.sampled[np.argsort(np.arange(count) * _GOLDEN % 1, kind="stable")[:most]] = True
        self._sample = self.batches if self.sampled.all() else gathered(inputs, np.flatnonzero(self.sampled).tolist())

    def everywhere(self, scheme: Scheme) -> Array:
        return self._solved(scheme, self.batches)

    def in_sample(self, scheme: Scheme, with_sunlit: bool) -> Array:
        return self._solved(scheme, self._sample, with_sunlit)

    def swapped(self, schemes: Mapping[str, Scheme], among: Array) -> dict[str, Array]:
        """Each scheme with ρ and τ in each other's places, in a few of these cases where that would show."""
        inputs = copy(self._inputs)
        inputs.optics = inputs.optics[[1, 0, 3, 2]]
        cases = np.flatnonzero(among & (np.abs(inputs.optics[0] - inputs.optics[1])[inputs.firsts] > 0.02))
        batches = gathered(inputs, cases[:: len(cases) // _PROBES + 1].tolist()) if len(cases) else []
        return {name: self._solved(scheme, batches, with_sunlit=False) for name, scheme in schemes.items()}

    def _solved(self, scheme: Scheme, batches: list[Batch], with_sunlit: bool = True) -> Array:
        """NaN outside the batches."""
        inputs = self._inputs
        values = np.zeros((len(inputs.spans), len(self._results)))
        weights = np.zeros_like(values)
        for batch in batches:
            tops = inputs.firsts[batch.cases]
            result = solve(
                batch.canopy, inputs.numbers["mu0"][tops], _with_edge(scheme, inputs.numbers["mu_s"][tops[0]])
            )
            for column, (light, share) in enumerate(self._results):
                if share in SUNLIT and not with_sunlit:
                    continue
                if light == "all_sky":
                    fraction = inputs.diffuse_fraction[batch.cases]
                    value = mix(getattr(result.direct, share), getattr(result.diffuse, share), fraction)
                else:
                    value = getattr(getattr(result, light), share)
                values[batch.cases, column] += batch.weights * value
                weights[batch.cases, column] += batch.weights
        return np.where(np.isfinite(values) & (weights > 0.999), values, np.nan)


def _with_edge(scheme: Scheme, mu_s: float) -> Scheme:
    """The four-stream takes a row's own sector edge, as in `run`."""
    return FourStream(mu_s) if scheme == FourStream() and mu_s > 0 else scheme
