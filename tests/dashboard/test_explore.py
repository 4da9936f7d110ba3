"""Explore's remarks, colours and drawing, against closed forms."""

import re

import numpy as np
import pytest

from sunfleck_dashboard.charts.geometry import contours
from sunfleck_dashboard.scene import without_sectors
from sunfleck_dashboard.scene.shapes import STRIP
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views.sheet import sheet

BLACK = {"leaf_reflectance": 0, "leaf_transmittance": 0}


def cards(**link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return {card.key: card for card in session.page().report().cards}


def bold(card):
    return [float(x.replace("−", "-")) for x in re.findall(r"<b>([−+\d.]+)", card.html)]


def picture(**link):
    return cards(**link)["scene"].state["picture"]


def key(drawn):
    return {entry["words"]: entry["swatch"] for entry in drawn["key"]}


def count(drawn, name):
    look = key(drawn)[name]
    return sum(len(x["places"].split()) // 3 for x in drawn["scatters"] if x.items() >= look.items())


def test_the_sum_passes_1_by_what_the_soil_sends_back():
    # Under black, flat leaves, exp(−LAI) of either light reaches the soil, and none of it comes down twice.
    flat = BLACK | {"angles": "fixed:0", "lai": 1, "diffuse_fraction": 0.25}
    back = np.exp(-1) * (0.75 * 0.8 + 0.25 * 0.2)
    said = bold(cards(**flat, soil_albedo=0.2, soil_albedo_direct=0.8)["sum"])
    assert said == pytest.approx([1 + back, back, np.exp(-1) - back], abs=5e-4)


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ({"soil_albedo": 0}, "black soil"),
        ({"soil_albedo": 0, "soil_albedo_direct": 0.5, "diffuse_fraction": 1}, "little or no light"),
        (BLACK | {"lai": 8, "chi": 1}, "little or no light"),
    ],
)
def test_a_sum_of_1_is_not_denied(link, reason):
    card = cards(**link)["sum"]
    assert bold(card)[0] == 1
    assert reason in card.html
    assert "not 1" not in card.html


def test_goudriaans_soil_is_not_said_to_be_black():
    # The soil absorbs 1 − R of what lands, though it is black.
    card = cards(scheme="goudriaan", soil_albedo=0, leaf_reflectance=0.4, leaf_transmittance=0.35, lai=2)
    (albedo, transmittance), said = (float(card[x].title.split()[-1]) for x in ("albedo", "transmittance")), card["sum"]
    assert bold(said)[:2] == pytest.approx([1 + albedo * transmittance, albedo * transmittance], abs=1e-3)
    assert "where its albedo would send 0.000" in said.html


def test_a_flood_of_unphysical_results_is_folded_and_none_is_lost():
    session = Session()
    session.load({"scheme": "pinty", "leaf_reflectance": 1, "soil_albedo": 1, "lai": 8})
    shown, folded = next(x for x in sheet(session.page()) if x.key == "notes").html.split("<details>")
    assert shown.count("which is unphysical") == 1
    assert "albedo above 1" in shown
    assert all((note in shown) != (note in folded) for note in session.page().report().notes)


def test_more_matched_streams_leave_less_error():
    errors = [bold(cards(scheme="matched", streams=count, band="near-infrared")["streams"]) for count in (2, 4)]
    assert [count for count, _ in errors] == [2, 4]
    assert errors[0][1] > errors[1][1]


def test_the_sector_edge_gives_the_four_streams_error_beside_any_scheme():
    # Black, random leaves: a sector passes exp(−LAI/2μ) at its middle μ, and the whole sky 2·E₃(LAI/2) = 0.21938.
    card = cards(**BLACK, angles="spherical", lai=2, soil_albedo=0, diffuse_fraction=1, mu_s=0.5, scheme="sellers")
    error = 0.25 * np.exp(-1 / 0.25) + 0.75 * np.exp(-1 / 0.75) - 0.21938
    assert bold(card["edge"]) == pytest.approx([60, 0, error, -error], abs=1e-4)


@pytest.mark.parametrize("link", [{}, {"lai": 0}, BLACK | {"diffuse_fraction": 0, "soil_albedo": 0}], ids=str)
def test_the_sector_edge_always_moves_its_words_and_its_wedge(link):
    for mu_s, degrees in ((0.5, 60), (0.866, 30)):
        shown = cards(**link, mu_s=mu_s)
        assert bold(shown["edge"])[0] == degrees
        x, y = map(float, shown["scene"].state["picture"]["patches"][1]["points"].split()[-2:])
        assert np.degrees(np.arctan2(x, -y)) == pytest.approx(degrees, abs=0.1)


def test_colours_follow_the_values_unless_fixed():
    snowy = {"snow": 1, "soil_albedo": 0.9, "clumping": 0.2}
    image = cards(**snowy, **{"explore.range": "band"})["albedo"].plot.image
    assert 0.2 < image.scale.low < np.median(image.values) < image.scale.high
    scale = cards(**snowy, **{"explore.range": "full"})["albedo"].plot.image.scale
    assert (scale.low, scale.high) == (0, 1)


def test_sunlit_leaves_and_sunflecks_follow_beers_law():
    drawn = picture(angles="fixed:0", lai=2)
    sunlit, shaded = count(drawn, "Sunlit leaf"), count(drawn, "Shaded leaf")
    assert sunlit / (sunlit + shaded) == pytest.approx((1 - np.exp(-2)) / 2, abs=0.08)  # three standard errors
    flecks = drawn["scatters"][0]
    width = 2 * max(map(float, flecks["points"].split()[::2]))
    assert width * len(flecks["places"].split()) / 3 / STRIP == pytest.approx(np.exp(-2), abs=1e-3)


def test_in_a_clumped_canopy_the_sunlit_leaves_are_just_those_that_stop_the_beam():
    drawn = picture(angles="fixed:0", lai=2, clumping=0.3)
    sunlit, shaded = count(drawn, "Sunlit leaf"), count(drawn, "Shaded leaf")
    assert sunlit / (sunlit + shaded) == pytest.approx((1 - np.exp(-0.6)) / 2, abs=0.07)  # three standard errors


def test_with_no_beam_nothing_is_sunlit():
    drawn = picture(diffuse_fraction=1)
    assert not any("sun" in words.lower() for words in key(drawn))
    (leaves,) = drawn["scatters"]
    assert leaves["fill"] == key(picture())["Shaded leaf"]["fill"]


@pytest.mark.parametrize("band", ["visible", "near-infrared"])
def test_leaves_run_from_black_to_pale_and_the_sunlit_stand_out(band):
    brightness = []
    for half in (0, 0.02, 0.1, 0.25, 0.4, 0.5):
        looks = key(picture(band=band, leaf_reflectance=half, leaf_transmittance=half))
        assert looks["Sunlit leaf"]["edge"] != looks["Shaded leaf"]["edge"]
        brightness.append([np.mean(list(bytes.fromhex(looks[x]["fill"][1:]))) for x in ("Sunlit leaf", "Shaded leaf")])
    assert brightness[0] == [0, 0]
    assert (np.diff(brightness, axis=0) > 0).all()
    assert min(brightness[-1]) > 200


def test_the_key_has_only_what_is_drawn():
    def words(**link):
        return " ".join(key(picture(**link)))

    assert not re.search("Snow|false colour|pin|Layers", words())
    assert all(x in words(preset="snowy-conifer", band="near-infrared") for x in ("Snow", "false colour", "Layers"))
    assert not re.search("leaf|Snow|false colour", words(preset="snowy-conifer", band="near-infrared", lai=0))
    assert "Sunfleck" not in words(lai=8, mu0=0.02)


@pytest.mark.parametrize(
    ("link", "reason"),
    [({"lai": 5}, "only move the marker"), ({"mu0": 0.2}, "only move the marker"), ({}, "No change from the pin")],
)
def test_a_blank_map_of_change_says_why(link, reason):
    _, (words,) = contours(cards(**link, **{"explore.change": True, "pin.lai": 3, "pin.mu0": 0.7})["albedo"].plot)
    assert reason in " ".join(words.text.split())


def test_a_transmittance_over_1_is_explained():
    white = cards(leaf_reflectance=0.5, leaf_transmittance=0.5, soil_albedo=1, lai=8)
    assert "can pass 1" in white["hint"].html
    assert "can pass 1" not in cards(**BLACK, soil_albedo=1)["hint"].html  # black leaves send nothing down again


def test_the_drawing_names_the_sector_edge_unless_told_not_to():
    state = cards(mu_s=0.5)["scene"].state
    assert "Sector edge 60°" in [label["text"] for label in state["picture"]["labels"]]
    assert "Sector" not in str(without_sectors(state)["picture"])


@pytest.mark.parametrize(
    ("link", "said"),
    [
        ({}, []),
        ({"clumping": 0.46}, ["Bunched leaves: clumping index 0.46"]),
        ({"clumping": 1.2}, ["Well-spaced leaves: clumping index 1.20"]),
        ({"layer2.clumping": 0.5}, ["Bunched leaves: clumping index 0.50 to 1.00"]),
    ],
)
def test_the_key_names_any_clumping_index(link, said):
    assert [words for words in key(picture(**link)) if "clumping" in words] == said
