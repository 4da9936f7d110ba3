"""Spheroidal crowns at one height: their outlines, their shadows, and what one of them intercepts."""

from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel, gauss

#: Up to this cover, crowns stand apart. Further ones fall at random, so that at cover 1 they fill a slab.
MOST_APART = 0.5


class Crowns(NamedTuple):
    """The numbers of a `Stand`."""

    cover: Values
    radius: Values
    depth: Values
    height: Values

    def shadow(self, mu: Values) -> Array:
        """The area of one crown's shadow, over that with the sun overhead."""
        return np.asarray(np.hypot(1, self.depth / (2 * self.radius) * tangent(mu)))


def tangent(mu: Values) -> Array:
    return np.asarray(np.sqrt(1 - np.square(mu)) / mu)


def apart_and_scattered(cover: Values) -> tuple[Array, Array]:
    """The area, on unit ground, of the crowns that stand apart and of those that fall at random among them."""
    apart = np.minimum(cover, MOST_APART)
    return apart, np.log((1 - apart) / np.maximum(1 - cover, 1e-300))


def crowding(cover: Values) -> Array:
    """E = P r/(2c (1 − c)), where P is the crowns' outline on unit ground. If they stand apart, it is 1/(1 − c)."""
    apart, scattered = apart_and_scattered(cover)
    return np.asarray((apart / (1 - apart) + scattered) / cover)


def chords(cover: Values) -> tuple[Array, Array]:
    """Lengths of upright lines through the crowns, in full depths, and their shares of the cover, as (…, length)."""
    length, weights = gauss(48)
    apart, scattered = (x[..., None] for x in apart_and_scattered(cover))
    # A share 1 − (1 − apart · s) exp(−scattered · s) of the ground has longer ones. This is its slope.
    section = 1 - length**2
    shares = weights * length * (apart + scattered * (1 - apart * section)) * np.exp(-scattered * section)
    return length, shares / shares.sum(axis=-1, keepdims=True)


def interception(thickness: Values) -> tuple[Array, Array]:
    """The share of the light in one crown's shadow that it stops, and how far that falls short of its `thickness`.

    That is its mean optical thickness over its shadow, and so what its leaves would stop if none shaded another.
    """
    central, thin = 1.5 * np.maximum(thickness, 0.01), np.minimum(thickness, 0.01)
    stopped = 1 - 2 * (exprel(-central) - np.exp(-central)) / central
    short = thin**2 * (9 / 16 - thin * (9 / 40 - thin * (9 / 128 - thin * 81 / 4480)))  # where that loses its digits
    return np.where(thickness < 0.01, thin - short, stopped), np.where(thickness < 0.01, short, thickness - stopped)
