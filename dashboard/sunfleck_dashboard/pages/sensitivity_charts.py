"""The Sensitivity page's charts and its table."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES, SHARES, SUNLIT
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import get as get_scheme
from sunfleck.sensitivity.sobol import Ranges
from sunfleck.sensitivity.study import INPUTS, Study, _like_chi
from sunfleck.solving.sweep import shifted
from sunfleck_dashboard.cards import Cell, Chart, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Dots, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, ORANGE, SKY, scheme_style
from sunfleck_dashboard.failures import require_finite
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import HIGHEST_CLUMPING, HIGHEST_LAI, LOWEST_CLUMPING, LOWEST_SUN
from sunfleck_dashboard.words import signed

NAMES = {name: f"{QUANTITIES[name].label} {QUANTITIES[name].symbol}".strip() for name in INPUTS}
LIMITS = {name: (QUANTITIES[name].low, QUANTITIES[name].high) for name in INPUTS}
LIMITS |= {"lai": (0, HIGHEST_LAI), "mu0": (LOWEST_SUN, 1), "clumping": (LOWEST_CLUMPING, HIGHEST_CLUMPING)}
ENDS = ("low", "high")
#: Each output, as a sentence or an axis names it.
RESULTS = {name: QUANTITIES[name].label.lower() for name in SHARES}
RESULTS |= {"absorbed_sunlit": "sunlit absorptance", "absorbed_shaded": "shaded absorptance"}


def _upright(names: list[str]) -> Axis:
    return Axis("", len(names) - 0.4, -0.6, names=tuple(names))


def tornado(bars: xr.Dataset, output: str) -> Chart:
    names = [NAMES[name] for name in bars["input"].values]
    changes = [bars[end].values - bars["start"].values for end in ENDS]
    reach = build.round_up(max(np.abs(changes).max(), 1e-6))
    plot = Plot(
        Axis(f"Change in {RESULTS[output]} (–)", -reach, reach),
        _upright(names),
        (build.guide([0, 0], [-0.6, len(names) - 0.4]),),
        bars=tuple(
            Bars(f"At the {end} end", np.arange(len(names)) + offset, change, colour, width=0.38)
            for end, change, colour, offset in zip(ENDS, changes, (BLUE, ORANGE), (-0.19, 0.19), strict=True)
        ),
    )
    return Chart("tornado", plot, title="Each input alone, at the ends of its range", span=8, look="tall")


def slopes_table(study: Study, ranges: Ranges) -> Table:
    slopes = list(study.derivatives().values())
    require_finite(slopes)
    rows: list[Row] = [
        ["Value", *(Cell(x, f"{x:.3g}".replace("-", "−")) for x in study.base.values())],
        [f"∂ {RESULTS[study.output]} / ∂ input", *(Cell(x, signed(x, 4)) for x in slopes)],
    ]
    return Table(
        "slopes",
        ["Input", *(QUANTITIES[x].symbol or QUANTITIES[x].label for x in ranges)],
        rows,
        title="Local derivatives",
    )


def indices_chart(found: xr.Dataset, output: str) -> Chart:
    found = found.sortby("total", ascending=False)
    place, bars, whiskers = np.arange(found.sizes["input"]), [], []
    for name, label, colour, offset in (("first_order", "First-order", SKY, -0.19), ("total", "Total", BLUE, 0.19)):
        bars.append(Bars(label, place + offset, found[name].values, colour, width=0.38))
        ends = np.vstack([found[f"{name}_interval"].values, np.full(len(place), np.nan)]).T.ravel()
        whiskers.append(Line("95 % interval", ends, np.repeat(place + offset, 3), width=1.5))
    plot = Plot(
        Axis(f"Share of {RESULTS[output]}’s variance (–)", -0.05, 1.1),
        _upright([NAMES[x] for x in found["input"].values]),
        tuple(whiskers),
        bars=tuple(bars),
    )
    return Chart("indices", plot, title="Sobol indices", span=8, look="tall")


def spread_chart(key: str, title: str, axis: str, spread: float, errors: Mapping[str, float]) -> Chart:
    """The spread that the inputs cause, beside each scheme's error."""
    names = ["Spread from the inputs", *(f"Error of {schemes.label(name)}" for name in errors)]
    colours = ["muted", *(scheme_style(name)[0] for name in errors)]
    sizes = [spread, *errors.values()]
    bars = tuple(Bars(name, i, sizes[i], colours[i]) for i, name in enumerate(names))
    plot = Plot(build.fitted(axis, [sizes], 1e-6), _upright(names), bars=bars)
    return Chart(key, plot, legend=False, title=title, look="short" if len(names) <= 7 else "tall")


def map_nodes(name: str, output: str) -> Array:
    low, high = LIMITS[name]
    if name == "diffuse_fraction" and output in SUNLIT:
        high = 0.99  # with no beam at all, no leaf is sunlit
    # LAI and μ0 cost almost nothing for each further node. The others each need a new solution.
    return np.linspace(low, high, 41 if name in ("lai", "mu0") else 11)


def map_chart(study: Study, nodes: Mapping[str, Array], values: Array) -> Chart:
    """A map over two inputs, the upward one first, or a curve if there is only one."""
    output, axes = QUANTITIES[study.output], [build.axis(name, x[0], x[-1]) for name, x in nodes.items()]
    here = [study.base[name] for name in nodes]
    if len(nodes) == 1:
        line = Line(output.label, next(iter(nodes.values())), values, BLUE)
        plot = build.curves(axes[0], output.axis, [line], [Dots("This canopy", here, [float(study.evaluate())])])
        return Chart("curve", plot, title=f"{output.label}. Choose two different inputs for a map", look="tall")
    plot = Plot(axes[1], axes[0], image=build.share_image(study.output, values), marker=(here[1], here[0]))
    return Chart("map", plot, title=output.label, look="full")


def map_notes(study: Study, nodes: Mapping[str, Array]) -> list[str]:
    """What the scheme clamps or cannot resolve somewhere on the map, though not for the canopy itself."""
    moves = {name: x - study.base[name] for name, x in nodes.items()}

    def varied(layer: Layer, d_chi: float | None) -> Layer:
        leaf = shifted(layer.leaf, np.reshape(moves.get("omega", 0), (-1, 1)), moves.get("sigma", 0))
        chi = None if d_chi is None else float(np.clip(_like_chi(layer.angles) + d_chi, -1, 1))
        return Layer(layer.lai, leaf, layer.angles if chi is None else text_form("chi", chi), layer.scattering)

    edges = moves["chi"][[0, -1]] if "chi" in moves else [None]
    canopies = [Canopy(varied(layer, d_chi) for layer in study.canopy.layers) for d_chi in edges]
    notes = dict.fromkeys(note for canopy in canopies for note in get_scheme(study.scheme)._notes(canopy))
    return [f"Part of this chart is affected. {note}" for note in notes if note not in study.notes]
