"""The page's headline numbers: in a sentence, in a table, and as the code that gives them."""

from sunfleck_dashboard.cards import Cell, Row, Table
from sunfleck_dashboard.charts.dome import REACH
from sunfleck_dashboard.pages.above import white
from sunfleck_dashboard.pages.above.survey import sail_error, survey
from sunfleck_dashboard.snippets import IMPORTS, canopy_code
from sunfleck_dashboard.state import directions
from sunfleck_dashboard.state.directions import DARK, GAUSS_POINTS, View
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, percent, signed

_VIEWS = ("overhead", "hot_spot", "viewer")
_PYTHON = """mu0, hot_spot = {mu0!r}, {hot_spot!r}

def seen(zenith, azimuth, method="exact", hot_spot=hot_spot):  # an azimuth of 180° has the sun behind the viewer
    return sf.reflectance(canopy, mu0, np.cos(np.radians(zenith)), azimuth, method, hot_spot)

sun = np.degrees(np.arccos(mu0))
views = {{"overhead": (0, 0), "hot_spot": (sun, 180), "viewer": {viewer!r}}}
numbers = {{name: float(seen(*view)) for name, view in views.items()}}
numbers |= {{f"sail_{{name}}": float(seen(*view, "sail")) for name, view in views.items()}}
numbers["overhead_without_hot_spot"] = float(seen(0, 0, hot_spot=0))
numbers["sail_overhead_without_hot_spot"] = float(seen(0, 0, "sail", hot_spot=0))
dome = seen(np.arange({reach} + 1)[:, None], np.arange(181))

# What the hot spot adds to the albedo: a mean over all views, by Gauss's rule on each side of the sun.
nodes, weights = np.polynomial.legendre.leggauss({points})
along, weights = (nodes + 1) / 2, weights / 2
zenith = np.concatenate([sun * along, sun + (90 - sun) * along])
rings = np.outer(np.radians([sun, 90 - sun]), weights).ravel() * np.sin(np.radians(2 * zenith))
added = seen(zenith[:, None], 180 * along, "sail") - seen(zenith[:, None], 180 * along, "sail", hot_spot=0)
numbers["albedo_without_hot_spot"] = float(sf.solve(canopy, mu0).direct.albedo)
numbers["albedo"] = numbers["albedo_without_hot_spot"] + float(rings @ added @ weights)
print(numbers)
"""


def numbers(scenario: Scenario, viewer: View) -> dict[str, float]:
    exact, sail = survey(scenario, viewer), survey(scenario, viewer, "sail")
    found = {name: getattr(exact, name) for name in _VIEWS} | {f"sail_{name}": getattr(sail, name) for name in _VIEWS}
    albedo, added = directions.albedo(scenario), directions.added_by_hot_spot(scenario)
    return found | {
        "overhead_without_hot_spot": exact.overhead - added.overhead,
        "sail_overhead_without_hot_spot": sail.overhead - added.overhead,
        "albedo_without_hot_spot": albedo - added.albedo,
        "albedo": albedo,
    }


def program(scenario: Scenario, viewer: View) -> str:
    given = {"mu0": scenario.mu0, "hot_spot": scenario.hot_spot, "viewer": tuple(viewer)}
    return IMPORTS + canopy_code(scenario) + _PYTHON.format(**given, reach=REACH, points=GAUSS_POINTS)


def shown(value: float, found: dict[str, float]) -> str:
    """A dark canopy's numbers get one more digit, so that the per cents can be checked from them."""
    return fixed(value, 3 if found["albedo"] >= 0.1 else 4)


def sentence(scenario: Scenario, found: dict[str, float]) -> str:
    overhead, albedo = (f"**{shown(found[name], found)}**" for name in ("overhead", "albedo"))
    if found["albedo"] < DARK:
        return (
            f"From overhead the {scenario.band} reflectance factor is {overhead}. "
            f"Next to none of the sunbeam is reflected, so the albedo is {albedo}."
        )
    error = found["overhead"] / found["albedo"] - 1
    if abs(error) < 0.005:
        verdict = "right to within **0.5\u202f%**"
    else:
        verdict = f"**{percent(abs(error), 0)}** too {'high' if error > 0 else 'low'}"
    adds = _adds(found, "overhead") or _adds(found, "albedo")
    view = "the view from overhead, now the hot spot," if scenario.mu0 == 1 and adds else "the view from overhead"
    said = f"Taken for the {scenario.band} albedo, {view} is {verdict}: {overhead} against {albedo}."
    if white.is_white(scenario):
        return f"{said} {white.limit_from_overhead(scenario.mu0)}"
    if not adds:
        return said
    overhead, albedo = (shown(found[f"{name}_without_hot_spot"], found) for name in ("overhead", "albedo"))
    return (
        f"{said} The hot spot’s formula adds light. "
        f"Without it they are {overhead} and {albedo} (the other pages’ direct albedo)."
    )


def _adds(found: dict[str, float], name: str) -> bool:
    """Whether the hot spot changes a printed digit of that reading."""
    return shown(found[name], found) != shown(found[f"{name}_without_hot_spot"], found)


def notes(found: dict[str, float]) -> list[str]:
    if round(found["albedo"], 3) <= 1 or not _adds(found, "albedo"):
        return []
    return ["The albedo passes 1 because the hot spot’s formula adds light to some views and takes none from others."]


def table(scenario: Scenario, viewer: View, pinned: Scenario | None) -> Table:
    found, before = numbers(scenario, viewer), numbers(pinned, viewer) if pinned else None
    behind = "The hot spot" if scenario.hot_spot and scenario.lai else "With the sun right behind"
    labels = {
        "overhead": "From overhead",
        "hot_spot": f"{behind}, {directions.sun_zenith(scenario):.0f}° from overhead",
        "viewer": f"The viewer, {viewer.zenith:g}° from overhead at azimuth {viewer.azimuth:g}°",
        "albedo": "Albedo: the mean over all views",
    }
    if scenario.hot_spot:
        labels["overhead_without_hot_spot"] = "From overhead with no hot spot, against the albedo below"
        labels["albedo_without_hot_spot"] = "Albedo with no hot spot: the other pages’ direct albedo"
    rows: list[Row] = []
    for name, label in labels.items():
        row: list[Cell | str] = [label, Cell(found[name], shown(found[name], found))]
        if before:
            row.append(Cell(before[name], shown(before[name], before)))
        rows.append([*row, *_compared(name, found)])
    headers = ["View", "Exact", *(["Pinned"] if pinned else []), "Against the albedo (%)", "4SAIL", "4SAIL’s error (%)"]
    return Table("readings", headers, rows, title="Reflectance factors, in the sunbeam alone", look="words-first")


def _compared(name: str, found: dict[str, float]) -> list[Cell | str]:
    if name.startswith("albedo"):
        return ["", "", ""]
    sail = found[f"sail_{name}"]
    error = float(sail_error(sail, found[name]))
    albedo = found["albedo" if name in _VIEWS else "albedo_without_hot_spot"]
    excess = 100 * (found[name] / max(albedo, DARK) - 1)
    against = Cell(excess, signed(excess, 0)) if albedo >= DARK else "–"
    return [against, Cell(sail, shown(sail, found)), Cell(error, signed(error, 1))]
