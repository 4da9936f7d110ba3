"""Our schemes' values for a table's cases."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.batches import Batch, gathered
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.headers import RESULTS
from sunfleck.schemes import FourStream, Scheme
from sunfleck.solving.results import mix
from sunfleck.solving.solve import solve

#: A long table's ranking rests on a sample, with at most so many cases, or so many that must be solved apart.
_MOST_CASES, _MOST_BATCHES = 2000, 200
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

    def in_sample(self, scheme: Scheme) -> Array:
        return np.where(self.sampled[:, None], self._solved(scheme, self._sample), np.nan)

    def _solved(self, scheme: Scheme, batches: list[Batch]) -> Array:
        inputs = self._inputs
        values = np.zeros((len(inputs.spans), len(self._results)))
        for batch in batches:
            tops = inputs.firsts[batch.cases]
            edge = inputs.numbers["mu_s"][tops[0]]
            own = (
                replace(scheme, mu_s=edge)
                if isinstance(scheme, FourStream) and scheme == FourStream() and edge > 0
                else scheme
            )
            result = solve(batch.canopy, inputs.numbers["mu0"][tops], own)
            for column, (light, share) in enumerate(self._results):
                if light == "all_sky":
                    fraction = inputs.diffuse_fraction[batch.cases]
                    value = mix(getattr(result.direct, share), getattr(result.diffuse, share), fraction)
                else:
                    value = getattr(getattr(result, light), share)
                values[batch.cases, column] += batch.weights * value
        return np.where(np.isfinite(values), values, np.nan)
