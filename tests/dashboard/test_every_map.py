"""Whatever the canopy, each chart shows something."""

from itertools import combinations

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.charts.geometry import contours, mesh
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views import markup

EXTREMES = [
    {"snow": 1, "soil_albedo": 0.9, "clumping": 0.2},
    {"band": "near-infrared"},
    {"leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 0},
    {"leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 1, "mu0": 0.02},
    {"leaf_reflectance": 0.5, "leaf_transmittance": 0.5, "soil_albedo": 1, "chi": -1},
    {"leaf_reflectance": 0, "leaf_transmittance": 1, "chi": 1, "lai": 0},
    {"preset": "50-over-10", "scheme": "eddington", "diffuse_fraction": 1, "lai": 8},
]
#: Every page as it opens, and the other views that have a map or an axis of their own.
VIEWS = [
    *({"page": key} for key, page in PAGES.items() if page.uses_canopy),
    {"page": "explore", "explore.change": True, "pin.leaf_reflectance": 0.1},
    {"page": "compare", "compare.measure": "relative", "compare.first": "eddington", "compare.light": "all-sky"},
    {"page": "compare", "compare.first": "exact", "compare.light": "diffuse"},
    {"page": "compare", "compare.view": "curves"},
    {"page": "compare", "compare.view": "edge"},
    {"page": "crowns", "crowns.view": "maps"},
    {"page": "sensitivity", "sensitivity.view": "map"},
]


def random_canopy(random):
    reflectance, transmittance, _ = random.dirichlet([0.6, 0.6, 0.6])
    link = {"leaf_reflectance": reflectance, "leaf_transmittance": transmittance, "chi": random.uniform(-1, 1)}
    link |= {name: random.beta(0.5, 0.5) for name in ("soil_albedo", "diffuse_fraction")}
    return link | {"clumping": random.uniform(0.2, 1.2), "lai": random.uniform(0, 8), "mu0": random.uniform(0.02, 1)}


def charts(link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return session.page().report().charts


def check_map(plot, key, shared):
    image, scale = plot.image, plot.image.scale
    values = image.values[np.isfinite(image.values)]
    if "everywhere" in key:
        assert np.ptp(values) < 1e-4 * max(1, np.abs(values).max())
        return
    low, high = scale.with_margin
    within = values[(values >= low) & (values <= high)]
    assert within.size >= 0.8 * values.size
    assert ("below" in key, "above" in key) == (values.min() < low, values.max() > high)
    if scale.palette == "diverging":  # an error may have one sign, and its range may be that of a larger one
        assert scale.low == -scale.high
        assert shared or np.abs(within).max() >= scale.high / 6
    else:
        assert np.ptp(within) >= 0.7 * (high - low)
    points, labels = contours(plot)
    assert np.isfinite(points).any()
    size = np.array([plot.x.high - plot.x.low, plot.y.high - plot.y.low])
    for label, other in combinations([(x.x, x.y) for x in labels] + [*filter(None, [plot.marker])], 2):
        assert (np.abs(np.subtract(label, other) / size) > 0.1).any()


def check_lines(plot, key):
    drawn = [*(x.y for x in plot.lines if x.role != "guide"), *(x.y for x in plot.dots)]
    if plot.polar or plot.bars or plot.y.names or not drawn or "everywhere" in key or plot.texts:
        return
    values = np.concatenate([np.ravel(x) for x in drawn])
    low, high = sorted((plot.y.low, plot.y.high))
    heights = (values[np.isfinite(values)] - low) / (high - low)
    inside = heights[(heights > -0.01) & (heights < 1.01)]
    assert inside.size >= 0.75 * heights.size
    assert inside.max() > 0.01, "it lies along the axis"


def check(link):
    shown = charts(link)
    scales = {chart.key: chart.plot.image.scale for chart in shown if chart.plot.image}
    for chart in shown:
        key = markup.key(chart.plot, legend=True)
        try:
            if chart.plot.image:
                check_map(
                    chart.plot, key, shared=any(x != chart.key and y == scales[chart.key] for x, y in scales.items())
                )
            else:
                check_lines(chart.plot, key)
        except AssertionError as error:
            error.add_note(f"{chart.key} at {link}")
            raise


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: "-".join(map(str, view.values())))
def test_each_chart_uses_its_range_or_says_that_it_is_constant(view):
    random = np.random.default_rng(0)
    count = 12 if view["page"] in ("explore", "compare") else 1
    for canopy in (*EXTREMES, *(random_canopy(random) for _ in range(count))):
        check(canopy | view)


def test_the_thick_layers_map_has_the_engines_value_in_each_direction():
    plot = charts({"page": "thick", "thick.g": 0.4})[0].plot
    forward, across, values = mesh(plot, plot.image)
    mu, azimuth = np.cos(np.radians(np.hypot(across, forward))), np.degrees(np.arctan2(across, forward))
    np.testing.assert_allclose(values, sf.halfspace.reflection(mu, 0.5, azimuth, 0.4), rtol=1e-4)


@pytest.mark.parametrize(("g", "mu0", "shadow"), [(0, 0.5, 0), (0, 1, 0.5), (0.4, 1, 0), (0.85, 0.15, 0)])
def test_so_does_each_of_the_thick_layer(g, mu0, shadow):
    check({"page": "thick", "thick.g": g, "thick.mu0": mu0, "thick.shadow": shadow})
