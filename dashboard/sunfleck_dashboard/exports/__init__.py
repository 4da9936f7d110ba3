"""A page's report as files: its numbers, and its figure."""

from sunfleck_dashboard.cards import Report


def kinds(report: Report) -> list[str]:
    """The files that this report can be saved as."""
    files = ["csv"]
    if any(chart.plot.image for chart in report.charts):
        files.append("nc")
    if report.charts:
        files += ["svg", "pdf", "png"]
    return files
