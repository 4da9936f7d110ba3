"""A user's own schemes, on every page and view."""

import importlib
import re
import threading

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.schemes.registry import load_plugin
from sunfleck_dashboard.app import App
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views.sheet import sheet
from tests.dashboard.test_pages import run_the_python
from tests.dashboard.visitors import Visitor

GREY = """
import sunfleck as sf

@sf.schemes.register
class Grey(sf.schemes.FormulaScheme):
    name = "mine"
    def direct(self, canopy, mu0):
        return sf.schemes.Shares(albedo={albedo}, transmittance=0.25)
    diffuse = direct
"""


class Totals(sf.schemes.FormulaScheme):
    name, label = "mine", "My own"

    def direct(self, canopy, mu0):
        gap = np.exp(-0.5 * canopy.layers[0].effective_lai / mu0)
        return sf.schemes.Shares(albedo=canopy.soil_albedo * gap**2, transmittance=gap)

    def diffuse(self, canopy, mu0):
        return self.direct(canopy, 0.5)


class Streams(sf.schemes.StreamScheme):
    name, label = "mine", "My own"
    equations = (r"\notacommand{x}",)

    def directions(self, canopy):
        return sf.schemes.sectors(0, 1 / 3, 2 / 3, 1)


class NoSunlit(Streams):
    abilities = Streams.abilities - {"sunlit"}


class Raises(Totals):
    def direct(self, canopy, mu0):
        raise KeyError("oops")


class Nowhere(Totals):
    def direct(self, canopy, mu0):
        return sf.schemes.Shares(np.nan, 0.5)


class Patchy(Totals):
    def direct(self, canopy, mu0):
        return sf.schemes.Shares(np.where(canopy.lai > 6, np.inf, 0.2), 0.5)


VIEWS = [
    *({"page": page} for page in PAGES if PAGES[page].uses_canopy),
    *({"page": "compare", "compare.view": view} for view in ("costs", "curves", "ranking", "split", "edge")),
    {"page": "compare", "compare.reference": "mine", "compare.view": "ranking"},
    {"page": "layers", "layers.beside": "mine"},
    {"page": "layers", "layers.beside": "mine", "scheme": "exact", "pin.scheme": "mine"},
    {"page": "layers", "layers.view": "sun-and-shade"},
    {"page": "layers", "layers.view": "sun-and-shade", "scheme": "exact", "pin.scheme": "mine"},
    *({"page": "sensitivity", "sensitivity.view": view} for view in ("sobol", "map")),
    {"page": "sensitivity", "sensitivity.output": "absorbed_shaded"},
    *({"page": "crowns", "crowns.view": view, "clumping": 0.5} for view in ("maps", "clumping")),
    {"page": "site", "site.source": "year"},
    {"lesson": "sunflecks", "step": 5},
]


def opened(**link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return session


def cards(**link):
    return {card.key: card for card in sheet(opened(**link).page())}


@pytest.mark.filterwarnings("ignore:invalid value encountered")
@pytest.mark.parametrize("scheme", [Totals, Streams, NoSunlit, Raises, Nowhere, Patchy])
def test_every_view_has_something_true_to_say(scheme, caplog):
    sf.schemes.register(scheme)
    app = App({})
    app.page()
    for view in VIEWS:
        app.session.load({"scheme": "mine", "compare.first": "mine", "pin.lai": 1} | view)
        assert app.session.store.notices == ()
        app.session.handle("equations")
        shown = app._sheet.content + app._sheet.layout + app._sidebar.content
        assert not re.search(r"\b(nan|inf|could not be drawn)\b", shown, re.IGNORECASE), view
        assert not caplog.records, view


@pytest.mark.parametrize("page", ["explore", "compare", "layers", "sensitivity", "site"])
def test_the_python_gives_the_numbers_of_a_scheme_of_totals(page):
    sf.schemes.register(Totals)
    run_the_python(opened(page=page, scheme="mine", **{"compare.second": "mine"}))


@pytest.mark.parametrize("name", ["matched", "Beer", "norman"])
def test_one_that_hides_a_built_in_scheme_is_drawn_in_its_place(name):
    with pytest.warns(UserWarning, match="hides"):
        sf.schemes.register(type("Mine", (Totals,), {"name": name, "label": "My own"}))
    assert opened(scheme=name).store.scenario.solver().label == "My own"
    for view in VIEWS[:-1]:
        link = {key: name if value == "mine" else value for key, value in view.items()}
        assert opened(**{"scheme": name} | link).page().report().cards, view


def test_it_is_in_the_menus_from_when_it_is_registered():
    visitor = Visitor(page="compare")
    visitor.do("scheme", "mine")
    assert "unknown scheme" in visitor.session.store.notices[0]
    sf.schemes.register(Totals)
    shown = visitor.do("scheme", "mine")
    menus = [x for key in ("unused", "schemes") for x in shown[key].controls if x.key == "scheme" or key == "schemes"]
    assert [menu.choices[-1][:2] for menu in menus] == [("mine", "My own")] * 4
    assert opened(**visitor.session.entries()).store.scenario.scheme == "mine"


def test_what_it_cannot_give_is_said_in_words():
    sf.schemes.register(Totals)
    layers = cards(page="layers", scheme="mine")
    assert "no sunlit or shaded absorption" in layers["notes"].html
    assert "My own does not give the light by depth" in layers["notes"].html
    assert [line.label for line in layers["up"].plot.lines] == ["Sellers (CLM)"]
    study = cards(page="sensitivity", scheme="mine", **{"sensitivity.output": "absorbed_sunlit"})
    assert "Choose another output" in study["answer"].html
    assert study["tools"].values["sensitivity.output"] == "absorbed_sunlit"


class TotalsInSun(Totals):
    abilities = Totals.abilities | {"sunlit"}

    def direct(self, canopy, mu0):
        return sf.schemes.Shares(albedo=0.1, transmittance=0, absorbed_sunlit=0.5)


@pytest.mark.parametrize(
    ("scheme", "charts", "rows"),
    [
        (Totals, [], ["All"]),
        (NoSunlit, ["fluxes", "per-leaf"], ["All"]),
        (TotalsInSun, [], ["Sunlit", "Shaded", "All"]),
    ],
)
def test_sun_and_shade_shows_what_it_can_give_and_no_more(scheme, charts, rows):
    sf.schemes.register(scheme)
    session = opened(page="layers", scheme="mine", **{"layers.view": "sun-and-shade"})
    report = session.page().report()
    assert [chart.key for chart in report.charts] == charts
    assert [row[0] for row in report.cards[-1].rows] == rows
    assert "sunlit_lai" not in report.numbers
    run_the_python(session)


def test_one_that_raises_leaves_the_others_on_show():
    sf.schemes.register(Raises)
    said = "My own failed on this canopy (KeyError"
    maps = cards(page="compare", **{"compare.first": "mine"})
    assert said in maps["first-notes"].html
    assert "second-albedo" in maps
    curves = cards(page="compare", **{"compare.view": "curves"})
    assert said in curves["scheme-notes"].html
    assert {"Exact", "Sellers (CLM)"} < {line.label for line in curves["curves-0"].plot.lines}
    site = cards(page="site")
    assert said in site["notes"].html
    assert site["schemes"].rows[0][0] == "Exact"
    assert said in cards(scheme="mine")["answer"].html


def test_jobs_in_workers_include_it_or_say_why_not():
    sf.schemes.register(Totals)
    sf.schemes.register(type("Broken", (Raises,), {"name": "broken"}))
    sf.schemes.register(type("Slow", (Totals,), {"name": "slow", "live": False}))
    sf.schemes.register(type("SlowAndBroken", (Raises,), {"name": "slow-broken", "live": False}))
    visitor = Visitor(page="sensitivity", scheme="mine", lai=0.5, **{"sensitivity.view": "sobol"})
    visitor.do("sensitivity.run")
    shown = visitor.settled()
    assert shown["spread"].plot.y.names[-1] == "Error of My own"
    assert "broken failed on this canopy" in shown["sobol-notes"].html
    visitor.session.load({"page": "compare", "compare.view": "ranking", "lai": 0})
    visitor.do("compare.witnesses")
    table = visitor.settled()["witnesses"]
    assert (table.rows[-1][0], table.rows[-1][1].text) == ("slow", "0.10000")  # bare soil's albedo
    assert "slow-broken failed on this canopy" in table.footnote


@pytest.mark.parametrize("source", ["notebook", "plugin", "module", "unpicklable"])
def test_registering_again_replaces_every_cached_result(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    visitor, file = Visitor(), tmp_path / "grey_scheme.py"
    for albedo, shown in ((0.5, "50.0"), (0.125, "12.5")):
        file.write_text(code := GREY.format(albedo=albedo))
        if source == "plugin":
            load_plugin(file)
        elif source == "module":
            importlib.reload(importlib.import_module("grey_scheme"))
        else:
            exec(code, variables := {"__name__": "__main__"})
            if source == "unpicklable":
                variables["Grey"].lock = threading.Lock()
        assert ("waiting" in visitor.do("scheme", "mine")) == (source != "unpicklable")
        assert f"<b>{shown}\u202f%</b> is reflected" in visitor.settled()["answer"].html


def test_each_gets_a_colour_and_a_dash_of_its_own():
    built_in = {name: scheme_style(name) for name in sf.schemes.names()}
    assert built_in["sellers"] == ("#2b7fd0", (9, 4))
    for number, colour in enumerate(["", "#123ABC", "#2B7FD0", "#123abc", "#8e5bd8", *[""] * 12]):
        sf.schemes.register(type("Mine", (Totals,), {"name": f"mine-{number}", "colour": colour}))
    styles = {name: scheme_style(name) for name in sf.schemes.names()}
    assert built_in.items() < styles.items()
    assert (styles["mine-1"][0], styles["mine-4"][0]) == ("#123abc", "#8e5bd8")
    colours, dashes = zip(*styles.values(), strict=True)
    assert len(set(colours)) == len(set(dashes)) == len(styles)
