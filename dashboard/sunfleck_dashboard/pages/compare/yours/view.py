"""The view's controls, its words and its Python."""

import re
from dataclasses import replace
from functools import cache, partial
from inspect import getsource

from markupsafe import Markup

from sunfleck.commands import score
from sunfleck.files.account import Account
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import Control, button, choices, select
from sunfleck_dashboard.pages.base import Equations, scheme_equations
from sunfleck_dashboard.pages.compare.view import View
from sunfleck_dashboard.pages.compare.yours import digest
from sunfleck_dashboard.pages.compare.yours.charts import charts
from sunfleck_dashboard.pages.compare.yours.digest import ACROSS, Digest
from sunfleck_dashboard.pages.compare.yours.example import made_up_file
from sunfleck_dashboard.pages.upload import Reading, Uploader
from sunfleck_dashboard.snippets import IMPORTS, registering
from sunfleck_dashboard.state.schemes import users_schemes
from sunfleck_dashboard.words import paragraphs, plain, rich
from sunfleck_dashboard.work import effort


def _seconds_to_score(data: bytes) -> float:
    """At worst, each row of a hundred bytes has leaf angles of its own, and every scheme solves it alone."""
    return 0.03 * len(data) / 100


RESULTS_FILE = Uploader(
    "file",
    "Upload your results",
    "A table of cases with your model’s results as columns, as sunfleck score takes it: CSV, TSV or xlsx.",
    digest.read,
    menus=score.MENUS,
    prominent=("columns.results",),
    dependants=("shown", "across"),
    wordy=True,
    seconds=_seconds_to_score,
)
_STEPS = (
    "**Download the standard cases:** ordinary canopies in both bands, and corners where other codes fail.",
    "**Run your model on each row,** and add any of its results as columns, such as direct_albedo.",
    "**Upload the table.** Any other table of cases with results will do too.",
)
#: What to read first in a long verdict.
_CHIEF = re.compile(
    r"(?<=error is )\S+ rms|(?<=It is closest to )[^:,*]+(?=[:,])|like none of our schemes"
    r"|(?<=scheme in )[\d,]+ of [\d,]+"
)
_PYTHON = """found = score.read({arguments})
print(*found.verdict, sep="\\n")
numbers = {{f"{{name}} rms": errors.rms for name, errors in found.statistics.items() if errors.compared}}
print(numbers)
"""


@cache
def _example(_registered: object) -> Reading[Digest]:
    account = Account()
    return Reading("the example", account, {}, digest.read(made_up_file(), account))


class Yours(View):
    label = "Your model"
    question = "How wrong is your own model?"
    options = (
        *RESULTS_FILE.controls,
        button("cases", "Download the standard cases", "A table of canopies to run your own model on."),
        select("shown", "Result", "The result to draw.", ()),
        select(
            "across",
            "Departures by",
            "The input against which to draw your departures from the closest scheme. A bug often lies at one end.",
            (),
        ),
    )

    def seconds(self) -> float:
        return 0.01 if self.page.file_names else effort.LONG  # a job has scored a file, but not the example

    def uses(self) -> frozenset[str]:
        return frozenset()

    def equations(self) -> Equations:
        return scheme_equations("exact")

    def forms(self) -> list[Form]:
        file = self.page.form("reading", "cases", *self.page.upload_controls(RESULTS_FILE))
        return [self.page.form("views", "view"), file]

    def report(self) -> Report:
        page, name = self.page, self.page.file_names.get(RESULTS_FILE.key)
        reading = page.reading(RESULTS_FILE)
        found = page.value_of(RESULTS_FILE) if name else _example(users_schemes()).value
        views, file = self.forms()
        progress = page.reading_progress(RESULTS_FILE)
        if not found:
            answer = reading.sentence if reading else plain(f"Scoring {name}…")
            return Report(answer, [views, file, progress, *page.account_cards(RESULTS_FILE)])

        shown = self._menu("shown", {x: score.label(x).capitalize() for x in found.results}, found.telling_result)
        across = self._menu("across", {x: label.partition(" (")[0] for x, label in ACROSS.items()}, found.telling_input)
        tools = page.form("tools", *[shown] * (len(found.results) > 1), *[across] * bool(found.closest))
        cards: list[Card] = [replace(file, span=6), replace(tools, span=6, look="bare narrow right"), progress]
        size, *findings = map(plain, found.verdict)
        drawn = charts(found, str(shown.default), str(across.default))
        notes = (reading or _example(users_schemes())).notices
        if name:
            answer = f"{plain(name)} has {found.cases:,} case{'s' * (found.cases > 1)}. {size} {findings.pop(0)}"
            answer = _CHIEF.sub(r"**\g<0>**", answer)
            answer += f" {findings.pop()}" if found.faults else ""  # the last sentence names them
        else:
            answer = "Score your own model in three steps. Until then, this is a **made-up example**: Sellers’ scheme "
            answer += "with a planted bug, which never lets the sun sink below μ₀ = 0.3."
            findings.insert(0, size)
            cards.insert(0, Prose("steps", _listed("ol", _STEPS), look="bare points"))
            drawn = [replace(chart, title=f"Example: {chart.title[0].lower()}{chart.title[1:]}") for chart in drawn]
            if page.is_awaited(RESULTS_FILE):
                notes.append("This link was made with a file, which links do not hold. Upload it to see its score.")
        if len(found.values) < found.cases:
            notes.append(f"The charts draw {len(found.values)} cases, with the worst. The statistics are of all.")
        details = _listed("ul", findings) + paragraphs(map(plain, found.faults), "note")
        verdict = Prose("verdict", details, title="Findings" if name else "Findings for the example", look="points")
        return Report(
            answer,
            [
                views,
                *cards,
                *drawn,
                verdict,
                *found.tables,
                *page.account_cards(RESULTS_FILE),
            ],
            found.numbers,
            partial(_python, reading),
            notes,
            [*findings, *found.faults],
        )

    def _menu(self, key: str, labels: dict[str, str], otherwise: str) -> Control:
        """A menu that stands at the visitor's choice, or at the file's own until they make one."""
        chosen = self.page[key] if self.page[key] in labels else otherwise
        return replace(self.page.controls[key], choices=choices(labels), default=chosen)


def _listed(tag: str, sentences: tuple[str, ...] | list[str]) -> Markup:
    items = Markup().join(Markup("<li>{}</li>").format(rich(sentence)) for sentence in sentences)
    return Markup("<{0}>{1}</{0}>").format(tag, items)


def _python(reading: Reading[Digest] | None) -> str:
    imports = f"{IMPORTS.rstrip()}\nfrom sunfleck.commands import score\n\n{registering()}"
    if reading:
        return imports + _PYTHON.format(arguments=reading.call)
    return f"{imports}{getsource(made_up_file)}\n{_PYTHON.format(arguments='made_up_file()')}"
