"""What land models do in place of crowns. Each gives some scheme an even canopy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.cells import Cells
from sunfleck.basics.quantities import SHARES
from sunfleck.canopy import Canopy, Leaf
from sunfleck.canopy.leaf import Face
from sunfleck.crowns.geometry import MOST_APART, interception
from sunfleck.crowns.stand import Planted, Stand, planted
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Light, Result
from sunfleck.solving.solve import solve


def clumping_index(stand: Stand) -> Values:
    """Find the clumping index that follows from the crowns' geometry alone.

    It is what one crown stops of an even sky's light, over what its leaves would stop if none shaded another.
    As crowns merge, between a cover of 0.5 and 1, it rises smoothly to 1.

    Parameters
    ----------
    stand : Stand
        The leaves and their crowns.

    Returns
    -------
    float or ndarray
        Ω, from 0 to 1, which multiplies each layer's own. The method ``clumping`` uses it. It keeps the
        stand's labels, and so can go back into a canopy.

    See Also
    --------
    best_clumping : The index that makes a scheme match the stand best.

    Examples
    --------
    >>> import sunfleck as sf
    >>> stand = sf.crowns.Stand(sf.Canopy.uniform(1.5, sf.Leaf(0, 0)), cover=0.3, radius=5, depth=10, height=9)
    >>> print(f"{sf.crowns.clumping_index(stand):.3f}")
    0.349
    """
    cells, known, _ = planted(stand)._known_cells(1.0)
    return cells.as_input(np.array(np.broadcast_to(_geometric_index(known), known._shape())))


def _geometric_index(stand: Planted) -> Array:
    mu, weights = (x.reshape(-1, *[1] * len(stand._shape())) for x in gauss(24))
    cover = np.maximum(stand.crowns.cover, 1e-12)
    unshaded = np.maximum(sum(x.effective_lai * x.angles._g_function(mu) for x in stand.layers) / cover, 1e-12)
    seen = mu * stand.crowns.shadow(mu)
    lone = (weights * seen * interception(unshaded / seen)[0]).sum(axis=0) / (weights * unshaded).sum(axis=0)
    merged = np.maximum(cover - MOST_APART, 0) / (1 - MOST_APART)
    return np.asarray(np.minimum(lone + (1 - lone) * merged**2 * (3 - 2 * merged), 1))


def clumped(canopy: Canopy, index: Values) -> Canopy:
    """The canopy with each layer's clumping index multiplied by this one."""
    return replace(canopy, layers=tuple(replace(x, clumping=x.clumping * index) for x in canopy.layers))


def _recaught(stand: Planted) -> Canopy:
    """Scattered light meets its own crown again with the chance 1 − Ω, which darkens the leaves."""
    index = _geometric_index(stand)

    def face(own: Face) -> list[Values]:
        return [x * index / (index + (1 - index) * np.maximum(1 - own.omega, 0)) for x in own]

    def leaf(own: Leaf) -> Leaf:
        return Leaf(*face(own.upper), *(face(own.lower) if own._own_underside else ()))

    return clumped(replace(stand.even, layers=tuple(replace(x, leaf=leaf(x.leaf)) for x in stand.layers)), index)


def _tile(stand: Planted) -> Canopy:
    return stand.even.with_lai(stand.lai / np.maximum(stand.crowns.cover, 1e-12))


SHORTCUTS: dict[str, Callable[[Planted], Canopy]] = {
    "uniform": lambda stand: stand.even,
    "tiles": _tile,
    "clumping": lambda stand: clumped(stand.even, _geometric_index(stand)),
    "recollision": _recaught,
}


def solve_by_shortcut(stand: Planted, mu0: Values, name: str, scheme: Scheme) -> Result:
    cells, known, sun = stand._known_cells(mu0)
    even, shape = solve(SHORTCUTS[name](known), sun, scheme), known._shape(mu0=sun)
    leafy = known.crowns.cover if name == "tiles" else 1.0  # the rest of the ground is bare
    notes, restored = (*even.notes, *cells.notes), partial(_restored, cells, shape)

    def light(own: Light, soil: Values) -> Light:
        on_bare_ground = (soil, 1, 0, 1 - soil)
        albedo, transmittance, absorptance, in_soil = (
            restored(leafy * getattr(own, share) + (1 - leafy) * bare)
            for share, bare in zip(SHARES, on_bare_ground, strict=True)
        )
        errors = own.standard_error and {share: restored(leafy * x) for share, x in own.standard_error.items()}
        sunlit = partial(_sunlit, own, leafy, restored)
        return Light(albedo, transmittance, absorptance, in_soil, sunlit, errors, notes, cells.labels)

    direct, diffuse = map(light, (even.direct, even.diffuse), known.soil_albedos)
    flaws = {note: np.asarray(restored(where) == 1) for note, where in even._flaws.items()}
    return Result(direct, diffuse, notes, f"{name}, by {scheme}", flaws)


def _restored(cells: Cells, shape: tuple[int, ...], values: Values) -> Values:
    """In the shape of all the inputs, even those that a short cut takes no notice of."""
    return cells.restore(np.array(np.broadcast_to(values, shape)))[()]


def _sunlit(light: Light, leafy: Values, restored: Callable[[Values], Values]) -> Values:
    return restored(leafy * light.absorbed_sunlit)
