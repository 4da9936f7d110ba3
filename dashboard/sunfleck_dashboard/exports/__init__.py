"""A page's report as files: its numbers, and its figure."""

from sunfleck_dashboard.cards import Report


def kinds(report: Report) -> list[str]:
    """The files that this report can be saved as."""
    maps = any(chart.plot.image for chart in report.charts)
    return ["csv", *["nc"] * maps, *["svg", "pdf", "png"] * bool(report.charts)]
