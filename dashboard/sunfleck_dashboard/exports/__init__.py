"""A page's report as files: its numbers, and its figure."""

from collections.abc import Mapping

from sunfleck import __version__
from sunfleck.basics.naming import choose
from sunfleck_dashboard.cards import Report
from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.exports.caption import Subject, caption
from sunfleck_dashboard.exports.figure import figure_file
from sunfleck_dashboard.exports.numbers import as_csv, as_netcdf
from sunfleck_dashboard.state.saving import as_query

FILES = {
    "csv": "Numbers (CSV)",
    "nc": "Maps (NetCDF)",
    "svg": "Figure (SVG)",
    "pdf": "Figure (PDF)",
    "png": "Figure (PNG)",
}


def kinds(report: Report) -> list[str]:
    """The files that this report can be saved as."""
    files = ["csv"]
    if any(chart.plot.image for chart in report.charts):
        files.append("nc")
    if report.charts or report.short_cuts:
        files += ["svg", "pdf", "png"]
    return files


def as_file(report: Report, kind: str, settings: Mapping[str, Value], subject: Subject | None = None) -> bytes:
    """The report as one of its `kinds`, with the settings that made it. A figure's caption tells of `subject`."""
    kind = choose("download", kind, kinds(report))
    if kind == "csv":
        return as_csv(report, {**settings, "file": subject.file_name} if subject and subject.file_name else settings)
    if kind == "nc":
        return as_netcdf(report, as_query(settings))
    return figure_file(
        report, caption(report, subject or Subject("")), kind, f"Sunfleck {__version__}: {as_query(settings)}"
    )
