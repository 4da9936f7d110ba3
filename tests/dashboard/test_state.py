"""The store's parameters, and the public state of an embedded page."""

import math

import numpy as np
import panel as pn
import pytest

import sunfleck as sf
from sunfleck_dashboard import embed
from sunfleck_dashboard.state.store import Store


def in_browser(app, key, value=True):
    app._app.session.handle(key, value)


def on_page(app):
    return "".join(surface.content for surface in app)


@pytest.mark.parametrize("name", [name for name in Store.param if name != "name"])
@pytest.mark.parametrize("value", ["rubbish", -1, {"a": object()}, (1,)], ids=["text", "number", "dict", "tuple"])
def test_the_store_takes_no_rubbish(name, value):
    if (name, value) == ("run_name", "rubbish"):  # a visitor may call a run anything
        value = b"rubbish"
    with pytest.raises(ValueError, match=name):
        setattr(Store(), name, value)


def test_parameters_have_the_bounds_choices_and_words_of_their_controls():
    described = embed().state.param
    assert (described.lai.bounds, described.mu0.bounds, described.chi.bounds) == ((0, 8), (0.02, 1), (-1, 1))
    assert described.band.objects == ["visible", "near-infrared"]
    assert described.page.get_range()["Thick layer"] == "thick"
    assert described.lai.label.startswith("Leaf area index")
    assert all(described[name].doc for name in described)


def test_python_moves_the_page_and_the_canopy():
    app, other = embed("compare", lai=5), embed("compare", lai=5)
    assert isinstance(app, pn.Row)
    assert app.clone(width=900).state is app.state
    app.state.param.update(leaf_reflectance=np.float64(0.4), lai=2, angles="fixed:30", band="near-infrared")
    expected = sf.Canopy.uniform(2, sf.Leaf(0.4, 0.25), "fixed:30", 0.2)
    assert app.state.canopy == expected
    assert f"albedo of <b>{sf.solve(expected, 0.7).direct.albedo:.4f}" in on_page(app)
    app.state.page = "leaves"
    assert "tilt <b>30°" in on_page(app)
    assert (other.state.lai, other.state.page, other.state.canopy.lai) == (5, "compare", 5)


def test_the_browser_moves_the_state_and_its_watchers_hear_once():
    app, heard = embed(), []
    app.state.param.watch(lambda *events: heard.append({x.name for x in events}), ["lai", "mu0", "canopy", "preset"])
    doubled = pn.bind(lambda lai: 2 * lai, app.state.param.lai)
    in_browser(app, "lai", "1.5")
    assert (app.state.lai, doubled()) == (1.5, 3)
    in_browser(app, "mu0", "0.3")
    in_browser(app, "theme")
    in_browser(app, "preset", "rainforest")
    app.state.param.update(lai=1, mu0=1)
    assert heard == [{"lai", "canopy"}, {"mu0"}, {"lai", "canopy", "preset"}, {"lai", "mu0", "canopy"}]


def test_settings_that_depend_on_each_other_stay_in_step():
    state = embed(preset="rainforest").state
    state.leaf_reflectance = 0.98
    assert (state.leaf_transmittance, state.preset) == (0.02, "custom")
    state.param.update(layer_lai=1, layer=3)
    assert (state.angles, state.lai) == ("fixed:10", pytest.approx(5))
    state.band = "near-infrared"
    assert state.leaf_reflectance == 0.45


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("lai", value) for value in (9, -1, math.nan, None, "3", True, np.ones(2))),
        ("scheme", "monte-carlo"),
        ("angles", "fixed:100"),
        ("page", "nowhere"),
        ("layer", 2),
        ("two_faced", "perhaps"),
        ("scenario", "rubbish"),
        ("lia", 2),
        ("LAI", 2),
    ],
)
def test_a_bad_value_or_name_raises_and_changes_nothing(name, value):
    app = embed()
    before = app.state.param.values(), on_page(app)
    with pytest.raises(ValueError, match=r"must be|unknown"):
        setattr(app.state, name, value)
    with pytest.raises(ValueError, match=r"must be|unknown"):
        app.state.param.update({"mu0": 0.1, name: value})
    assert (app.state.param.values(), on_page(app)) == before
    assert not hasattr(app.state, "scenario")


def test_contradictions_are_refused_and_the_canopy_is_read_only():
    state = embed().state
    with pytest.raises(ValueError, match=r"leaf_reflectance cannot be 0\.7"):
        state.param.update(leaf_reflectance=0.7, leaf_transmittance=0.7)
    with pytest.raises(TypeError, match="read-only"):
        state.canopy = state.canopy.with_lai(1)
    assert state.canopy == sf.Canopy.uniform(3, sf.Leaf(0.1, 0.05), "chi:0.25", 0.1)


def test_the_rest_of_params_interface_keeps_to_the_one_state():
    state, heard = embed(angles="planophile").state, []
    with state.param.update(chi=0):
        assert state.angles == "chi:0"
    state.param.watch(heard.append, "chi")
    state.param.trigger("chi")
    assert (state.angles, len(heard)) == ("planophile", 1)
    state.param.watch(lambda event: setattr(state, "mu0", event.new / 8), "lai")
    state.lai = 4
    assert (state.mu0, state.canopy.lai) == (0.5, 4)


def test_panels_own_widgets_drive_it_and_follow_it():
    app = embed(angles="planophile")
    widgets = {widget.name: widget for widget in pn.Param(app.state).layout}
    lai, band, rho = (widgets[app.state.param[name].label] for name in ("lai", "band", "leaf_reflectance"))
    lai.value, band.value = 1.0, "near-infrared"
    assert app.state.canopy == sf.Canopy.uniform(1, sf.Leaf(0.45, 0.25), "planophile", 0.2)
    in_browser(app, "lai", 6)
    assert (lai.value, rho.value, app.state.angles) == (6, 0.45, "planophile")


def test_a_scheme_that_is_registered_later_is_among_the_choices():
    state = embed().state
    sf.schemes.register(type("Mine", (sf.schemes.Hemispheric,), {"name": "mine"}))
    assert state.param.scheme.objects[-1] == "mine"
    state.scheme = "mine"
    assert state.scheme == "mine"


def test_a_bad_setting_to_embed_warns_and_the_rest_applies():
    with pytest.warns(UserWarning, match="^lai was left out: lai is 20"):
        app = embed(lai=20, mu0=0.3)
    assert (app.state.lai, app.state.mu0) == (3, 0.3)
    assert "was left out" in on_page(app)


@pytest.mark.parametrize(
    "values",
    [
        {"two_faced": False, "underside_reflectance": 0.3},
        {"angles": "fixed:40", "chi": 0.1},
        {"two_soils": False, "soil_albedo_direct": 0.7},
    ],
)
def test_a_switch_and_a_number_that_contradict_are_refused(values):
    state = embed().state
    with pytest.raises(ValueError, match="cannot be"):
        state.param.update(values)
    assert state.canopy == embed().state.canopy


@pytest.mark.parametrize("preset", ["clm5/C3 grass", "tian", "qiu"])
def test_a_states_values_restore_it(preset):
    saved, other = embed(preset=preset, lai=5).state.param.values(), embed(snow=0.5).state
    other.param.update({name: value for name, value in saved.items() if name not in ("name", "canopy")})
    assert (other.two_faced, other.angles) == (saved["two_faced"], saved["angles"])
    assert sf.solve(other.canopy) == sf.solve(saved["canopy"])
