"""Downloads of the page on show."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from sunfleck.basics.naming import choose
from sunfleck_dashboard.cards import Report
from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.exports import FILES, as_file
from sunfleck_dashboard.exports.caption import Subject
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.pages.reports import latest_report, report_call
from sunfleck_dashboard.state.saving import as_query, without_extras
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import CalculationError

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

_MOST_AT_ONCE = 5


def export(session: Session, wanted: object) -> None:
    """Have a worker write the file, and send it when it is ready."""
    kind, page = choose("download", wanted, ["none", *FILES]), session.page()
    if kind == "none":
        return
    try:
        report, fresh = latest_report(page)
    except CalculationError:
        raise ValueError("this view has nothing to download") from None
    settings = without_extras(session.entries(), but=page.uses())
    about = kind, settings, subject_of(page)
    if fresh:
        write, seconds = partial(as_file, report, *about), effort.MODERATE
    else:  # the file must match the controls, and not the picture that is still on show
        write, seconds = partial(_report_and_write, report_call(page), *about), effort.UNKNOWN
    name = f"sunfleck-{page.key}.{kind}"
    # Only a request for the very same file replaces one that is on its way.
    key = f"export.{kind}?{as_query(session.entries())}"
    if len([other for other in session.store.jobs if other.startswith("export.") and other != key]) >= _MOST_AT_ONCE:
        raise ValueError(f"{_MOST_AT_ONCE} downloads are being prepared; ask again when one has arrived")
    session.jobs.errand(key, f"Preparing {name}", write, partial(session.download, name), seconds)


def subject_of(page: Page) -> Subject:
    store = page.store
    subject = Subject(page.heading, sidebar=page.controls_in_sidebar(), file_name=", ".join(page.files_in_use()))
    if not page.uses_canopy:
        return subject
    uses = page.uses() - {"band"} if page.band_only_picks_sliders else page.uses()
    return subject._replace(
        uses=uses, scenario=store.scenario, pinned=store.pinned, preset=store.preset, both_bands=page.in_both_bands
    )


def _report_and_write(report: Callable[[], Report], kind: str, settings: dict[str, Value], subject: Subject) -> bytes:
    return as_file(report(), kind, settings, subject)
