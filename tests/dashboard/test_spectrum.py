"""The Spectrum page, against the library on every nanometre."""

import re
from dataclasses import replace

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.exports import as_file
from sunfleck_dashboard.exports.caption import Subject, caption
from sunfleck_dashboard.pages.reports import report_call
from sunfleck_dashboard.session.exports import subject_of
from sunfleck_dashboard.views.sidebar import sidebar
from sunfleck_dashboard.work import effort
from tests.dashboard import test_pages
from tests.dashboard.test_pages import run_the_python, upload
from tests.support import AWKWARD

BANDS = ("near-infrared", "visible")


def opened(**link):
    return test_pages.opened(**{"page": "spectrum"} | link)


def cards(session):
    return {card.key: card for card in session.page().report().cards}


def drawn(session, chart):
    plot = cards(session)[chart].plot
    return {x.label: x for x in (*plot.lines, *plot.dots, *plot.areas)}


def bold_numbers(session):
    return [float(x.replace("−", "-")) for x in re.findall(r"\*\*([−+\d.]+)\*\*", session.page().report().answer)]


def flat_leaf(first, last):
    return "nm,reflectance,transmittance\n" + "".join(f"{nm},0.4,0.3\n" for nm in range(first, last + 1, 10))


@pytest.mark.parametrize(("scheme", "diffuse"), [("exact", 1), ("four-stream", 0.3)])
def test_the_sentence_and_the_steps_are_the_librarys(scheme, diffuse):
    session = opened(scheme=scheme, diffuse_fraction=diffuse, leaf_spectrum="yellow", soil_spectrum="wet")
    canopy = session.store.scenario.canopy
    whole = sf.spectra.solve(canopy, 0.7, scheme, leaf="yellow", soil="wet")
    true = [whole.band(x, diffuse).albedo for x in BANDS]
    rough = [whole.averaged_first(x, diffuse).albedo for x in BANDS]
    means = [sf.spectra.band_optics("yellow", "wet", x, diffuse) for x in BANDS]
    even = [sf.Canopy([replace(canopy.layers[0], leaf=leaf)], soil) for leaf, soil in means]
    streams = [np.subtract(*(sf.solve(x, 0.7, y).all_sky(diffuse).albedo for y in ("sellers", "exact"))) for x in even]
    assert bold_numbers(session) == pytest.approx([true[0] - rough[0], true[0], true[1] - rough[1], *streams], abs=7e-4)
    assert session.page().report().answer.count("too low") == 2
    lines = drawn(session, "spectra")  # of two with one label, the later is the near-infrared's
    steps = [lines[label].y[0] for label in ("Its mean in each band", "Two-band albedo")]
    assert steps == pytest.approx([true[0], rough[0]], abs=3e-4)


def test_bare_soil_has_no_error_no_red_edge_and_its_own_colour():
    session = opened(lai=0, diffuse_fraction=0)
    assert session.page().report().answer.startswith("With no leaves")
    assert "Red edge" not in drawn(session, "spectra")
    assert 710 < drawn(opened(), "spectra")["Red edge"].x[0] < 730
    _, soil, canopy, floor, shade = re.findall("background:(#......)", cards(session)["colours"].html)[::2]
    assert (canopy, floor, shade) == (soil, "#ffffff", "#000000")


def test_dim_light_is_brightened_by_the_exposure_that_is_stated():
    session = opened(lai=7, diffuse_fraction=1)
    *_, (shown, times) = re.findall("background:(#......)[^>]*><span>×([^<]+)", cards(session)["colours"].html)
    whole = sf.spectra.solve(session.store.scenario.canopy, wavelength=sf.spectra.COARSE_GRID)
    assert shown == sf.spectra.colour(whole.wavelength, float(times) * whole.diffuse.transmittance)
    red, green, blue = bytes.fromhex(shown[1:])
    assert green > max(red, blue, 150)


def test_the_energy_is_shared_out_as_the_library_has_it():
    session = opened(diffuse_fraction=0)
    parts, whole = drawn(session, "energy"), sf.spectra.solve(session.store.scenario.canopy, 0.7).band((400, 2500))
    watts = [np.trapezoid(x.end - x.start, x.x) for x in map(parts.get, ("Reflected", "Leaves", "Soil"))]
    assert watts == pytest.approx(
        [1000 * x for x in (whole.albedo, whole.absorptance, whole.soil_absorptance)], abs=0.5
    )


def test_the_indices_curves_are_the_librarys_and_the_pin_has_its_own():
    session = opened(lai=8, **{"pin.leaf_spectrum": "dry"})
    canopy = session.store.scenario.canopy.with_lai([0, 1, 8])
    green, dry = (sf.spectra.solve(canopy, 0.7, leaf=x) for x in ("green", "dry"))
    for chart, method in (("ndvi", "ndvi"), ("far-red", "red_to_far_red")):
        plot = cards(session)[chart].plot
        ghost, curve = [line for line in plot.lines if line.role != "guide"][:2]
        for line, whole in ((curve, green), (ghost, dry)):
            assert np.interp([0, 1, 8], line.x, line.y) == pytest.approx(getattr(whole, method)(0.2), abs=2e-3)
        assert (plot.dots[-1].x, plot.dots[-1].y) == ([8], [pytest.approx(curve.y[-1])])


def test_the_button_makes_explore_show_the_two_band_albedo_in_both_bands():
    session = opened(preset="snowy-conifer", soil_albedo_direct=0.5, underside_reflectance=0.3, leaf_spectrum="young")
    whole = sf.spectra.solve(session.store.scenario.canopy, 0.7, leaf="young", wavelength=[400, 2500])
    session.handle("spectrum.give")
    assert all(words in session.store.notices[0] for words in ("the young leaf", "Near-infrared", "snow"))
    for band in BANDS:
        albedo = sf.solve(replace(session.store.scenario, band=band).canopy, 0.7).all_sky(0.2).albedo
        assert albedo == pytest.approx(whole.averaged_first(band, 0.2).albedo, abs=2e-4)


def test_the_canopy_that_the_button_replaces_can_be_had_again():
    session = opened(preset="snowy-conifer", soil_albedo_direct=0.5)
    before = session.store.scenario
    for _ in range(2):  # the second press replaces nothing, and must not hide the first canopy
        session.handle("spectrum.give")
    assert session.store.scenario != before
    session.handle("run-restore")
    assert session.store.scenario == before


def test_the_two_streams_errors_have_their_bands_and_the_plant_type_its_limit():
    session = opened()
    assert re.search(r"not the canopy’s optics.*\(near-infrared\) and .*\(visible\)", session.page().report().answer)
    for page, label in (("spectrum", "Plant type (structure only)"), ("explore", "Plant type")):
        (form,) = (card for card in sidebar(session.page(page)) if card.key == "canopy")
        assert [x.label for x in form.controls if x.key == "preset"] == [label]


def test_the_figure_has_the_colours_of_the_page():
    session = opened(**{"pin.leaf_spectrum": "red"})
    colours = re.findall("background:(#......)", cards(session)["colours"].html)
    svg = as_file(session.page().report(), "svg", {}).decode()
    assert len(colours) == 15
    assert [x for x in colours if f"fill: {x}" not in svg] == []


def test_uploads_ask_their_questions_and_two_steps_lose_nothing_in_two_bands(monkeypatch):
    monkeypatch.chdir(AWKWARD)
    session = upload(upload(opened(), "spectrum.leaf", "leaf_spectrum.txt"), "spectrum.soil", "soil_spectrum.dat")
    leaf, soil = session.page().report().notes
    assert ("transmittance" in leaf, "**the green leaf**" in leaf, "**the dry soil**" in soil) == (True, True, True)
    assert "'" not in leaf
    menu = cards(session)["leaf-account"].controls[0]
    assert [x.value for x in menu.choices if x.label.startswith("Assume")] == ["typical", "equal"]
    session.handle("spectrum.leaf_transmittance", "equal")
    session.handle("spectrum.soil_albedo", "column 3")
    report = session.page().report()
    for band, rho, albedo in (("visible", 0.08, 0.05), ("near-infrared", 0.4, 0.1)):
        expected = sf.solve(sf.Canopy([sf.Layer(3, sf.Leaf(rho, rho), "chi:0.25")], albedo), 0.7).all_sky(0.2).albedo
        assert report.numbers[f"{band} albedo"] == pytest.approx(expected, abs=1e-5)
    assert report.answer.count("off by under") == 2
    options = caption(report, Subject("")).details["Options"]
    assert re.search("How leaf_spectrum.txt was read: .*“µm”.*; How soil_spectrum.dat was read: .*“nm”", options)
    leaf, soil = report.notes
    assert ("leaf_spectrum.txt" in leaf, "assumed" in leaf, "soil_spectrum.dat" in soil) == (True, True, True)
    previews = "".join(cards(session)[f"{x}-preview"].html for x in ("leaf", "soil"))
    assert [(x.count("straight"), x.count("a step at 700")) for x in (leaf, soil, previews)] == [(1, 1), (1, 1), (0, 0)]
    assert "the leaf in leaf_spectrum.txt" in caption(report, subject_of(session.page())).details["Spectra"]
    run_the_python(session)


def test_a_partial_spectrum_says_what_it_covers_and_leaves_the_other_band(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(flat_leaf(800, 1200))
    session = upload(opened(), "spectrum.leaf", "a.csv", flat_leaf(800, 1200))
    answer = session.page().report().answer
    assert ("from 800 to 1200" in answer, "visible" in answer) == (True, False)
    assert all("cover 800 to 1200 nm" in cards(session)[key].html for key in ("colours", "ndvi", "far-red"))
    run_the_python(session)
    session.handle("spectrum.give")
    assert session.store.scenario.layers[0].leaves == (sf.Leaf(0.1, 0.05), sf.Leaf(0.4, 0.3))
    upload(session, "spectrum.soil", "b.csv", "nm,albedo\n400,0.1\n410,0.1")
    assert session.store.scenario.own_soil is None
    assert "b.csv cannot be used" in session.page().report().notes[0]


def test_a_pin_keeps_an_upload_and_a_link_says_that_it_cannot():
    session = upload(opened(), "spectrum.leaf", "mine.csv", flat_leaf(400, 2500))
    (form,) = (card for card in sidebar(session.page()) if card.key == "canopy")
    assert form.controls[0].choices[-1][:2] == (form.values["leaf_spectrum"], "mine.csv")
    assert "a link cannot carry" in opened(**session.entries()).page().report().notes[0]
    assert report_call(session.page("compare")).private
    own = drawn(session, "spectra")["Canopy albedo"].y
    for key, value in (("pin", True), ("leaf_spectrum", "red"), ("link", True)):
        session.handle(key, value)
    assert "will open with the green leaf" in session.store.notices[-1]
    lines = drawn(session, "spectra")
    np.testing.assert_array_equal(lines["Canopy albedo (pinned)"].y, own)
    assert np.ptp(lines["Leaf reflectance"].y) > 0.3
    session.handle("spectrum.leaf_use")
    assert set(drawn(session, "spectra")["Leaf reflectance"].y) == {0.4}
    session.load({"lesson": "sunflecks"})
    assert not session.store.scenario.has_uploads


@pytest.mark.parametrize("link", [{"scattering": "hg"}, {"pin.scattering": "hg", "pin.angles": "fixed:40"}])
def test_a_slow_spectrum_is_kept_off_the_event_loop(link):
    assert opened().page().seconds() < effort.QUICK < opened(**link).page().seconds()
