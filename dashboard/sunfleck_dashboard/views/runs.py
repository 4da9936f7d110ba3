"""The table of runs: keep a canopy, change one thing, and read the difference."""

from sunfleck.basics.quantities import QUANTITIES, SHARES
from sunfleck_dashboard import runs
from sunfleck_dashboard.cards import Card, Cell, Form, Prose, Row, Table
from sunfleck_dashboard.controls import Control, Value, button, select
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.runs import Solved
from sunfleck_dashboard.state.runs import Runs
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import GEOMETRY, SETTINGS, SPECTRA
from sunfleck_dashboard.views.waiting import bar
from sunfleck_dashboard.words import brief, fixed, paragraphs, signed
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import Call

_NAME = Control("text", "run-name", "Name", "A name for the run that you add next, or a new name for the chosen one.")
_ADD = button("run-add", "Add this canopy", "Keep the present canopy as a row of the table.", "primary")
_OF_THE_CHOSEN = (
    button("run-restore", "Go back to it", "Make the chosen run your canopy."),
    button("run-rename", "Rename it", "Give the chosen run the name in the box."),
    button("run-remove", "Remove it", "Take the chosen run out of the table."),
)
_DOWNLOAD = button("run-download", "Download the runs", "A CSV file with a row for each run, and all its settings.")
_ADVICE = "Add this canopy, change one thing, and read the difference here. The runs are kept in the page's address."
_NO_SPECTRA = "Runs have the other pages’ leaf optics and soil albedo, in one band. The spectra play no part in them."
#: A setting that only repeats another is not named as a difference of its own.
_REPEATS = {
    "layer_lai": "lai",
    "soil_albedo_direct": "soil_albedo",
    "underside_reflectance": "leaf_reflectance",
    "underside_transmittance": "leaf_transmittance",
}


def runs_cards(page: Page) -> list[Card]:
    store = page.store
    values: dict[str, Value] = {_NAME.key: store.run_name, "run-chosen": str(store.runs.chosen)}
    if not store.runs.kept:
        advice = Prose("runs-advice", paragraphs([_ADVICE]), look="bare")
        return [Form("runs-tools", [_NAME, _ADD], values, look="bare"), advice]
    names = {str(place): name for place, name in enumerate(store.runs.names)}
    chosen = select("run-chosen", "Compare with", "The run that the others are measured from.", names)
    tools = Form("runs-tools", [_NAME, _ADD, chosen, *_OF_THE_CHOSEN, _DOWNLOAD], values, look="bare")
    kept, _ = page.answers.ask(
        "runs", Call(runs.all_solved, store.runs.kept, private=True), runs.seconds(store.runs.kept), store.runs.kept
    )
    seconds = effort.with_schemes(effort.one_map(store.scenario), [store.scenario.scheme])
    solve = runs.solved_in_crowns if page.has_crowns else runs.solved
    now, _ = page.answers.ask("this run", Call(solve, store.scenario), seconds, page.has_crowns)
    if kept is None or now is None:
        return [tools, Prose("runs-waiting", bar("Solving the runs"), look="delayed")]
    return [tools, _table(store.runs, kept, now), *_without_spectra(page)]


def _without_spectra(page: Page) -> list[Card]:
    said = paragraphs([_NO_SPECTRA], "footnote")
    return [Prose("runs-spectra", said, look="bare")] if SPECTRA & page.uses() else []


def _table(listed: Runs, kept: list[Solved], now: Solved) -> Table:
    baseline = kept[listed.chosen]
    rows: list[Row] = []
    notes: dict[str, None] = {}
    for name, row in zip((*listed.names, "This canopy, now"), (*kept, now), strict=True):
        if row is baseline:
            differs = "The baseline, in crowns" if _in_crowns(row) else "The baseline"
        else:
            differs = _differences(row, baseline)
        rows.append([Cell(name, name, "now" if row is now else ""), differs, *_shares(row, baseline)])
        notes |= dict.fromkeys(f"{name}: {note}" for note in row.notes if row is not now)
    headers = ["Run", f"How it differs from {listed.baseline.name}", *(QUANTITIES[name].label for name in SHARES)]
    footnote = "Shares of the incoming light, sun and sky together. The change from the baseline is in brackets."
    if any(map(_in_crowns, (*kept, now))):
        footnote += " A run is in crowns if they were on show. No scheme or clumping index plays a part in those."
    if any("hot_spot" in row.settings for row in kept):
        footnote += " The hot spot plays no part in these shares."
    return Table("runs", headers, rows, " ".join([footnote, *notes]), look="runs")


def _shares(row: Solved, baseline: Solved) -> list[str]:
    if not row.shares:
        return ["–"] * len(SHARES)
    if row is baseline or not baseline.shares:
        return [fixed(share, 4) for share in row.shares]
    return [f"{fixed(x, 4)} ({signed(x - was, 4)})" for x, was in zip(row.shares, baseline.shares, strict=True)]


def _in_crowns(row: Solved) -> bool:
    return "cover" in row.settings


def _differences(row: Solved, baseline: Solved) -> str:
    said, others = [], baseline.settings
    if _in_crowns(row) and not _in_crowns(baseline):
        said.append("In crowns")
        others = others | dict.fromkeys(GEOMETRY, "") | dict.fromkeys(runs.NOT_IN_CROWNS, "")
    elif _in_crowns(baseline) and not _in_crowns(row):
        said.append("Spread evenly")
        others = others | {key: SETTINGS[key].get(Scenario(), 0) for key in runs.NOT_IN_CROWNS}  # these go unsaid
    for key, value in row.settings.items():
        twin = _REPEATS.get(key)
        repeats = twin and all(x.settings[key] == x.settings[twin] for x in (row, baseline))
        if value != others.get(key, value) and not repeats:
            control = SETTINGS[key].control.current()
            shown = next((choice.label for choice in control.choices if choice.value == value), brief(value))
            said.append(f"{'Layers’ LAI' if key == 'layer_lai' else control.label} {shown}")
    return " · ".join(said) or "Not at all"
