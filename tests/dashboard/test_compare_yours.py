"""Compare's score of a visitor's own model."""

import csv
import io

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.pages.compare.yours import digest
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.words import unmarked
from tests.dashboard.test_pages import opened, run_the_python, upload
from tests.support import ROOT

YOURS = {"page": "compare", "compare.view": "yours"}


def flat_black_leaves(cells, column="direct_transmittance"):
    """Cases whose exact transmittance is exp(−LAI). That is the model's answer too, except in these `cells`."""
    rows = [f"case,angles,lai,mu0,leaf_reflectance,leaf_transmittance,{column}"]
    rows += [f"=<b>{i},horizontal,{i / 10},0.5,0,0,{cells.get(i, np.exp(-i / 10))}" for i in range(1, 41)]
    return "\n".join(rows)


def dots(report, key):
    return {x.label: (x.x, x.y) for x in next(x for x in report.charts if x.key == f"yours-{key}").plot.dots}


def test_ctsm_is_known_for_sellers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join((ROOT / "tests/data/ctsm.csv").read_text().splitlines()[:7])
    (tmp_path / "ctsm.csv").write_text(text)
    session = upload(opened(**YOURS), "compare.file", "ctsm.csv", text)
    session.handle("compare.shown", "diffuse_absorptance")
    shown = session.page().report()
    assert "closest to **Sellers (CLM)**" in shown.answer
    assert shown.charts[0].title == "Diffuse absorptance"
    assert np.abs(dots(shown, "closest")["A case"][1]).max() < 1e-6
    run_the_python(session)
    session.handle("compare.view", "maps")
    assert session.page().files_in_use() == []


def test_the_charts_open_on_the_result_and_the_input_of_a_bug():
    rows = ["angles,lai,mu0,leaf_reflectance,leaf_transmittance,direct_transmittance,diffuse_transmittance"]
    for i in range(1, 25):
        canopy, mu0 = sf.Canopy.uniform(i / 8, sf.Leaf(0.4, 0.2), "spherical", 0), 0.1 + i % 5 / 5
        found = sf.solve(canopy, mu0, "sellers")
        rows += [f"spherical,{i / 8},{mu0},0.4,0.2,{found.direct.transmittance},"]
        rows[-1] += str(found.diffuse.transmittance + 0.02 * (i > 16))
    session = upload(opened(**YOURS), "compare.file", "a.csv", "\n".join(rows))
    lai, departures = dots(session.page().report(), "closest")["A case"]
    assert departures == pytest.approx(0.02 * (lai > 2), abs=1e-9)
    assert (
        "in **8 of 24** cases, by up to 0.020. They are all 8 cases with LAI ≥ 2.125." in session.page().report().answer
    )
    session.handle("compare.across", "mu0")
    assert dots(session.page().report(), "closest")["A case"][0].max() == pytest.approx(0.9)


def test_a_planted_error_and_a_nan_are_drawn_however_long_the_table_and_text_stays_text(monkeypatch):
    monkeypatch.setattr(digest, "_MOST_DRAWN", 3)
    monkeypatch.setattr(digest, "_NOTABLE", 1)
    text = flat_black_leaves({7: np.exp(-0.7) + 0.1, 12: "NaN"})
    session = upload(opened(files := [], **YOURS), "compare.file", "<i>**a.csv", text)
    shown = session.page().report()
    drawn = dots(shown, "lai")
    lai, errors = drawn["A case"]
    assert (lai[errors.argmax()], errors.max()) == pytest.approx((0.7, 0.1), abs=1e-6)
    assert drawn["Not a number (drawn at 0)"][0].tolist() == [1.2]
    assert shown.numbers == pytest.approx({"direct_transmittance rms": 0.1 / np.sqrt(39)}, abs=1e-6)
    assert unmarked(shown.answer).startswith("<i>**a.csv has 40 cases")
    assert "NaN" in shown.answer
    assert any("The charts draw" in note for note in shown.notes)
    html = "".join(getattr(card, "html", "") for card in sheet(session.page()))
    assert "<i>" not in html
    assert "<b>1" not in html
    session.handle("export", "csv")
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(files[0].decode())) for cell in row)


def test_a_menu_names_a_column_and_a_model_of_nothing_but_nan_is_still_drawn():
    session = upload(opened(**YOURS), "compare.file", "a.csv", flat_black_leaves({}, "x"))
    assert "Which column" in session.page().report().answer
    session.handle("compare.direct_transmittance", "x")
    assert session.page().report().numbers == pytest.approx({"direct_transmittance rms": 0}, abs=1e-6)
    upload(session, "compare.file", "b.csv", flat_black_leaves(dict.fromkeys(range(41), "NaN")))
    assert list(dots(session.page().report(), "exact")) == ["Not a number (drawn at 0)"]


def test_without_a_file_it_offers_the_cases_and_shows_the_examples_bug():
    session = opened(files := [], **YOURS)
    shown = session.page().report()
    assert "made-up example" in shown.answer
    mu0, departures = dots(shown, "closest")["A case"]
    assert np.abs(departures[mu0 >= 0.3]).max() < 1e-9 < 0.01 < np.abs(departures).max()
    run_the_python(session)
    session.handle("compare.cases")
    assert {"lai", "mu0"} < set(files[0].decode().splitlines()[0].split(","))
