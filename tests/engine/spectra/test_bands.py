"""Daylight's weights, band means, and what is said of spectra that fall short."""

import numpy as np
import pytest
from pvlib.spectrum import get_reference_spectra

import sunfleck as sf
from sunfleck import spectra
from sunfleck.spectra import LeafSpectrum, SoilSpectrum

BARE = sf.Canopy.uniform(0, sf.Leaf(0, 0))
FOREST = BARE.with_lai(4)
STANDARD = get_reference_spectra()
LIGHTS = {0: STANDARD["direct"], 1: STANDARD["global"] - STANDARD["direct"]}


def integral(fraction, low, high, spectrum=np.ones_like):
    """By brute force, from pvlib's table."""
    nm = np.linspace(low, high, 100_001)
    return np.trapezoid(np.interp(nm, STANDARD.index, LIGHTS[fraction]) * spectrum(nm), nm)


def cut(leaf, kept):
    return LeafSpectrum(leaf.wavelength[kept], leaf.reflectance[kept], leaf.transmittance[kept], notes=leaf.notes)


@pytest.mark.parametrize(
    ("band", "edges"), [("visible", (400, 700)), ("nir", (700, 2500)), ((755.3, 771), (755.3, 771))]
)
def test_a_mean_on_an_uneven_grid_is_the_integral_over_daylights_lines(band, edges):
    # 761 and 1380 nm lie in dark lines, where weights that were only sampled would vanish. No sample is at 700 nm.
    soil = SoilSpectrum([350, 520, 690, 712, 761, 1100, 1380, 2600], [0.1, 0.5, 0.2, 0.6, 0.9, 0.1, 0.8, 0.3])
    leaf = LeafSpectrum(soil.wavelength, soil.albedo / 2, soil.albedo / 4)
    sun, sky = (
        integral(f, *edges, lambda nm: np.interp(nm, soil.wavelength, soil.albedo)) / integral(f, *edges)
        for f in (0, 1)
    )
    expected = 0.7 * sun + 0.3 * sky
    mean, albedo = spectra.band_optics(leaf, soil, band, 0.3)
    assert [albedo, 2 * mean.reflectance, 4 * mean.transmittance] == pytest.approx([expected] * 3, abs=1e-6)
    assert spectra.solve(BARE, leaf=leaf, soil=soil).band(band, 0.3).albedo == pytest.approx(expected, abs=1e-6)


def test_daylight_keeps_its_energy_on_any_grid():
    for grid in (None, [400, 761, 1380, 2500]):
        wavelength, *lights = spectra.daylight(grid)
        assert np.trapezoid(lights, wavelength) == pytest.approx([integral(f, 400, 2500) for f in (0, 1)], rel=1e-5)


def test_a_table_that_steps_where_the_bands_meet_keeps_its_two_values():
    nm = np.arange(400, 2501, 100)
    leaf, soil = LeafSpectrum(nm, np.where(nm < 700, 0.08, 0.4), 0.05), SoilSpectrum(nm, np.where(nm < 700, 0.2, 0.4))
    result = spectra.solve(FOREST, leaf=leaf, soil=soil)
    for band, rho, albedo in (("visible", 0.08, 0.2), ("near-infrared", 0.4, 0.4)):
        expected = sf.solve(sf.Canopy.uniform(4, sf.Leaf(rho, 0.05), soil_albedo=albedo)).direct.albedo
        assert [result.band(band).albedo, result.averaged_first(band).albedo] == pytest.approx([expected] * 2, abs=1e-5)
    assert "level from 600 nm to a step at 700 nm" in result.notes[0]
    sloping = spectra.solve(BARE, soil=SoilSpectrum(nm, nm / 2500))
    assert sloping.soil.albedo == pytest.approx(sloping.wavelength / 2500)


def test_averaging_first_darkens_the_near_infrared_by_the_known_amount():
    # PROSPECT-D's default leaf at LAI 4 and μ0 0.7, as worked out independently, with other weights.
    dry, wet = map(spectra.soil, spectra.SOILS)
    result = spectra.solve(FOREST, 0.7, soil=SoilSpectrum(dry.wavelength, (dry.albedo + wet.albedo) / 2))
    assert result.band("near-infrared").albedo == pytest.approx(0.363, abs=0.003)
    assert result.averaged_first("near-infrared").albedo == pytest.approx(0.319, abs=0.003)


def test_averaged_first_is_the_scheme_given_the_band_means_on_any_grid():
    leaf, soil = spectra.band_optics("young", "wet", "near-infrared", 0.4)
    expected = sf.solve(sf.Canopy.uniform(4, leaf, soil_albedo=soil), 0.3, "sellers").all_sky(0.4)
    result = spectra.solve(FOREST, 0.3, "sellers", leaf="young", soil="wet", wavelength=[400, 1000, 2500])
    assert result.averaged_first("near-infrared", 0.4) == expected
    assert "up to 1500 nm apart" in result.band("near-infrared").notes[0]


def test_ndvi_and_red_to_far_red_follow_their_definitions():
    soil = SoilSpectrum([400, 619, 620, 670, 671, 840, 841, 876, 877, 2500], [1, 1, 0.1, 0.1, 1, 1, 0.4, 0.4, 1, 1])
    bare = spectra.solve(BARE, soil=soil)
    assert bare.ndvi(0.3) == pytest.approx(0.3 / 0.5)
    red, far_red = (np.array([integral(f, nm - 5, nm + 5, lambda nm: nm) for f in (0, 1)]) for nm in (660, 730))
    assert bare.red_to_far_red([0, 1]) == pytest.approx(red / far_red)
    mix = [0.75, 0.25] / (red + far_red)
    assert bare.red_to_far_red(0.25) == pytest.approx(mix @ red / (mix @ far_red))

    # Flat leaves that reflect nothing, over black soil, pass exp(−(1 − τ) LAI).
    leaf = LeafSpectrum([400, 690, 710, 2500], 0, [0.1, 0.1, 0.6, 0.6])
    shade = spectra.solve(
        sf.Canopy.uniform(2, sf.Leaf(0, 0), "horizontal"), leaf=leaf, soil=SoilSpectrum([400, 2500], 0)
    )
    assert shade.red_to_far_red() == pytest.approx(red[0] / far_red[0] * np.exp(-1), rel=1e-6)


def test_a_band_that_is_covered_in_part_says_how_much_light_is_left_out():
    short = cut(spectra.leaf("green"), slice(601))
    result = spectra.solve(FOREST, scheme="sellers", leaf=short)
    sun, sky = (100 * integral(f, 1000, 2500) / integral(f, 700, 2500) for f in (0, 1))
    said = f"only 700 to 1000 nm is covered and averaged. That leaves out {sun:.0f} % of its sunlight and {sky:.0f} %"
    for thing in (result, result.band("near-infrared"), result.averaged_first("near-infrared")):
        assert sum(said in note for note in thing.notes) == 1
    assert said in repr(result)
    assert result.band("near-infrared").albedo == result.band((700, 1000)).albedo
    with pytest.warns(UserWarning, match=said):
        spectra.band_optics(short, "dry", "near-infrared")
    narrowed = spectra.solve(FOREST, scheme="sellers", leaf="green", soil="dry", wavelength=short.wavelength)
    assert narrowed.notes == ()
    assert said in narrowed.band("near-infrared").notes[0]


def test_gaps_are_noted_with_a_spectrums_own_notes_and_filled_with_the_soils_wavelengths():
    green = spectra.leaf("green")
    gappy = cut(LeafSpectrum(green.wavelength, green.reflectance, 0.1, notes="Assumed."), np.r_[:950, 1050:2101])
    result = spectra.solve(FOREST, scheme="sellers", leaf=gappy, soil="dry")
    assert result.notes[0] == "Assumed."
    assert "a gap from 1349 to 1450 nm" in result.notes[1]
    assert np.array_equal(result.wavelength, green.wavelength)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda result: result.band((1200, 1300)), "lies outside the wavelengths, which run from 400 to 728 nm"),
        (lambda result: result.band((700, 400)), r"must be visible, near-infrared or \(low, high\)"),
        (lambda result: result.band((0.4, 0.7)), "µm"),
        (lambda result: result.band((400, 5000)), "daylight is known from 280 to 4000"),
        (lambda result: result.band("blue"), "unknown band 'blue'"),
        (lambda result: result.averaged_first("visible", 2), "diffuse_fraction is 2"),
        (lambda result: result.ndvi(), "NDVI needs 620 to 876 nm"),
        (lambda result: result.red_to_far_red(), "needs 655 to 735 nm"),
    ],
)
def test_a_mean_that_cannot_be_had_is_refused(ask, message):
    with pytest.raises(ValueError, match=message):
        ask(spectra.solve(BARE, scheme="sellers", wavelength=[400, 728]))


@pytest.mark.parametrize("leaf", spectra.LEAVES)
def test_the_coarse_grid_is_within_half_a_printed_digit(leaf):
    def printed(grid):
        result = spectra.solve(BARE.with_lai([0, 1, 5]), 0.8, "sellers", leaf=leaf, soil="wet", wavelength=grid)
        lights = [result.band(band, 0.2) for band in spectra.BANDS]
        return np.array([*(x.albedo for x in lights), *(x.transmittance for x in lights), result.red_to_far_red()])

    assert printed(spectra.COARSE_GRID) == pytest.approx(printed(None), abs=2.5e-4)
