"""The bars as data. `short-cuts.js` paints them on the screen, and `exports/short_cuts.py` on paper."""

from typing import Any

from sunfleck_dashboard.cards import SHORT_CUTS, Drawing
from sunfleck_dashboard.charts import ranges
from sunfleck_dashboard.charts.style import BAND_COLOURS
from sunfleck_dashboard.pages.compare.comparison import MATTERS
from sunfleck_dashboard.pages.compare.short_cuts import wording
from sunfleck_dashboard.pages.compare.short_cuts.errors import PARTS, Errors
from sunfleck_dashboard.pages.compare.short_cuts.leads import LEADS, address
from sunfleck_dashboard.state.scenario import Scenario

#: The message that a press on a bar sends, with its `address`.
OPEN = "compare.open"
#: Each side of the axis has at least this part of the other's length, as room for its words.
_LEAST_SIDE = 0.4
_COLOURS = dict(zip(PARTS, (*BAND_COLOURS, "ink"), strict=True))


def _axis(lengths: list[float]) -> dict[str, Any]:
    """It always holds the errors that would matter, so that small ones look small."""
    sides = [max(side, 1.5 * MATTERS) for side in (-min(lengths), max(lengths))]
    below, above = (ranges.round_up(max(side, _LEAST_SIDE * max(sides))) for side in sides)
    ticks = [[x, "+" * (x > 0) + ranges.figure(x)] for x in ranges.levels(-1.001 * below, 1.001 * above, 7)]
    return {"low": -below, "high": above, "ticks": ticks}


def picture(title: str, scenario: Scenario, two_stream: str, errors: Errors, pinned: Errors | None) -> Drawing:
    """Lengths and places are in albedo."""
    shown = [errors, pinned] if pinned else [errors]
    lengths = [x for each in shown for by_band in each.albedo.values() for x in by_band.values()]
    assumed, dearest = wording.assumed(scenario, two_stream), wording.ranked(errors)[:1]

    def bar(short_cut: str, band: str) -> dict[str, Any]:
        pairs = [
            (wording.in_albedo(x.albedo[short_cut][band]), wording.in_watts(x.watts(short_cut, band))) for x in shown
        ]
        return {
            "name": band.capitalize(),
            "opens": address(errors, short_cut, band),
            "colour": _COLOURS[band],
            "length": round(errors.albedo[short_cut][band], 5),
            "pinned": round(pinned.albedo[short_cut][band], 5) if pinned else None,
            "numbers": [text for pair in pairs for text in pair],
        }

    rows = [
        {
            "name": short_cut.capitalize(),
            "assumed": assumed[short_cut],
            "caveat": wording.caveat(scenario, short_cut),
            "leads": LEADS[short_cut].title,
            "largest": short_cut in dearest,
            **dict(zip(("why", "advice"), wording.why_nothing(scenario, errors, pinned, short_cut), strict=True)),
            "bars": [bar(short_cut, band) for band in PARTS],
        }
        for short_cut in errors.albedo
    ]
    state = {
        "rows": rows,
        "axis": _axis(lengths),
        "matters": MATTERS,
        "sides": ["← Too dark", "Too bright →"],
        "columns": ["Albedo", "W/m²", *(["Pinned albedo", "Pinned W/m²"] if pinned else [])],
        "key": wording.key(errors) + " Rings mark the pinned canopy." * bool(pinned),
    }
    return Drawing("short-cuts", SHORT_CUTS, state, (OPEN,), title=title, look="short-cuts")
