"""The sheet: a page's question, its answer and its cards."""

from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard import exports
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import button, select
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.pages.reports import latest_report
from sunfleck_dashboard.views import waiting
from sunfleck_dashboard.views.equations import typeset_all
from sunfleck_dashboard.words import failure, paragraphs, rich
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import Call


def sheet(page: Page) -> list[Card]:
    question = Prose("question", Markup("<h1>{}</h1>").format(page.question), span=7, look="bare")
    try:
        cards = _below_question(page)
    except Exception as error:
        cards = [Prose("failure", failure(error))]
    return [question, *cards, *waiting.errands(page.store)]


def _below_question(page: Page) -> list[Card]:
    report, fresh = latest_report(page)
    if report is None:
        return waiting.first_wait(page)
    cards = report.cards if fresh else waiting.out_of_date(page, report.cards)
    return [
        _tools(report, page.store.aside),
        Prose("answer", Markup("<p class='answer'>{}</p>").format(rich(report.answer)), look="bare"),
        *_aside(page, report),
        Prose("notes", paragraphs(report.notes, "note"), look="bare"),
        *waiting.with_progress(page, cards),
    ]


def _tools(report: Report, shown: str) -> Form:
    files = {"none": "Download…"} | {kind: exports.FILES[kind] for kind in exports.kinds(report)}
    tools = [
        button("equations", "Equations", "Show or hide the equations.", "primary" if shown == "equations" else ""),
        button("python", "Show the Python", "Code that gives these numbers.", "primary" if shown == "python" else ""),
        replace(
            select("export", "Download", "This page's numbers with their settings, or its figure.", files),
            look="unnamed",
        ),
    ]
    return Form("take-away", tools if report.python else [], {"export": "none"}, span=5, look="bare right")


def _aside(page: Page, report: Report) -> list[Card]:
    if page.store.aside == "python" and report.python:
        code = Markup("<pre tabindex='0'>{}</pre>").format(report.python())
        return [Prose("code", code, title="Click to select, then copy")]
    if page.store.aside == "equations":
        return [Prose("equations", _equations(page))]
    return []


def _equations(page: Page) -> Markup:
    equations = page.equations()
    call = Call(typeset_all, tuple(tuple(tex) for _, tex in equations))
    pictures, fresh = page.answers.ask("equations", call, effort.MODERATE)
    sentences = [paragraphs([text]) for text, _ in equations]
    if not fresh:
        return Markup().join([*sentences, waiting.bar("Setting the equations")])
    return Markup().join(sentence + picture for sentence, picture in zip(sentences, pictures, strict=True))
