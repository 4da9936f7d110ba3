"""The first view: two schemes' light as shares of the incoming, the stack, and what a uniform canopy loses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.solving.results import mix
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Dash, Dots, Line, Text
from sunfleck_dashboard.charts.style import GREEN, ORANGE, SHADE
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.layers.depths import NO_LIGHT, DepthCharts, Inside, key_to_edges, no_profiles
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, signed

_COSINES = np.sin(np.radians(np.linspace(1, 90, 16)))
_ABSORBERS: dict[str, tuple[str, str, Dash]] = {
    "absorption_sunlit": ("Sunlit", ORANGE, ()),
    "absorption_shaded": ("Shaded", *SHADE),
    "absorption": ("All", GREEN, (2, 4)),
}


def profiles(now: Inside, drawn: Sequence[Inside], pin: Inside | None) -> list[Card]:
    """`drawn` holds those of the two schemes that give the light by depth."""
    if not drawn:
        return [no_profiles(span=9)]
    charts = DepthCharts(drawn[0], pin)

    def summed(inside: Inside, *names: str) -> Line:
        return build.scheme_line(inside.scheme, np.sum([inside[name] for name in names], axis=0), inside["depth"])

    def flux(*names: str) -> list[Line]:
        ghosts = [build.ghost(summed(pin, *names))] if pin else []
        return ghosts + [summed(inside, *names) for inside in drawn]

    def absorbers(inside: Inside) -> list[Line]:
        return [
            replace(summed(inside, name), label=label, colour=colour, dash=dash)
            for name, (label, colour, dash) in _ABSORBERS.items()
            if name == "absorption" or inside.has_sunlit
        ]

    who = "Who absorbs it" if drawn[0] == now else f"Who absorbs it, by {schemes.label(drawn[0].scheme)}"
    return [
        charts.chart("down", "Light going down", "Beam + diffuse flux (–)", flux("beam", "down"), 3, ""),
        charts.chart("up", "Light going up", "Flux (–)", flux("up"), 3, "None goes up"),
        charts.chart("absorption", who, "Absorption (per LAI)", charts.with_ghosts(absorbers), 3, "None is absorbed"),
    ]


def intensity(now: Inside, share_of_depth: float) -> Chart:
    depth, mu_s = share_of_depth * float(now.scenario.canopy.lai), now.scenario.mu_s

    def along_streams(name: str) -> tuple[Array, Array]:
        profile = replace(now, scheme=name).profile(depth)
        direct, diffuse = profile["intensity"][:, 0]
        return profile["mu"], np.asarray(mix(direct, diffuse, now.fraction))

    # The light is alike on both sides. So the sectors have the left and the matched streams the right, once each.
    lines, dots = [], []
    for name, edges in (("hemispheric", [0]), ("four-stream", [-mu_s, 0, mu_s])):
        bounds = np.arccos([-1, *edges, 1])  # an arc for each sector
        arcs = np.cos(np.linspace(bounds[:-1], bounds[1:], 12).T.ravel())
        lines.append(_half(name, arcs, np.repeat(along_streams(name)[1], 12), side=-1))
    if not schemes.is_users("matched"):  # a spoke and a dot for each stream, on the curve that they make together
        mu, radius = along_streams("matched")
        directions = sf.schemes.Matched(now.scenario.streams).directions(now.scenario.canopy)
        tips = _half("matched", mu, radius)
        lines += [build.guide([angle, angle], [0, tip], tips.colour) for angle, tip in np.transpose([tips.x, tips.y])]
        lines.append(_half("matched", *directions.around(_COSINES, radius)))
        placed = build.polar_line(tips)
        label = f"{len(mu)} matched streams" + " suffice" * (len(mu) < now.scenario.streams)
        dots.append(Dots(label, placed.x, placed.y, tips.colour, 9 if len(mu) <= 8 else 7))
    lines.append(_all_round(_half("exact", *along_streams("exact"))))

    brightest = max(float(np.max(line.y)) for line in lines)
    reach = build.round_up(brightest) if brightest > NO_LIGHT else 1
    plot = build.polar(
        "Angle from straight up (°)", QUANTITIES["intensity"].axis, reach, lines, ("going up", "going down")
    )
    plot = replace(plot, dots=tuple(dots))
    if brightest <= NO_LIGHT:
        plot = replace(plot, texts=(*plot.texts, Text(0, 0.2, "No diffuse light here")))
    return Chart("intensity", plot, title=f"Diffuse light at L = {depth:.2f}", span=3, look="tall")


def _half(scheme: str, mu: Array, radius: Array, side: int = 1) -> Line:
    """Intensities from straight down to straight up, on the right or (−1) the left."""
    radius = np.maximum(radius, 0)  # a negative one would point the other way
    return build.scheme_line(scheme, side * np.degrees(np.arccos(mu)), radius)


def _all_round(half: Line) -> Line:
    """Closed by its mirror image, and thin enough to show the lines that lie under it."""
    angle, radius = np.array([half.x, half.y])
    return replace(half, x=np.r_[angle, -angle[::-1], angle[0]], y=np.r_[radius, radius[::-1], radius[0]], width=1.5)


def stack_table(scenario: Scenario, chosen: int) -> Table:
    rows: list[Row] = []
    for number, (layer, stratum) in enumerate(zip(scenario.canopy.layers, scenario.layers, strict=True), start=1):
        leaf = stratum.leaves[scenario.band_index]
        optics = [f"{face.reflectance:.2f}, {face.transmittance:.2f}" for face in (leaf.upper, leaf.lower)]
        name = Cell(number, f"{number}←", "good") if number == chosen else Cell(number, str(number))
        tilt = Cell(layer.angles.mean_angle, f"{layer.angles.mean_angle:.0f}°")
        rows.append([name, f"{layer.lai:.2f}", tilt, *optics, f"{stratum.clumping:.2f}", f"{stratum.snow:.2f}"])
    headers = ["Layer", "LAI", "Mean tilt", "ρ, τ", "ρ′, τ′", "Clumping", "Snow"]
    footnote = (
        "LAI is leaf area index, and L that above a depth. A leaf reflects ρ and transmits τ; its underside, ρ′ and τ′."
        " Light is alike on both sides of the polar plot, so each scheme but Exact is drawn on only one."
    )
    return Table("stack", headers, rows, footnote + key_to_edges(scenario), title="The layers, top first", span=6)


def uniform_table(now: Inside, simple: sf.Light) -> Table:
    rows: list[Row] = []
    light = now.totals
    for name in (*results.MAIN, "absorbed_sunlit") if now.has_sunlit else results.MAIN:
        with blamed_on(now.scheme):
            true, flat = float(getattr(light, name)), float(getattr(simple, name))
        cells = (Cell(true, fixed(true, 4)), Cell(flat, fixed(flat, 4)), Cell(flat - true, signed(flat - true, 4)))
        rows.append([QUANTITIES[name].label, *cells])
    headers, title = ["Result", "As it is", "Uniform", "Error"], "What one layer loses"
    return Table("uniform", headers, rows, title=title, span=6, saved_as={title: "What a uniform canopy loses"})
