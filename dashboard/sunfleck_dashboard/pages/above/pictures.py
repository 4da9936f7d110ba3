"""The page's two maps and two cuts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.cards import Chart
from sunfleck_dashboard.charts import build, ranges
from sunfleck_dashboard.charts.dome import REACH, ZENITH, dome_map, in_suns_plane
from sunfleck_dashboard.charts.geometry import on_dome
from sunfleck_dashboard.charts.spec import Axis, Dots, Image, Line, Plot, Scale
from sunfleck_dashboard.charts.style import GREEN, SAIL, SHARE_COLOURS, SUN
from sunfleck_dashboard.pages.above import white
from sunfleck_dashboard.pages.above.survey import Survey, sail_error, survey
from sunfleck_dashboard.state import directions
from sunfleck_dashboard.state.directions import View
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import signed

_FACTOR = QUANTITIES["reflectance_factor"]
#: Contours stop short of the brightest of the nodes, since they would crowd there and hide the hot spot.
_CONTOURED = 0.8


def brightness_map(scenario: Scenario, viewer: View, reading: str) -> Chart:
    dome, values, *_ = survey(scenario, viewer)
    image = build.fitted_image(_FACTOR.label, "inferno", values)
    if image.constant is None:  # a fit would leave the hot spot off the scale, as a wild few values
        low, high = ranges.round_ends(values.min(), values.max())
        bulk = low, max(float(np.quantile(values, _CONTOURED)), low + (high - low) / 10)
        image = Image(values, Scale(_FACTOR.label, "inferno", low, high), ranges.levels(*bulk, 10))
    plot = _map(replace(image, dome=dome), scenario, viewer)
    title = f"{_FACTOR.label} from each place in the sky · the\u00a0viewer\u00a0sees\u00a0{reading}"
    return Chart("reflectance", plot, title=title, span=5, look="dome-large")


def error_map(scenario: Scenario, viewer: View) -> Chart:
    dome, exact, *_ = survey(scenario, viewer)
    errors = sail_error(survey(scenario, viewer, "sail").values, exact)
    worst = float(errors.flat[np.abs(errors).argmax()])
    image = build.difference_image("4SAIL’s error (%)", errors, contours=5)
    if image.constant is None:  # the worst is in the title, and so must be on the scale
        reach = build.round_up(abs(worst))
        image = replace(image, scale=replace(image.scale, low=-reach, high=reach))
    title = f"4SAIL’s error · at worst {signed(worst, 1) if round(worst, 1) else 0}\u202f%"
    return Chart("sail-error", _map(replace(image, dome=dome), scenario, viewer), legend=False, title=title, span=4)


def cuts(scenario: Scenario, viewer: View, pinned: Scenario | None) -> tuple[Chart, Chart]:
    """Along the sun's plane and across it."""
    drawn: list[tuple[Survey, Line]] = [
        (survey(scenario, viewer), Line("Exact", (), ())),
        (survey(scenario, viewer, "sail"), Line("4SAIL", (), (), *SAIL)),
    ]
    if pinned:
        drawn.insert(0, (survey(pinned, viewer), build.ghost(drawn[0][1])))
    albedo = Line("Albedo", [-REACH, REACH], [directions.albedo(scenario)] * 2, SHARE_COLOURS[0], (2, 3), width=2)
    along = [albedo, *(_through(line, *seen.along()) for seen, line in drawn)]
    across = [albedo, *(_through(line, *seen.across()) for seen, line in drawn)]
    dots = [_thick_layer(scenario.mu0)] if white.is_white(scenario) else []
    height = survey(scenario, viewer).viewer
    along.insert(0, replace(build.guide([-REACH, REACH], [height, height]), label="Viewer’s level", width=1.3))
    upward = _holding([*along, *dots])
    if (sun := directions.sun_zenith(scenario)) <= REACH:
        along.insert(0, replace(build.guide([-sun, -sun], [upward.low, upward.high], SUN), label="Sun", width=1.5))
    in_plane = _marked(in_suns_plane(upward, along, dots), viewer, height, spoke=0)
    sideways = _marked(build.curves(ZENITH, _holding(across), across), viewer, height, spoke=90)
    chart = partial(Chart, goes_with={"4SAIL": "sail-error"}, look="dome-cut")
    return (
        chart("along", in_plane, title="Along the sun’s plane: left to right on the map", span=7),
        chart("across", sideways, legend=False, title="Across that plane", span=3),
    )


def _marked(cut: Plot, viewer: View, height: float, spoke: float) -> Plot:
    """With the viewer, if they are on the cut. `spoke` is the azimuth of its positive half."""
    turn = (viewer.azimuth - spoke) % 360
    if viewer.zenith and turn not in (0, 180):
        return cut
    return replace(cut, marker=(-viewer.zenith if turn else viewer.zenith, height), marker_label="Viewer")


def _holding(drawn: Sequence[Line | Dots]) -> Axis:
    heights = [item.y for item in drawn]
    return build.closely_fitted(_FACTOR.label, heights, heights)


def _thick_layer(mu0: float) -> Dots:
    zenith = np.linspace(-REACH, REACH, 17)
    return Dots("Thick layer", zenith, white.limit(mu0, zenith), GREEN, size=8)


def _through(line: Line, x: Array, y: Array) -> Line:
    return replace(line, x=x, y=y)


def _map(image: Image, scenario: Scenario, viewer: View) -> Plot:
    x, y = map(float, on_dome(*viewer))
    plot = dome_map(image, directions.sun_zenith(scenario), hot_spot=bool(scenario.hot_spot and scenario.lai))
    return replace(plot, marker=(x, y), marker_label="Viewer", click=("above.azimuth", "above.view_zenith"))
