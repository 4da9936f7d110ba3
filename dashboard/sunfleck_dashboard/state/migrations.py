"""What an earlier format wrote, and now has to be read differently."""

from collections.abc import Mapping

from sunfleck_dashboard.state import drawn, saving

_CLEAR = {"diffuse_fraction": 0}
_BLACK = _CLEAR | {"angles": "spherical", "leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 0}
_OVERCAST = {"preset": "tian", "soil_albedo": 0, "diffuse_fraction": 1}
_SNOWY = {"page": "layers", "preset": "snowy-conifer", "mu0": 0.35, "snow": 0}
#: How the built-in steps that have since changed began in format 1. The page is Explore unless it is named.
_STARTS: dict[tuple[str, str], Mapping[str, object]] = {
    ("sunflecks", "1"): _BLACK | {"mu0": 1, "lai": 0},
    ("sunflecks", "2"): _BLACK | {"mu0": 1, "lai": 2},
    ("sunflecks", "3"): _BLACK | {"mu0": 1, "lai": 2},
    ("sunflecks", "4"): _BLACK | {"mu0": 1, "lai": 4},
    ("sunflecks", "5"): _BLACK | {"mu0": 0.8, "lai": 7},
    ("dark-and-bright", "1"): _CLEAR | {"lai": 5},
    ("dark-and-bright", "2"): _CLEAR | {"lai": 5},
    ("dark-and-bright", "4"): _CLEAR | {"lai": 5, "page": "layers"},
    ("dark-and-bright", "5"): _CLEAR | {"lai": 5},
    ("leaf-angles", "1"): _CLEAR | {"mu0": 1, "chi": 0, "page": "leaves"},
    ("leaf-angles", "3"): _CLEAR | {"mu0": 1, "chi": 1, "lai": 2},
    ("leaf-angles", "4"): _CLEAR | {"mu0": 1, "chi": 0.8, "lai": 4, "page": "layers"},
    ("leaf-angles", "5"): _CLEAR | {"mu0": 0.3, "chi": -0.5, "lai": 1},
    ("two-stream", "1"): _OVERCAST | {"page": "layers", "scheme": "hemispheric", "lai": 5},
    ("two-stream", "4"): _OVERCAST | {"page": "compare", "scheme": "four-stream", "lai": 3},
    ("snow-and-layers", "3"): _SNOWY,
    ("snow-and-layers", "4"): {
        "page": "layers",
        "preset": "50-over-10",
        "mu0": 0.87,
        "band": "near-infrared",
        "two_faced": False,
    },
    ("snow-and-layers", "5"): _SNOWY,
}


#: What Compare's curves drew before there was a choice, besides a user's own schemes.
_ALWAYS_DRAWN = ("exact", "sellers", "hemispheric", "eddington", "four-stream", "grts")


def with_drawn(options: Mapping[str, object]) -> dict[str, object]:
    """A saved link or a lesson that opens Compare's curves, and does not say which to draw, keeps those that it had."""
    if options.get("compare.view") != "curves":
        return dict(options)
    return {drawn.KEY: drawn.names("usual", _ALWAYS_DRAWN), **options}


def with_every_scheme(page: str, options: Mapping[str, object]) -> dict[str, object]:
    """Site and Sobol's study weighed the papers' schemes before there was a choice, so what was saved then ticks it."""
    weighs = page == "site" or (page == "sensitivity" and options.get("sensitivity.view") == "sobol")
    return {f"{page}.every_scheme": True, **options} if weighs else dict(options)


def upgraded(entries: Mapping[str, object]) -> Mapping[str, object]:
    """A link of format 1 to a step that nobody had touched means that step, and so opens as the step now begins.

    One whose canopy was changed keeps it, and its page.
    """
    start = _STARTS.get((str(entries.get("lesson")), str(entries.get("step"))))
    if str(entries.get("format")) != "1" or start is None or entries.get("page") != start.get("page", "explore"):
        return entries
    pinned = any(key.startswith("pin.") for key in entries)
    if pinned or not saving.alike(saving.scenario_in(entries), saving.scenario_in(start)):
        return entries
    return {key: entries[key] for key in ("lesson", "step", "dark") if key in entries}
