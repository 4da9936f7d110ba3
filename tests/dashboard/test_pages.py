import base64
import csv
import io
import random
import re

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck_dashboard.app import App
from sunfleck_dashboard.cards import Chart, Form
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views.header import header
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.views.sidebar import sidebar
from tests.support import AWKWARD, tower_file

ODD = {"preset": "snowy-conifer", "band": "near-infrared", "scheme": "four-stream", "mu_s": 0.4, "layer": 2}
ODD |= {"layer2.angles": "fixed:20", "soil_albedo_direct": 0.5, "underside_reflectance": 0.1, "scattering": "hg"}
WITH_NUMBERS = [key for key in PAGES if key != "lessons"]


def opened(files=None, **link):
    session = Session(download=lambda _, data: files.append(data))
    session.load(link)
    assert session.store.notices == ()
    return session


def upload(session, key, name, text=None):
    """With no text, the awkward file of that name."""
    data = (AWKWARD / name).read_bytes() if text is None else text.encode()
    session.handle(key, {"name": name, "size": len(data), "start": 0, "data": base64.b64encode(data)})
    return session


def run_the_python(session):
    report, variables = session.page().report(), {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("warnings.warn", lambda *_, **__: None)
        exec(report.python(), variables)
    assert report.numbers
    assert variables["numbers"] == pytest.approx(dict(report.numbers), rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("link", [{}, ODD, {"lai": 0, "site.source": "year"}], ids=["default", "odd", "bare"])
@pytest.mark.parametrize("page", WITH_NUMBERS)
def test_the_python_gives_the_pages_numbers(page, link):
    if page == "spectrum" and link is ODD:  # a peaked law needs a new table at each wavelength, which takes seconds
        link = ODD | {"scattering": "isotropic"}
    run_the_python(opened(page=page, **link))


@pytest.mark.parametrize("key", FIGURES)
def test_every_figure_draws_and_its_python_runs(key):
    session = opened(**{"page": "papers", "papers.figure": key})
    assert any(card.key == "panel-1" for card in sheet(session.page()))
    run_the_python(session)


@pytest.mark.parametrize("page", WITH_NUMBERS)
def test_every_page_has_equations_numbers_and_a_figure(page):
    session = opened(files := [], page=page)
    for key, value in (("equations", True), ("export", "csv"), ("export", "svg")):
        session.handle(key, value)
    assert "<svg class='equation'" in next(x for x in sheet(session.page()) if x.key == "equations").html
    rows = list(csv.DictReader(io.StringIO(files[0].decode("utf-8-sig"))))
    settings = {row["value_name"]: row["value"] for row in rows if row["part"] == "setting"}
    assert (settings["version"], settings["page"]) == (f"Sunfleck {sf.__version__}", page)
    charts = [card for card in session.page().report().cards if isinstance(card, Chart)]
    assert {row["part"] for row in rows} >= {chart.title for chart in charts}
    assert charts[0].title in files[1].decode()


def test_maps_save_as_netcdf_and_figures_as_pdf_and_png():
    session = opened(files := [], diffuse_fraction=0)
    for kind in ("nc", "pdf", "png"):
        session.handle("export", kind)
    maps = xr.load_dataset(io.BytesIO(files[0]), engine="scipy")
    expected = sf.solve(session.store.scenario.canopy.with_lai(maps.lai.values), maps.sun_cosine.values[:, None])
    np.testing.assert_allclose(maps.albedo, expected.direct.albedo)
    assert "diffuse_fraction=0" in maps.settings
    assert [file[:4] for file in files[1:]] == [b"%PDF", b"\x89PNG"]


def test_the_pages_sobol_run_is_the_librarys():
    session = opened(**{"page": "sensitivity", "scheme": "sellers", "sensitivity.lai_high": 7})
    session.handle("sensitivity.run")
    study = sf.sensitivity.Study(session.store.scenario.canopy, 0.7, 0.2, "sellers")
    expected = study.sobol(study.ranges() | {"lai": (2.2, 7)})
    xr.testing.assert_allclose(session.store.results["sensitivity.sobol"].value[0], expected)


def test_measured_levels_become_layers_and_names_stay_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "level,=tree,angle\nlower,<i>**a**,0.2\nupper,<i>**a**,1.1\nwhole,<i>**a**,0.5\nupper,b,0.1"
    (tmp_path / "a'b.csv").write_text(text)
    session = opened(files := [], page="measured")
    upload(session, "measured.file", "a'b.csv", text)
    assert "radians or in degrees" in session.page().report().answer
    session.handle("measured.unit", "radians")
    session.handle("measured.group", "=tree")
    shown = "".join(getattr(card, "html", "") for card in sheet(session.page()))
    assert "&lt;i&gt;**a**" in shown.replace("\u2060", "")
    session.handle("export", "csv")
    assert ",=tree" not in files[0].decode()
    session.handle("measured.group", "level")
    session.handle("measured.filter", "=tree")
    run_the_python(session)
    session.handle("measured.stack")
    assert [x.angles.mean_angle for x in session.store.scenario.canopy.layers] == pytest.approx([63.03, 11.46])
    assert opened(**session.entries()).store.scenario == session.store.scenario


@pytest.mark.parametrize("days", [2, 40])
def test_a_tower_file_is_asked_for_its_place(days, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tower.csv").write_text(tower_file(days))
    session = opened(**{"page": "site", "site.source": "tower", "lai": 0, "vis.soil_albedo": 0.3})
    upload(session, "site.file", "tower.csv", tower_file(days))
    assert "does not say where" in session.page().report().answer
    for key, value in (("tower_latitude", 40), ("longitude", -75), ("utc_offset", -5)):
        session.handle(f"site.{key}", value)
    assert "bias is **+0.050**" in session.page().report().answer
    run_the_python(session)
    session.handle("reset")
    session.handle("site.source", "tower")
    assert "does not say where" in session.page().report().answer


def test_a_failing_page_says_so_and_the_rest_works(monkeypatch):
    monkeypatch.setattr(PAGES["leaves"], "report", lambda _: 1 / 0)
    session = opened(page="leaves")
    assert "could not be drawn" in sheet(session.page())[-1].html
    session.handle("lai", 1)
    session.handle("page", "explore")
    assert any(card.key == "scene" and card.state["lai"] == 1 for card in sheet(session.page()))


def anywhere(control, choose):
    if control.key == "streams":
        return choose.randrange(2, 17, 2)
    if control.kind in ("slider", "number"):
        return choose.choice([control.low, control.high, round(choose.uniform(control.low, control.high), 2)])
    # Measured leaves are listed only while they are chosen, and a browser sends nothing for the present entry.
    entries = [x.value for x in control.choices if (control.key, x.value) != ("family", "measured")]
    return choose.choice(entries or [True, False])


@pytest.mark.parametrize("seed", range(2))
def test_a_random_walk_meets_no_error_no_blank_plot_and_no_nan(seed, caplog):
    app, choose = App({}), random.Random(seed)
    app.page()
    session, pages = app.session, list(PAGES)
    for step in range(250):
        if step % 12 == 0:
            session.handle("leave")
            session.handle("page", pages[(step // 12 + seed) % len(pages)])
        forms = [
            x
            for x in (*sidebar(session.page()), *sheet(session.page()), header(session.store)[1])
            if isinstance(x, Form)
        ]
        # Each has a test of its own. Three are slow, and a run's new name must be typed first.
        apart = ("export", "sensitivity.run", "compare.witnesses", "run-rename")
        control = choose.choice([x for form in forms for x in form.controls if x.kind != "file" and x.key not in apart])
        session.handle(control.key, anywhere(control, choose))

        where = f"{control.key}: {session.entries()}"
        assert not caplog.records, where
        shown = app._sheet.content + app._sheet.layout + app._sidebar.content
        assert not re.search(r"\b(nan|inf|infinity)\b", shown, re.IGNORECASE), where
        assert all("dashboard holds" in x for x in session.store.notices if "Nothing was changed" in x), where
        for plot in (card.plot for card in sheet(session.page()) if isinstance(card, Chart)):
            drawn = [*(x.y for x in (*plot.lines, *plot.dots) if x.role == "data"), *(x.end for x in plot.bars)]
            assert any(np.isfinite(x).any() for x in ([plot.image.values] if plot.image else drawn)), where
        assert opened(**session.entries()).entries() == session.entries()


def test_the_photons_error_on_compare_is_binomial_in_the_beams_share():
    # Black, flat leaves over soil that reflects only the beam: exp(−2) of the sun's photons return, and no others.
    link = {"page": "compare", "compare.view": "ranking", "compare.light": "all-sky", "lai": 1, "angles": "fixed:0"}
    session = opened(**link, leaf_reflectance=0, leaf_transmittance=0, soil_albedo=0, soil_albedo_direct=1)
    session.handle("compare.witnesses")
    table = next(card for card in sheet(session.page()) if card.key == "witnesses")
    (albedo,) = (row[1] for row in table.rows if row[0] == "Monte Carlo")
    expected = 0.8 * np.sqrt(np.exp(-2) * (1 - np.exp(-2)) / 100_000)
    assert float(albedo.text.partition("±")[2]) == pytest.approx(expected, abs=2e-5)


def test_a_schemes_bare_name_among_compares_numbers_is_always_its_error_in_albedo():
    session = opened(**{"page": "compare", "compare.view": "curves", "compare.share": "transmittance"})
    assert "sellers transmittance" in session.page().report().numbers
    assert "sellers" not in session.page().report().numbers
    run_the_python(session)
