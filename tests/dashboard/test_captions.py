"""What a downloaded figure says of itself."""

import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from sunfleck_dashboard.cards import Report
from sunfleck_dashboard.exports import lettering
from sunfleck_dashboard.exports.caption import Subject, caption
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.session.exports import subject_of
from sunfleck_dashboard.state.settings import ANGLES, OPTICS

SIX_LAYERS = {f"layer{n}.angles": f"fixed:{10 * n}" for n in range(1, 7)} | {"snow": 0.25, "underside_reflectance": 0.3}


def opened(files=None, **link):
    session = Session(download=lambda _, data: files.append(data))
    session.load(link)
    assert session.store.notices == ()
    return session


def details(**link):
    page = opened(**link).page()
    return caption(page.report(), subject_of(page)).details


def test_explores_figure_has_its_caption_and_its_drawing_with_the_key():
    opened(files := [], **SIX_LAYERS, mu0=0.5, band="near-infrared", scheme="sellers").handle("export", "svg")
    texts = ElementTree.fromstring(files[0]).iter("{http://www.w3.org/2000/svg}text")
    said = " ".join(text.text or "" for text in texts)
    for words in (
        *("Where does the sunlight go? Of the near-infrared light", "sun 60.0° from the zenith", "Sellers"),
        *(f"all tilted {10 * n}°" for n in range(1, 7)),
        *("underside reflectance 0.3", "snow on 25", "Absorbed by leaves", "Sunlit leaf", "false colour"),
    ):
        assert words in said


def test_nothing_runs_off_the_paper():
    opened(files := [], page="sensitivity", **SIX_LAYERS, scheme="sellers").handle("export", "png")
    pixels = np.asarray(Image.open(io.BytesIO(files[0])).convert("L"))
    assert (pixels[:, -8:] == 255).all()
    assert (pixels[-8:] == 255).all()


def test_wrapping_loses_nothing_even_of_one_long_word():
    text = "a file called " + "W" * 150 + ".csv and more"
    lines = [row.text for row in lettering.wrapped(lettering.Row(text, 10), 3)]
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(lettering.text_width(line, 10) for line in lines) <= 3


def test_the_pin_is_told_by_how_it_differs():
    said = details(snow=0.5, **{"pin.lai": 1})["Pinned for comparison"]
    assert "leaf area index 1" in said
    assert "no snow" in said
    assert "reflectance" not in said


def test_only_the_settings_that_a_page_uses_are_told():
    scenario = opened(lai=5).store.scenario

    def said(uses):
        return " ".join(caption(Report("", []), Subject("", uses, scenario, scenario)).details.values())

    assert "Ross index χL 0.25" in said(ANGLES)
    assert not any(x in said(ANGLES) for x in ("area", "reflectance", "sun", "soil", "Exact", "same settings"))
    assert "0.45" not in said(OPTICS)

    site = details(page="site")  # it works in both bands, and finds its own sun
    assert "near-infrared reflectance 0.45" in site["Leaves"]
    assert "Light" not in site
    assert "Latitude 45" in site["Options"]

    thick = details(page="thick", lai=5, **{"thick.g": 0.5})
    assert list(thick) == ["Options"]
    assert "Asymmetry factor 0.5" in thick["Options"]
