"""The sheet: a page's question, its answer and its cards."""

from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard import exports
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import button, select
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.views.equations import typeset
from sunfleck_dashboard.words import failure, paragraphs, rich

_FILES = {
    "csv": "Numbers (CSV)",
    "nc": "Maps (NetCDF)",
    "svg": "Figure (SVG)",
    "pdf": "Figure (PDF)",
    "png": "Figure (PNG)",
}


def _tools(report: Report, shown: str, exporting: bool) -> Form:
    files = {"none": "Drawing…" if exporting else "Download…"} | {kind: _FILES[kind] for kind in exports.kinds(report)}
    tools = [
        button("equations", "Equations", "Show or hide the equations.", "primary" if shown == "equations" else ""),
        button("python", "Show the Python", "Code that gives these numbers.", "primary" if shown == "python" else ""),
        replace(
            select("export", "Download", "This page's numbers with their settings, or its figure.", files),
            look="unnamed",
        ),
    ]
    return Form("take-away", tools if report.python else [], {"export": "none"}, span=5, look="bare right")


def sheet(page: Page) -> list[Card]:
    shown, export = page.store.aside, page.store.jobs.get("export")
    question = Prose("question", Markup("<h1>{}</h1>").format(page.question), span=7, look="bare")
    try:
        report = page.report()
        return [
            question,
            _tools(report, shown, bool(export and export.running)),
            Prose("answer", Markup("<p class='answer'>{}</p>").format(rich(report.answer)), look="bare"),
            *_aside(page, report, shown),
            Prose("notes", paragraphs(report.notes, "note"), look="bare"),
            *report.cards,
        ]
    except Exception as error:
        return [question, Prose("failure", failure(error))]


def _aside(page: Page, report: Report, shown: str) -> list[Card]:
    if shown == "python" and report.python:
        return [
            Prose(
                "code", Markup("<pre tabindex='0'>{}</pre>").format(report.python()), title="Click to select, then copy"
            )
        ]
    if shown == "equations":
        parts = [paragraphs([text]) + Markup().join(map(typeset, tex)) for text, tex in page.equations()]
        return [Prose("equations", Markup().join(parts))]
    return []
