"""The buttons beside a page's question: what can be unfolded, and taken away."""

from sunfleck_dashboard import exports
from sunfleck_dashboard.cards import Form, Report
from sunfleck_dashboard.controls import Control, button, choices, menu
from sunfleck_dashboard.pages.base import Page


def tools(page: Page, report: Report) -> Form:
    def aside(key: str, label: str, help: str) -> Control:
        return button(key, label, help, "primary" if page.store.aside == key else "")

    buttons = [
        aside("equations", "Equations", "Show or hide the equations."),
        aside("python", "Show the Python", "Code that gives these numbers."),
    ]
    if page.uses_canopy:
        buttons.append(aside("runs", "Runs", "Keep this canopy in a table of runs, and compare it with others."))
    files = choices({kind: exports.FILES[kind] for kind in exports.kinds(report)})
    buttons.append(menu("export", "Download", "This page's numbers with their settings, or its figure.", files))
    return Form("take-away", buttons if report.python else [], span=5, look="bare right")
