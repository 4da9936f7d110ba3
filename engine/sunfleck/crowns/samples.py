"""What a drawing needs: the trees that the photons meet, and some photons' paths among them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck.crowns.photons import LOWEST_SUN, MOST_STEPS, Forest, from_sun
from sunfleck.crowns.planting import plant
from sunfleck.crowns.stand import Stand, planted
from sunfleck.schemes import MonteCarlo
from sunfleck.transport.collisions import lambertian


class Path(NamedTuple):
    """A photon's corners in metres, and its `fate`: ``sky``, ``leaf`` or ``soil``."""

    x: list[float]
    y: list[float]
    z: list[float]
    fate: str


def trees(stand: Stand) -> Array:
    """List where the trees stand in the plot that photons fly through.

    Parameters
    ----------
    stand : Stand
        A stand of single numbers.

    Returns
    -------
    ndarray
        The crowns' centres as (tree, 2), in metres. The plot is a square from the origin, at least 200 radii a side,
        and repeats without end. As cover rises, trees are added to it. At cover 1 there are none, since leaves are
        everywhere.
    """
    planted(stand)._require_single("trees")
    return plant(float(stand.cover)).centres * stand.radius


def paths(
    stand: Stand,
    mu0: float = 0.5,
    light: str = "direct",
    count: int = 100,
    *,
    seed: int = 0,
    window: Sequence[float] | None = None,
) -> list[Path]:
    """Follow some photons among the `trees`, and keep their paths.

    Parameters
    ----------
    stand : Stand
        A stand of single numbers.
    mu0 : float, default 0.5
        Cosine of the solar zenith angle, from 0.001 to 1. The beam travels towards +x.
    light : {"direct", "diffuse"}, default "direct"
        Where the photons come from.
    count : int, default 100
        How many to follow.
    seed : int, default 0
        The same seed gives the same paths.
    window : tuple of four floats, optional
        The corners (x0, y0, x1, y1), in metres, of the area at the height of the crowns' centres that the photons
        are aimed at. By default, the whole plot.

    Returns
    -------
    list of named tuples
        Each has the ``x``, ``y`` and ``z`` of its corners in metres, with z up from the ground, and its ``fate``:
        ``sky``, ``leaf`` or ``soil``. It starts level with the treetops.

    Examples
    --------
    >>> import sunfleck as sf
    >>> stand = sf.crowns.Stand(sf.Canopy.uniform(0, sf.Leaf(0, 0)), cover=0.3, radius=5, depth=10, height=9)
    >>> sf.crowns.paths(stand, mu0=1, count=1, window=(20, 30, 20, 30))
    [Path(x=[20.0, 20.0], y=[30.0, 30.0], z=[14.0, 0.0], fate='soil')]
    """
    planted(stand)._require_single("paths")
    count = Bounds("count", high=100_000).check_whole(count)
    direct = choose("light", light, LIGHTS) == "direct"
    sun = (Bounds("mu0", low=LOWEST_SUN) if direct else QUANTITIES["mu0"]).check_one(mu0)
    forest, random = Forest(stand._planted), np.random.default_rng([MonteCarlo(seed=seed).seed, int(direct)])
    corners = np.asarray((0, 0, forest.side, forest.side) if window is None else window, dtype=float)
    if corners.shape != (4,) or not (np.isfinite(corners).all() and (corners[:2] <= corners[2:]).all()):
        raise ValueError(f"window is {window}, but must be four numbers (x0, y0, x1, y1), with x0 ≤ x1 and y0 ≤ y1")

    heading = from_sun(sun, np.zeros(count)) if direct else lambertian(-1, count, random)
    aim = np.vstack([random.uniform(corners[:2], corners[2:], (count, 2)).T, np.full(count, stand.height)])
    start = aim + heading / heading[2] * (stand.depth / 2)
    # The soil only dims a photon. It ends a path once the weight falls below that path's own draw.
    luck = random.random(count)
    visited, fates = [[place] for place in start.T], ["soil"] * count
    for step in islice(forest.fly(start, heading, direct, random), MOST_STEPS):
        for i in np.flatnonzero((step.escaped | step.on_soil | step.on_leaf) & (step.weight > luck[step.photon])):
            visited[step.photon[i]].append(step.end[:, i])
            fates[step.photon[i]] = "sky" if step.escaped[i] else "soil" if step.on_soil[i] else "leaf"
    return [Path._make([*np.transpose(places).tolist(), fate]) for places, fate in zip(visited, fates, strict=True)]
