"""Spectra as values, the shipped ones, and their colours."""

import colorsys
import pickle

import numpy as np
import pytest

from sunfleck import spectra
from sunfleck.spectra import LeafSpectrum, SoilSpectrum


def test_spectra_are_sorted_frozen_and_equal_by_value():
    rho = np.array([0.4, 0.1])
    leaf = LeafSpectrum([800, 500], rho, 0.2, "mine", ["A note."])
    rho[0] = 0
    twin = LeafSpectrum([500, 800], [0.1, 0.4], [0.2, 0.2], "mine", "A note.")
    copy = pickle.loads(pickle.dumps(leaf))
    assert len({leaf, twin, copy}) == 1
    assert leaf != LeafSpectrum([500, 800], [0.1, 0.4], 0.3, "mine", "A note.")
    with pytest.raises(ValueError, match="read-only"):
        copy.reflectance[0] = 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.4, 0.8], 0.1, 0.1), "wavelength is 0.4, .* µm"),
        (([400, 800], [5, 45], 0.1), "reflectance is 5 at 400 nm, .* percentages"),
        (([400, 800], 0.1, [0.1, np.nan]), "transmittance is nan at 800 nm, .* leave out"),
        (([400, 800], 0.1, np.ma.masked_array([0.1, 0.1], [1, 0])), "transmittance is nan at 400 nm"),
        (([400, 800], [0.1, 0.6], 0.5), r"0.6 \+ 0.5 = 1.1 at 800 nm"),
        (([400, 800, 400], 0.1, 0.1), "400 nm twice"),
        (([400, 800], [0.1] * 3, 0.1), r"shape \(3,\), but there are 2"),
        (([400], 0.1, 0.1), "at least 2"),
        (([400, 800], "green", 0.1), "must be numbers"),
    ],
)
def test_an_impossible_spectrum_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        LeafSpectrum(*arguments)


def test_micrometres_times_a_thousand_meet_the_edges_of_the_bands():
    wavelength = SoilSpectrum((np.arange(2101) * 0.001 + 0.4) * 1000, 0.2).wavelength
    assert np.array_equal(wavelength, np.arange(400, 2501))


def at(spectrum, column, nm):
    return np.interp(nm, spectrum.wavelength, getattr(spectrum, column))


def test_the_shipped_spectra_have_the_features_of_their_names():
    leaves = {name: spectra.leaf(name) for name in spectra.LEAVES}
    blue, green, red, infrared, water = at(leaves["green"], "reflectance", [450, 550, 670, 800, 1450])
    assert max(blue, red) < green / 3 < green < water < infrared / 2
    assert at(leaves["dry"], "reflectance", 1450) > 2 * water
    passed = [at(leaves[name], "transmittance", 550) for name in ("dark", "green", "young")]
    assert passed == sorted(passed)
    assert (spectra.soil("wet").albedo < spectra.soil("dry").albedo).all()
    with pytest.raises(ValueError, match="did you mean 'yellow'"):
        spectra.leaf("yelow")


def channels(text):
    return np.array(list(bytes.fromhex(text[1:])))


@pytest.mark.parametrize(
    ("name", "hues"), [("green", (80, 130)), ("yellow", (35, 60)), ("red", (0, 15)), ("dry", (20, 40))]
)
def test_a_leaf_has_its_hue(name, hues):
    leaf = spectra.leaf(name)
    hue = 360 * colorsys.rgb_to_hsv(*channels(spectra.colour(leaf.wavelength, leaf.reflectance)))[0]
    assert hues[0] < hue < hues[1]


@pytest.mark.parametrize("share", [-0.004, 0, 0.05, 0.5, 1, 1.3])
def test_a_flat_spectrum_is_the_grey_of_the_srgb_curve(share):
    level = round(255 * np.clip(1.055 * max(share, 0) ** (1 / 2.4) - 0.055, 0, 1))
    assert channels(spectra.colour([400, 700], [share, share])).tolist() == [level] * 3


def test_a_colour_needs_the_visible():
    with pytest.raises(ValueError, match="run from 500 to 2500"):
        spectra.colour([500, 2500], [0.1, 0.1])
