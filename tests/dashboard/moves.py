"""Working a page's controls one at a time, and telling whether a visitor would see anything change."""

from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from unittest.mock import patch

import numpy as np

from sunfleck_dashboard.cards import Cell, Form
from sunfleck_dashboard.pages.reports import latest_report
from sunfleck_dashboard.state.store import Job
from sunfleck_dashboard.views.sidebar import sidebar
from sunfleck_dashboard.views.waiting import with_progress

#: As shares of a curve's or a map's largest value: about a pixel, and far more than rounding.
VISIBLE, NOISE = 2e-3, 1e-7


def forms(session):
    page = session.page()
    return [card for card in (*sidebar(page), *latest_report(page).value.cards) if isinstance(card, Form)]


def controls(session, folded=False):
    """The controls on show, or those in the unused fold, each with its value."""
    listed = (form for form in forms(session) if (form.key == "unused") == folded)
    return {x.key: (x, form.values.get(x.key)) for form in listed for x in form.controls}


def picture(session):
    """All that the page shows apart from controls."""
    page = session.page()
    report = latest_report(page).value
    cards = [card for card in with_progress(page, report.cards) if not isinstance(card, Form)]
    return [page.key, session.store.notices, report.answer, report.notes, cards]


def differ(before, after, share):
    """Whether two pictures differ in a word or a printed digit, or in a drawn value by this share of its curve."""
    if isinstance(before, Cell) and isinstance(after, Cell):
        before, after = replace(before, value=0), replace(after, value=0)
    if is_dataclass(before) and type(before) is type(after):
        return any(differ(getattr(before, x.name), getattr(after, x.name), share) for x in fields(before))
    if isinstance(before, dict) and isinstance(after, dict):
        return differ(list(before.items()), list(after.items()), share)
    if _numeric(before) and _numeric(after):
        old, new = np.asarray(before, float), np.asarray(after, float)
        least = max(share * np.abs(old[np.isfinite(old)]).max(initial=0), 1e-9)
        return old.shape != new.shape or not np.allclose(old, new, rtol=0, atol=least, equal_nan=True)
    if isinstance(before, list | tuple) and isinstance(after, list | tuple):
        return len(before) != len(after) or any(differ(*pair, share) for pair in zip(before, after, strict=True))
    return type(before) is not type(after) or before != after


def _numeric(value):
    if isinstance(value, list | tuple):
        return all(isinstance(x, float | int | np.number) for x in value)
    return np.asarray(value).dtype.kind in "fiub" if isinstance(value, float | int | np.ndarray | np.number) else False


def moves(control, value):
    """What a visitor might try: a good way along a slider each way, or the other entries of a menu."""
    if control.kind == "button":
        return [True]
    if control.kind == "check":
        return [not value]
    if control.kind in ("slider", "number"):
        places = [control.low + share * (control.high - control.low) for share in (0.2, 0.7)]
        places = [round(round(x / control.step) * control.step, 6) for x in places]
        return sorted((x for x in places if x != value), key=lambda x: -abs(x - (value or 0)))
    # "Custom" only reports that the sliders match no entry.
    return [choice.value for choice in control.choices if choice.value not in (value, "custom")]


@contextmanager
def undone(session):
    """Whatever is done inside is taken back."""
    store = session.store
    before = {name: value for name, value in store.param.values().items() if name != "name"}
    try:
        yield
    finally:
        store.param.update(before)


def work(session, control, value):
    """Move a control. A button's job is left as a visitor first sees it, with its progress bar."""

    def begin(key, *_):
        session.store.jobs = {key: Job(done=0, total=1)}

    with patch.object(session.jobs, "start", begin if control.kind == "button" else session.jobs.start):
        session.handle(control.key, value)
    refusals = [x for x in session.store.notices if x.startswith("Nothing was changed")]
    assert not refusals, f"{control.key} = {value}: {refusals}"
