"""Links and scenario files: a whole session written as names and values, and read back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from sunfleck.basics.naming import choose
from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import lessons
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work import effort

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

_MOST_ENTRIES = 400
_DARK = Control("check", "dark", "Dark")
#: What a link puts back to its default before its own values are read.
_CLEARED = ("scenario", "pinned", "layer", "preset", "options", "step", "prediction", "revealed")


def entries(store: Store) -> dict[str, Value]:
    written: dict[str, Value] = {"format": saving.FORMAT, "page": store.page}
    written.update(saving.flatten(store.scenario))
    if store.pinned:
        written.update({f"pin.{key}": value for key, value in saving.flatten(store.pinned)})
    if store.lesson and store.lesson.key:
        written.update(lesson=store.lesson.key, step=store.step + 1)
    written.update(store.options)
    if store.chosen_layer:
        written["layer"] = store.chosen_layer
    if store.dark:
        written["dark"] = True
    if store.preset != Store.preset:
        written["named"] = store.preset
    return written


def go_to_page(session: Session, key: object) -> None:
    session.store.param.update(page=choose("page", key, PAGES), aside="")


def _set_theme(session: Session, dark: object) -> None:
    session.store.dark = bool(_DARK.read(dark))


def _name_preset(session: Session, key: object) -> None:
    session.store.preset = choose("preset", key, PRESETS)


#: The entries that belong to neither the canopy nor a page, in the order that they are read.
_READERS: dict[str, Callable[[Session, object], None]] = {
    "format": lambda _, value: saving.check_format(value),
    "page": go_to_page,
    "lesson": lessons.open_built_in,
    "step": lessons.go_to_step,
    "layer": lambda session, value: session.store.choose_layer(value),
    "dark": _set_theme,
    "named": _name_preset,
}


def _set_option(session: Session, key: str, value: object) -> None:
    owner, _, option = key.partition(".")
    page = session.page(owner)
    names = [name for name, control in page.controls.items() if control.holds_value]
    page[choose("option", option, names)] = value


def load(session: Session, given: Mapping[str, object]) -> None:
    store, unread = session.store, dict(islice(given.items(), _MOST_ENTRIES))

    def problem(key: str, error: ValueError) -> None:
        store.notify(f"**{plain(key[:60])}** was left out: {plain(str(error)[:300])}.")

    store.param.update({name: Store.param[name].default for name in _CLEARED})
    for key, job in store.jobs.items():
        if not job.errand:  # it was for the canopy that has just gone, whereas a download is still wanted
            session.jobs.cancel(key)
    if "step" not in unread:
        store.lesson = None
    general = [key for key in _READERS if key in unread]
    options = [key for key in unread if key.partition(".")[0] in PAGES]
    for key in general + options:
        try:
            if key in _READERS:
                _READERS[key](session, unread.pop(key))
            else:
                _set_option(session, key, unread.pop(key))
        except ValueError as error:
            problem(key, error)
    if store.lesson and "lesson" in given and not unread:  # a link that names only a lesson
        load(session, store.lesson.entries(store.step))
        return

    pinned = {key.removeprefix("pin."): value for key, value in unread.items() if key.startswith("pin.")}
    canopy = {key: value for key, value in unread.items() if not key.startswith("pin.")}
    if pinned:
        store.pinned = saving.restore(pinned, lambda key, error: problem(f"pin.{key}", error))
    store.scenario = session.as_loaded = saving.restore(canopy, problem)
    if (preset := str(canopy.get("preset"))) in PRESETS:
        store.preset = preset
    for page in session.pages.values():
        page.reread()


def say_copied(session: Session, _: object) -> None:
    """The browser does the copying."""
    store = session.store
    store.notify("The link is copied. It is also in the address bar.")
    if store.lesson and not store.lesson.key:
        store.notify("A link cannot hold your own lesson, only its canopy. Share the lesson's file as well.")


def save_file(session: Session, _: object) -> None:
    session.download("sunfleck-scenario.toml", saving.as_file(session.entries()).encode())


def open_file(session: Session, piece: Mapping[str, Any]) -> None:
    upload = session.inbox.receive(piece, saving.LARGEST_FILE)
    if upload is not None:  # or else more pieces are on their way
        read = partial(saving.read_scenario, upload.data)
        session.jobs.errand("open", f"Opening {upload.name}", read, session.load, effort.of_toml(upload.data))
