"""De Wit's (1965) five archetypes: f(θ) = (2/π)(1 + amplitude · cos(frequency · θ))."""

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array

_WAVES = {
    "uniform": (0, 0),
    "planophile": (1, 2),
    "erectophile": (-1, 2),
    "plagiophile": (-1, 4),
    "extremophile": (1, 4),
}


class DeWit(LeafAngles):
    """One of ``uniform``, ``planophile``, ``erectophile``, ``plagiophile`` and ``extremophile``."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._amplitude, self._frequency = _WAVES[name]

    @property
    def text(self) -> str:
        return self._name

    def _density(self, theta: Array) -> Array:
        return np.asarray(2 / np.pi * (1 + self._amplitude * np.cos(self._frequency * theta)))
