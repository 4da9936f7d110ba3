"""G and the extinction of sun and sky: the true values, beside those that a student gets with a calculator."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, gauss, read_only
from sunfleck.schemes.sellers import clamped, ross_goudriaan
from sunfleck_dashboard.cards import Cell, Row, Table
from sunfleck_dashboard.words import fixed

# Directions in the sky, and each one's weight in the light that an even sky sheds on level ground.
_MU, _STEPS = gauss(96)
_NINE = read_only(np.radians(np.arange(5, 90, 10)))

PYTHON = """
layer = canopy.layers[{layer}]
angles, area = layer.angles, layer.clumping * layer.lai
density, lndf = angles.density(np.arange(1, 90)), angles.lndf(np.arange(1, 90))

chi = np.clip(angles.effective_chi, -0.4, 0.6)
phi1 = 0.5 - 0.633 * chi - 0.33 * chi**2
phi2 = 0.877 * (1 - 2 * phi1)
numbers = {{"mean_angle": angles.mean_angle, "ross_index": angles.ross_index, "phi1": phi1, "phi2": phi2}}

nodes, steps = np.polynomial.legendre.leggauss(96)
whole_sky, nine = (nodes + 1) / 2, np.radians(np.arange(5, 90, 10))
for suffix, G, mu, weights in [
    ("", angles.g_function, whole_sky, whole_sky * steps),
    ("_ross_goudriaan", lambda mu: phi1 + phi2 * mu, np.cos(nine), np.sin(2 * nine)),
]:
    K, sky_K = G(mu0) / mu0, G(mu) / mu
    tau_d = np.average(np.exp(-sky_K * area), weights=weights)
    Kd = -np.log(tau_d) / area if area > 1e-8 else np.average(sky_K, weights=weights)
    found = {{"G": G(mu0), "K": K, "tau_b": np.exp(-K * area), "tau_d": tau_d, "Kd": Kd}}
    numbers |= {{name + suffix: float(value) for name, value in found.items()}}
"""


class Interception(NamedTuple):
    """G and K for the sun, the unscattered shares of the beam and the sky that cross a layer, and the sky's K."""

    G: float
    K: float
    tau_b: float
    tau_d: float
    Kd: float


def _interception(layer: sf.Layer, mu0: float, G: float, sky_K: Array, weights: Array) -> Interception:
    area = float(layer.effective_lai)
    caught = float(np.average(-np.expm1(-sky_K * area), weights=weights))
    Kd = -np.log1p(-caught) / area if area > 1e-12 else np.average(sky_K, weights=weights)  # the limit at no leaves
    return Interception(G, G / mu0, float(np.exp(-G / mu0 * area)), 1 - caught, float(Kd))


@lru_cache(maxsize=64)
def _sky_extinctions(angles: LeafAngles) -> Array:
    return read_only(angles.g_function(_MU) / _MU)


def true(layer: sf.Layer, mu0: float) -> Interception:
    """From the leaf angles themselves, and the whole sky."""
    return _interception(layer, mu0, float(layer.angles.g_function(mu0)), _sky_extinctions(layer.angles), _MU * _STEPS)


def fitted(layer: sf.Layer, mu0: float) -> Interception:
    """From the Ross–Goudriaan line, and nine angles in the sky."""
    phi1, phi2 = ross_goudriaan(layer.angles.effective_chi)
    return _interception(layer, mu0, phi1 + phi2 * mu0, phi1 / np.cos(_NINE) + phi2, np.sin(2 * _NINE))


def numbers(layer: sf.Layer, mu0: float) -> dict[str, float]:
    angles = layer.angles
    phi1, phi2 = ross_goudriaan(angles.effective_chi)
    found = {"mean_angle": angles.mean_angle, "ross_index": angles.ross_index, **true(layer, mu0)._asdict()}
    found |= {"phi1": phi1, "phi2": phi2}
    return found | {f"{name}_ross_goudriaan": value for name, value in fitted(layer, mu0)._asdict().items()}


def table(layer: sf.Layer, mu0: float, whose: str) -> Table:
    """`whose` names the leaf area that the light crosses."""

    def cells(*values: float) -> list[Cell]:
        return [Cell(value, fixed(value, 4)) for value in values]

    chi, none = layer.angles.effective_chi, Cell("", "–")
    rows: list[Row] = [
        ["True", *cells(layer.angles.ross_index), none, none, *cells(*true(layer, mu0))],
        ["Ross–Goudriaan", *cells(clamped(chi), *ross_goudriaan(chi), *fitted(layer, mu0))],
    ]
    headers = ["Method", "χL", "φ₁", "φ₂", "G", "K", "τb", "τd", "Kd"]
    said = [
        "G is unit leaf area projected across the beam. Its shadow on level ground is K = G/μ₀. "
        "Ross–Goudriaan takes G = φ₁ + φ₂μ₀, and nine angles for the sky.",
        f"A share τb of the beam and τd of the sky's light cross {whose} untouched.",
    ]
    if layer.clumping == 1:
        said.append("The sky's extinction is Kd = −ln τd / LAI.")
    else:
        said.append(
            f"They allow for a clumping of Ω = {layer.clumping:g}, but K and Kd = −ln τd / (Ω LAI) leave it out."
        )
    if not layer.lai:
        said.append("With no leaves, Kd is its limit as LAI falls to 0.")
    if chi != layer.angles.ross_index:
        if layer.angles.text.startswith("fixed"):
            said.append("Leaves at one angle have a true Ross index of ±1, whatever the angle.")
        said.append(
            f"For the line and g, they take the χL of ellipsoidal leaves with their mean tilt: {fixed(chi, 2)}."
        )
    if abs(chi - clamped(chi)) >= 5e-5:
        said.append(f"The line was fitted for χL from −0.4 to 0.6, so it is given {fixed(clamped(chi), 1)}.")
    return Table("by-hand", headers, rows, " ".join(said), title="Check it by hand", span=8)
