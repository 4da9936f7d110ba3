"""Compare's view of the four short cuts. The expected values are the library's, for a canopy built here."""

import csv
import io
import re
from dataclasses import replace
from itertools import combinations

import pytest
from matplotlib.figure import Figure

import sunfleck as sf
from sunfleck_dashboard.exports import short_cuts as on_paper
from sunfleck_dashboard.session.history import place
from sunfleck_dashboard.words import unmarked
from tests.dashboard.test_pages import ODD, opened, run_the_python

VIEW = {"page": "compare", "compare.view": "costs"}
BANDS = ("visible", "near-infrared")
#: The sidebar's scheme must play no part, and the clumping index none in the crowns' bars.
LINK = VIEW | {"preset": "50-over-10", "lai": 2, "mu0": 0.5, "diffuse_fraction": 0.3, "scheme": "sellers"}
LINK |= {"clumping": 0.8, "cover": 0.4, "crown_radius": 3, "leaf_spectrum": "yellow", "soil_spectrum": "wet"}
OTHERWISE = {"compare.two_stream": "hemispheric", "scattering": "isotropic"}


def canopy(band, clumping=0.8):
    leaf = sf.presets.paper_leaf("qiu", band)
    layers = [sf.Layer(1, leaf, f"fixed:{angle}", clumping=clumping) for angle in (50, 10)]
    return sf.Canopy(layers, soil_albedo=0.1 if band == "visible" else 0.2)


def expected(band, two_stream="sellers"):
    def albedo(canopy, scheme="exact"):
        return sf.solve(canopy, 0.5, scheme).all_sky(0.3).albedo

    own, even = canopy(band), canopy(band, clumping=1)
    spectrum = sf.spectra.solve(own, 0.5, leaf="yellow", soil="wet", wavelength=range(400, 2501, 5))
    return {
        "two streams": albedo(own, two_stream) - albedo(own),
        "one layer": albedo(sf.as_uniform(own)) - albedo(own),
        "no crowns": albedo(even) - sf.crowns.solve(sf.crowns.Stand(even, 0.4, 3, 10, 9), 0.5).all_sky(0.3).albedo,
        "two bands": spectrum.averaged_first(band, 0.3).albedo - spectrum.band(band, 0.3).albedo,
    }


def report(**link):
    return opened(**VIEW | link).page().report()


def rows(report):
    return {row["name"].lower(): row for row in report.short_cuts.state["rows"]}


def number(text):
    return float(text.replace("−", "-"))


@pytest.mark.parametrize("two_stream", ["sellers", "hemispheric"])
def test_each_bar_is_the_librarys_simplified_answer_less_its_full_one(two_stream):
    found = report(**LINK, **{"compare.two_stream": two_stream})
    visible, infrared = (expected(band, two_stream) for band in BANDS)
    sunlight = found.numbers["sunlight (W/m²)"]
    for name, row in rows(found).items():
        errors = [visible[name], infrared[name], (visible[name] + infrared[name]) / 2]
        watts = [errors[0] * sunlight / 2, errors[1] * sunlight / 2, errors[2] * sunlight]
        assert [bar["length"] for bar in row["bars"]] == pytest.approx(errors, abs=5e-5), name
        assert [number(bar["numbers"][0]) for bar in row["bars"]] == pytest.approx(errors, abs=6e-4), name
        assert [number(bar["numbers"][1]) for bar in row["bars"]] == pytest.approx(watts, abs=0.08), name
    assert "yellow leaf and the wet soil" in rows(found)["two bands"]["caveat"]
    assert "6\u00a0m wide and 10\u00a0m deep over 40" in rows(found)["no crowns"]["assumed"]


def test_the_sunlight_is_the_librarys_clear_sky():
    day = sf.site.clear_sky(latitude=10, date="2025-04-03")  # when the sun is at its mean distance
    for moment in (day.isel(time=13), day.isel(time=24)):
        found = report(mu0=moment.mu0.item())
        assert found.numbers["sunlight (W/m²)"] == pytest.approx(moment.incoming.item(), rel=0.005)
        assert f"{found.numbers['sunlight (W/m²)']:.0f}\u00a0W/m²" in found.short_cuts.state["key"]


@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize(
    ("short_cut", "page", "its_number"),
    [
        ("two streams", "compare", "sellers"),
        ("one layer", "layers", "albedo_error_if_uniform"),
        ("no crowns", "crowns", "spreading_albedo_error"),
        ("two bands", "spectrum", "{band} albedo, averaged first"),
    ],
)
def test_a_bar_leads_to_a_page_with_the_same_canopy_and_the_same_number(short_cut, page, its_number, band):
    session = opened(**LINK, **{"compare.first": "beer", "compare.reference": "grts", "layers.light": "direct"})
    before, here, found = session.store.scenario, place(session.store), session.page().report()
    session.handle("compare.open", rows(found)[short_cut]["bars"][BANDS.index(band)]["opens"])
    now = session.store.scenario
    assert (session.store.page, now) == (page, replace(before, band=band, scheme=now.scheme))
    assert bool(session.store.notices) == (now.scheme != before.scheme)
    numbers = session.page().report().numbers
    there = numbers[its_number.format(band=band)] - numbers.get(f"{band} albedo", 0)  # Spectrum gives both albedos
    assert there == pytest.approx(found.numbers[f"{short_cut}, {band} (albedo)"], abs=1e-12)
    assert place(session.store) != here
    session.handle("revisit", here)
    assert session.page().report().numbers == found.numbers


def test_a_bar_that_does_not_exist_changes_nothing_and_old_links_open_the_maps():
    session = opened(**VIEW)
    session.handle("compare.open", "one layer/purple")
    assert (session.store.page, session.store.notices[0][:19]) == ("compare", "Nothing was changed")
    assert opened(page="compare").page()["view"] == "maps"


@pytest.mark.parametrize(
    ("link", "largest"),
    [({}, "no crowns"), ({"cover": 1}, "two bands"), ({"cover": 1, "preset": "50-over-10"}, "two streams")],
)
def test_the_sentence_names_the_largest_cost(link, largest):
    found = report(**link)
    costs = {name: found.numbers[f"{name}, all sunlight (albedo)"] for name in rows(found)}
    assert max(costs, key=lambda name: abs(costs[name])) == largest
    name, albedo, watts = re.findall(r"\*\*(.+?)(?: W/m²)?\*\*", found.answer)
    assert (name.split()[-1], number(albedo)) == (largest.split()[-1], round(costs[largest], 3))
    assert ("the dry soil" in found.answer) == (largest == "two bands")
    assert number(watts) == pytest.approx(abs(costs[largest]) * found.numbers["sunlight (W/m²)"], abs=0.05)
    assert ("too much" in found.answer) == (costs[largest] > 0)
    assert f"{['None', 'One', 'Two'][sum(abs(x) > 0.02 for x in costs.values())]} of the four" in found.answer


def test_errors_that_offset_each_other_are_pointed_out():
    found = report(soil_albedo=0.3)
    assert (
        found.numbers["no crowns, visible (albedo)"] < -0.02 < 0.02 < found.numbers["no crowns, near-infrared (albedo)"]
    )
    assert "“No crowns”, visible and near-infrared partly cancel" in found.answer
    assert "cancel" not in report().answer


def test_bars_with_no_length_give_way_to_the_reason():
    def reasons(found):
        return {name: row["why"] + row["advice"] for name, row in rows(found).items() if row["why"]}

    assert len(reasons(report(lai=0))) == 4
    assert "no leaves" in unmarked(report(lai=0).answer)
    session = opened(**VIEW, cover=1)
    said = reasons(session.page().report())
    assert list(said) == ["one layer", "no crowns"]
    assert "Try layers" in said["one layer"]
    assert "full cover" in said["no crowns"]
    session.handle("compare.layered")
    assert list(reasons(session.page().report())) == ["no crowns"]


def test_the_pin_keeps_its_own_bars_on_the_axis():
    snowy, pinned = rows(report(stand="boreal")), report(**{"pin.stand": "boreal"})
    for name, row in rows(pinned).items():
        for bar, was in zip(row["bars"], snowy[name]["bars"], strict=True):
            assert (bar["pinned"], bar["numbers"][2:]) == (was["length"], was["numbers"])
            assert pinned.short_cuts.state["axis"]["low"] <= bar["pinned"] <= pinned.short_cuts.state["axis"]["high"]
    assert f"(pinned {snowy['no crowns']['bars'][2]['numbers'][0]})" in pinned.answer


@pytest.mark.parametrize("link", [LINK, VIEW | ODD | OTHERWISE, VIEW | {"lai": 0}])
def test_the_python_gives_the_views_numbers(link):
    run_the_python(opened(**link))


@pytest.mark.parametrize(("last", "used"), [(1000, "the soil in loam.csv"), (650, "the dry soil")])
def test_an_uploaded_spectrum_is_used_if_it_reaches_both_bands(last, used, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows_of_file = (f"{nm},{nm / 3000}" for nm in range(400, last + 1, 10))
    (tmp_path / "loam.csv").write_text("\n".join(["wavelength (nm),albedo", *rows_of_file]))
    session = opened(**VIEW)
    soil = replace(sf.spectra.read_soil("loam.csv"), name="loam.csv")
    session.store.scenario = replace(session.store.scenario, own_soil=soil)
    found = session.page().report()
    assert used in rows(found)["two bands"]["caveat"]
    assert any(("1000" if last == 1000 else "do not reach both bands") in note for note in found.remarks)
    run_the_python(session)


def test_its_downloads_hold_the_numbers_the_stand_and_the_spectra():
    session = opened(files := [], **LINK, **{"pin.lai": 1})
    for kind in ("csv", "svg"):
        session.handle("export", kind)
    table = {row["value_name"]: row["value"] for row in csv.DictReader(io.StringIO(files[0].decode("utf-8-sig")))}
    assert (table["cover"], table["leaf_spectrum"]) == ("0.4", "yellow")
    found, figure = session.page().report(), files[1].decode()
    assert {name: float(table[name]) for name in found.numbers} == pytest.approx(found.numbers)
    for row in rows(found).values():
        assert all(f">{text}<" in figure for text in (row["name"], *row["bars"][1]["numbers"]))
    assert session.page().heading in figure
    assert "cannot see two leaf faces" in figure
    assert "visible band" not in figure


def offered(session):
    return [control.label for control in session.page().forms()[0].controls if control.kind == "button"]


@pytest.mark.parametrize("angles", ["chi:0.25", "fixed:33", "horizontal", "vertical"])
def test_trying_layers_changes_only_the_angles_and_can_be_undone_after_a_reload(angles):
    session = opened(**VIEW, stand="boreal", angles=angles, mu0=0.4, leaf_reflectance=0.2)
    before = session.store.scenario
    session.handle("compare.layered")
    after = session.store.scenario
    assert replace(after, layers=before.layers) == before
    assert {replace(x, share=1, angles=angles) for x in after.layers} == {replace(before.layers[0], angles=angles)}
    upper, lower = (layer.angles.mean_angle for layer in after.canopy.layers)
    assert upper > lower + 9
    assert (upper + lower) / 2 == pytest.approx(sf.angles.get(angles).mean_angle, abs=5.1)
    assert f"**{upper:.0f}°**" in session.store.notices[0]

    session = opened(**session.entries())
    session.handle("lai", 4)
    assert offered(session) == ["Undo layers"]
    session.handle("compare.unlayered")
    assert (session.store.scenario, offered(session)) == (replace(before, lai=4), ["Try layers"])


def test_undoing_layers_never_drops_a_layer_that_was_edited():
    session = opened(**VIEW)
    for key, value in (("compare.layered", True), ("layer", 2), ("leaf_reflectance", 0.3), ("compare.unlayered", True)):
        session.handle(key, value)
    assert (session.store.get("leaf_reflectance"), offered(session)) == (0.3, [])


@pytest.mark.parametrize(("link", "chief"), [({}, "near-infrared"), ({"stand": "boreal"}, "visible")])
def test_a_bar_of_all_the_sunlight_opens_its_chief_band_and_gives_that_bands_number(link, chief):
    session = opened(**VIEW, **link, band=BANDS[1 - BANDS.index(chief)])
    whole = rows(session.page().report())["no crowns"]["bars"][2]
    session.handle("compare.open", whole["opens"])
    (notice,) = session.store.notices
    assert session.store.scenario.band == chief
    assert f"**{session.page().report().numbers['spreading_albedo_error']:+.3f}**" in notice.replace("−", "-")
    assert f"{whole['numbers'][0]} is for all the sunlight" in notice


@pytest.mark.parametrize("link", [{}, {"lai": 0}, {"stand": "sparse-snow", "pin.lai": 1}, {"preset": "qiu"}], ids=str)
def test_no_words_on_paper_overlap_or_leave_it(link):
    bars = report(**link).short_cuts
    figure = Figure(figsize=(10.26, on_paper.height(bars.state)))
    axes = figure.add_axes((0, 0, 1, 1))
    on_paper.draw(axes, bars.title, bars.state, 10.26)
    boxes = [(text.get_text(), text.get_window_extent().padded(-1.5)) for text in axes.texts]
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert [text for text, box in boxes if box.x1 > figure.bbox.x1] == []


def test_a_row_with_no_bars_still_shows_the_pins():
    session = opened(**VIEW, **{"pin.preset": "rainforest"})
    assert rows(session.page().report())["one layer"]["why"] == ""
