"""Successive orders of scattering."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.exact import enough_ordinates
from sunfleck.transport.fluxes import Field, Outcome, Totals
from sunfleck.transport.orders import Orders, follow

_ORDERS = Bounds("max_orders", low=1, high=100_000)
_CONVERGED = 1e-7


@dataclass(frozen=True)
class SOSA(Scheme):
    """Successive orders of scattering: light scattered once, twice and so on, until under 1e-7 is left.

    It shares no eigenproblem or adding with the stream schemes, so it is an independent check of ``exact``.

    Parameters
    ----------
    max_orders : int, default 2000
        The most orders to follow. A note says if they were too few.

    References
    ----------
    .. [1] Myneni, Asrar and Kanemasu (1987), Agric. For. Meteorol. 39, 1.
    """

    name = "sosa"
    label = "Successive orders"
    live = False
    closure = "Light is followed through one scattering after another, until none is left."
    reference = "Myneni, Asrar and Kanemasu (1987)"
    equations = (
        r"I = \sum_n I_n, \quad -\mu\,\frac{dI_n}{dL} = -G\,I_n + \int_{-1}^{1} S(\mu'\!\to\mu)\,I_{n-1}\,d\mu'",
    )
    abilities = Scheme.abilities - {"arrays"}

    max_orders: int = 2000

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_orders", _ORDERS.check_whole(self.max_orders))

    def _follow(self, canopy: Canopy, mu0: Array, depth: Array | None = None) -> Orders:
        if depth is None:
            return _remembered(self, canopy, float(mu0))
        return follow(canopy, mu0, enough_ordinates(canopy), depth, self.max_orders, _CONVERGED)

    def _unfinished(self, orders: Orders) -> list[str]:
        if orders.remaining < _CONVERGED:
            return []
        return [
            f"SOSA has not converged after {self.max_orders} orders: {orders.remaining:.2g} of the light "
            "is still being scattered, and is counted as absorbed."
        ]

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        orders = self._follow(canopy, mu0)
        albedo, scattered = orders.albedo.sum(axis=0), orders.transmittance.sum(axis=0)
        totals = Totals(albedo[0], scattered[0], orders.beam, albedo[1], scattered[1])
        return Outcome(*totals.over_soil(canopy), self._unfinished(orders))

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        return float(self._follow(canopy, mu0).absorbed_sunlit[0 if direct else 1])

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        orders = self._follow(canopy, mu0, depth)
        return orders.direct, orders.diffuse, self._unfinished(orders)


@lru_cache(maxsize=64)
def _remembered(scheme: SOSA, canopy: Canopy, mu0: float) -> Orders:
    """One canopy is often asked for its totals, and then for each light's sunlit share."""
    return scheme._follow(canopy, np.asarray(mu0), np.zeros(0))
