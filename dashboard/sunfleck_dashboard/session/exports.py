"""Downloads of the page on show."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from sunfleck import __version__
from sunfleck.basics.naming import choose
from sunfleck_dashboard.exports import kinds
from sunfleck_dashboard.exports.figure import figure_file
from sunfleck_dashboard.exports.numbers import as_csv, as_netcdf
from sunfleck_dashboard.state.saving import as_query

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session


def export(session: Session, wanted: object) -> None:
    report, settings = session.page().report(), session.entries()
    kind = choose("download", wanted, ["none", *kinds(report)])
    name, link = f"sunfleck-{session.store.page}.{kind}", as_query(settings)
    if kind == "csv":
        session.download(name, as_csv(report, settings))
    elif kind == "nc":
        session.download(name, as_netcdf(report, link))
    elif kind != "none":
        draw = partial(figure_file, report.charts, kind, f"Sunfleck {__version__}: {link}")
        session.jobs.start("export", name, [draw])


def deliver(session: Session) -> None:
    """Hand over a figure once it has been drawn."""
    job = session.store.jobs.get("export")
    if job and not job.running:
        session.jobs.cancel("export")
        if job.error:
            session.store.notify(f"The figure could not be drawn: {job.error}")
        else:
            session.download(str(job.inputs), job.result[0])
