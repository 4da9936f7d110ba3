"""Where each message from the browser goes: to a page, to a setting, or to one of the `ACTIONS`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sunfleck_dashboard.charts.geometry import clicked
from sunfleck_dashboard.charts.spec import Plot
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import exports, history, lessons, links, runs
from sunfleck_dashboard.state.settings import SETTINGS

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session


def route(session: Session, key: str, value: Any) -> None:
    """Pass on one message, or raise a ValueError. A key that nothing answers to is dropped."""
    owner, _, option = key.partition(".")
    if owner in PAGES and option:
        _to_page(session, owner, option, value)
    elif key == "crown_height":
        _move_crowns(session, value)
    elif key in SETTINGS:
        session.store.set(key, value)
    elif key in ACTIONS:
        ACTIONS[key](session, value)


def _to_page(session: Session, owner: str, option: str, value: Any) -> None:
    page = session.page(owner)
    control = page.controls.get(option)
    if control and control.kind == "file":
        value = session.inbox.receive(value, control.high)
        if value is None:  # more pieces are on their way
            return
    page.handle(option, value)


def _move_crowns(session: Session, value: object) -> None:
    """A link's impossible height is refused, but a slider stops at the limit, however fast it is dragged."""
    store = session.store
    height, lowest = float(SETTINGS["crown_height"].control.read(value)), store.scenario.crowns.lowest
    store.set("crown_height", max(height, lowest))
    if height < lowest:
        store.notify(f"The crowns touch the ground at a height of {lowest:g} m. To go lower, reduce their depth.")


def _tap(session: Session, value: tuple[Plot, float, float]) -> None:
    """Move the canopy, or the viewer, to where a map was clicked. In a lesson, only the step's own controls move."""
    store = session.store
    plot, x, y = value
    for key, at in zip(plot.click or (), clicked(plot, float(x), float(y)), strict=False):
        if store.may_move(key):
            route(session, key, at)


def _go_onward(session: Session, _: object) -> None:
    if onward := session.page().onward:
        onward.follow(session.store)


def _reset(session: Session, _: object) -> None:
    """The visitor stays where they are: on the page, and in its view."""
    store = session.store
    view = {key: value for key, value in store.options.items() if key == f"{store.page}.view"}
    session.load({"page": store.page, **view})


def _toggle_pin(session: Session, _: object) -> None:
    store = session.store
    store.pinned = None if store.pinned else store.scenario


def _toggle_theme(session: Session, _: object) -> None:
    session.store.dark = not session.store.dark


def _toggle_aside(session: Session, aside: str) -> None:
    session.store.aside = "" if session.store.aside == aside else aside


#: What each control outside the pages and the canopy does with its value, by the control's key.
ACTIONS: dict[str, Callable[[Session, Any], None]] = {
    "onward": _go_onward,
    "page": history.go_to,
    "layer": lambda session, value: session.store.choose_layer(value),
    "tap": _tap,
    "pin": _toggle_pin,
    "reset": _reset,
    "theme": _toggle_theme,
    "equations": lambda session, _: _toggle_aside(session, "equations"),
    "python": lambda session, _: _toggle_aside(session, "python"),
    "runs": lambda session, _: _toggle_aside(session, "runs"),
    "run-name": runs.type_name,
    "run-add": runs.add,
    "run-chosen": runs.select,
    "run-restore": runs.restore,
    "run-rename": runs.rename,
    "run-remove": runs.remove,
    "run-download": runs.download,
    "predict": lessons.predict,
    "explain": lessons.explain,
    "experiment": lessons.show_experiment,
    "return": lambda session, _: lessons.move(session, 0),
    "next": lambda session, _: lessons.move(session, +1),
    "back": lambda session, _: lessons.move(session, -1),
    "leave": lessons.leave,
    "again": lessons.start_again,
    "student": lessons.name_student,
    "sheet-html": lambda session, _: lessons.hand_in(session, "html"),
    "sheet-csv": lambda session, _: lessons.hand_in(session, "csv"),
    "revisit": history.revisit,
    "link": links.say_copied,
    "save": links.save_file,
    "open": links.open_file,
    "export": exports.export,
}
