"""Several distributions pooled into one."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array


class Mixture(LeafAngles):
    """`shares` of the leaf area, which sum to 1, from each of `parts`. Its text describes it but is no name."""

    # Flat leaves pooled with upright ones are far from spherical at any mean tilt, so their Ross index leaps too.
    chi_by_tilt: ClassVar[bool] = True

    def __init__(self, parts: Sequence[LeafAngles], shares: Array) -> None:
        self._parts = [(part, float(share)) for part, share in zip(parts, shares, strict=True) if share > 0]

    @cached_property
    def text(self) -> str:
        return " + ".join(f"{share!r} {part}" for part, share in self._parts)

    @property
    def smooth(self) -> bool:  # type: ignore[override]
        return all(part.smooth for part, _ in self._parts)

    @cached_property
    def effective_chi(self) -> float:
        """By the mean tilt, unless all the leaves are of one kind."""
        first, *others = {part for part, _ in self._parts}
        return super().effective_chi if others else first.effective_chi

    def _pooled(self, value: Callable[[LeafAngles], Array]) -> Array:
        return np.asarray(sum(share * value(part) for part, share in self._parts))

    def _density(self, theta: Array) -> Array:
        return self._pooled(lambda part: part._density(theta))

    def _cumulative(self, theta: Array) -> Array:
        return self._pooled(lambda part: part._cumulative(theta))

    def _g_function(self, mu: Array) -> Array:
        return self._pooled(lambda part: part._g_function(mu))

    def _classes(self, count: int) -> tuple[Array, Array]:
        classes = [(part._classes(count), share) for part, share in self._parts]
        return np.hstack([theta for (theta, _), _ in classes]), np.hstack([share * x for (_, x), share in classes])
