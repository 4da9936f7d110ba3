"""Photons among the drawn trees, laid out for both views."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene.crowns import above
from sunfleck_dashboard.scene.crowns.side import Side
from sunfleck_dashboard.scene.crowns.window import FAR, NEAR, Window
from sunfleck_dashboard.scene.shapes import as_text

_PHOTONS = 2000
_FATES = ("sky", "leaf", "soil")
#: When those that are drawn leave: ever more seldom, since the crowd quickens. They are aimed into the window, and are
#: so few that its own shares hardly move the tally. Of the late ones `photons.js` shows only every fourth.
_TURNS = np.union1d(np.arange(10), 4 * np.geomspace(3, _PHOTONS / 4 - 1, 30).astype(int)).tolist()
#: Among white leaves paths are long, and fewer are drawn.
_MOST_CORNERS = 240
_TRIED = 1000
#: The drawn photons first land between these x, and these y, which both views show at any width.
_LEFT, _RIGHT = -8.0, 2.5
_NEAR, _FAR = NEAR + 1.5, FAR - 1.5
_APPROACH = 70  # the picture's units, above the crowns


class Flight(NamedTuple):
    """Corners are rows of x, y and z, in the window's radii."""

    corners: Array
    fate: str


def send_photons(stand: sf.crowns.Stand, mu0: float, diffuse_fraction: float, seed: int) -> dict[str, Any]:
    """Photons of both lights, as `scene-types.d.ts` describes them. Some are drawn, and all are counted."""
    random, side = np.random.default_rng(seed), Side(Window(stand))
    from_sky = random.random(_PHOTONS) < diffuse_fraction
    fates = np.empty(_PHOTONS, dtype=object)
    for light, chosen in (("direct", ~from_sky), ("diffuse", from_sky)):
        fates[chosen] = [path.fate for path in sf.crowns.paths(stand, mu0, light, int(chosen.sum()), seed=seed)]

    aimed = [_aimed(side.window, mu0, light, seed) for light in ("direct", "diffuse")]
    flights = [flight for turn in _TURNS if (flight := next(aimed[int(from_sky[turn])], None))]
    # The first few stay on show, so they are those that can be followed to their end.
    flights.sort(key=lambda flight: not _in_sight(flight, side).all())
    tracks, corners = {}, 0
    for turn, flight in zip(_TURNS, flights, strict=False):
        fates[turn] = flight.fate
        if corners + len(flight.corners) <= _MOST_CORNERS:
            corners += len(flight.corners)
            tracks[str(turn)] = _tracks(flight, side)
    digits = "".join(str(_FATES.index(fate)) for fate in fates)
    return {"run": seed, "fates": digits, "tracks": tracks, "origins": [side.origin, above.ORIGIN]}


def _aimed(window: Window, mu0: float, light: str, seed: int) -> Iterator[Flight]:
    """Photons that first land in sight, on a leaf or on the soil. Each lands once, so they are a fair sample."""
    slope = math.sqrt(1 - mu0**2) / mu0
    offsets = np.multiply([-window.height, window.half_depth], slope)  # from where it lands to where it is aimed
    left, right = np.array([_LEFT, _RIGHT]) + offsets
    bounds = np.array([(left, _NEAR), (min(right, left + window.plot.side), _FAR)])
    if light == "diffuse":
        bounds = np.array([(_LEFT, _NEAR), (_RIGHT, _FAR)]) + min(window.height, 5) * np.array([[-1], [1]])
    radius = float(window.stand.radius)
    x0, y0, x1, y1 = (radius * (bounds + window.anchor)).ravel().tolist()
    for path in sf.crowns.paths(window.stand, mu0, light, _TRIED, seed=seed + 1, window=(x0, y0, x1, y1)):
        corners = np.column_stack([path.x, path.y, path.z]) / radius
        x, y = window.from_anchor(corners[1, :2])
        if _LEFT < x < _RIGHT and _NEAR < y < _FAR:
            corners[:, :2] += (x, y) - corners[1, :2]
            yield Flight(corners, path.fate)


def _in_sight(flight: Flight, side: Side) -> Array:
    """Whether the side view shows what a photon meets at each corner. Beyond its strip it has no trees or ground."""
    x, y, z = flight.corners.T
    seen = (y >= NEAR - 1) & (y <= FAR + 1)
    if not side.window.closed:
        centres = side.project(side.trees[:, 0], side.trees[:, 1], side.window.height)
        offsets = (side.project(x, y, z)[:, None] - centres) / side.crown_size
        seen &= (z < 1e-9) | (np.square(offsets).sum(axis=-1) <= 1).any(axis=1)
    seen[0] = seen[1]
    if flight.fate == "sky":
        seen[-1] = seen[-2]
    return np.asarray(seen)


def _tracks(flight: Flight, side: Side) -> list[str]:
    """For each view. A photon fades in from the sky, and out again if it escapes, so that none ends in empty air."""

    def beyond(last: Array, before: Array) -> Array:
        step = last - before
        return np.asarray(last + step * _APPROACH / side.scale / max(float(np.linalg.norm(step)), 1e-12))

    corners, escapes = flight.corners, int(flight.fate == "sky")
    way_out = [beyond(corners[-1], corners[-2])] if escapes else []
    x, y, z = np.vstack([beyond(corners[0], corners[1]), corners, *way_out]).T
    views = ((side.project(x, y, z), _in_sight(flight, side)), (above.project(x, y), np.ones(len(corners))))
    return [as_text(np.column_stack([places, np.pad(seen, (1, escapes))])) for places, seen in views]
