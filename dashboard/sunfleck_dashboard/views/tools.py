"""The buttons beside a page's question: what can be unfolded, and taken away."""

from dataclasses import replace

from sunfleck_dashboard import exports
from sunfleck_dashboard.cards import Form, Report
from sunfleck_dashboard.controls import button, select


def tools(report: Report, shown: str) -> Form:
    files = {"none": "Download…"} | {kind: exports.FILES[kind] for kind in exports.kinds(report)}
    buttons = [
        button("equations", "Equations", "Show or hide the equations.", "primary" if shown == "equations" else ""),
        button("python", "Show the Python", "Code that gives these numbers.", "primary" if shown == "python" else ""),
        replace(
            select("export", "Download", "This page's numbers with their settings, or its figure.", files),
            look="unnamed",
        ),
    ]
    return Form("take-away", buttons if report.python else [], {"export": "none"}, span=5, look="bare right")
