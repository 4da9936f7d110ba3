"""Links and scenario files: a whole session written as names and values, and read back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from sunfleck.basics.naming import choose
from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import lessons, runs
from sunfleck_dashboard.state import migrations, saving
from sunfleck_dashboard.state.lessons import Lesson
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.spectra import stand_ins
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work import effort

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

#: A longer lesson would make an address that some servers and mail programs refuse.
_LONGEST_LESSON = 12_000
_DARK = Control("check", "dark", "Dark")
#: What a link puts back to its default before its own values are read.
_CLEARED = ("scenario", "pinned", "layer", "preset", "options", "step")


def _fits_in_link(lesson: Lesson) -> bool:
    return bool(lesson.key) or len(lesson.packed) <= _LONGEST_LESSON


def entries(store: Store) -> dict[str, Value]:
    """The page and its settings."""
    written: dict[str, Value] = {"format": saving.FORMAT, "page": store.page}
    written.update(saving.canopy_and_options(store.scenario, store.pinned, store.options, store.chosen_layer))
    if store.lesson and store.lesson.key:
        written.update(lesson=store.lesson.key, step=lessons.step_name(store.lesson, store.step))
    if store.dark:
        written["dark"] = True
    if store.preset != Store.preset:
        written["named"] = store.preset
    return written


def _with_runs_and_lesson(store: Store) -> dict[str, Value]:
    written, lesson = entries(store), store.lesson
    if lesson and not lesson.key and _fits_in_link(lesson):
        written.update(step=lessons.step_name(lesson, store.step), own_lesson=lesson.packed)
    if store.runs.kept:
        written["runs"] = store.runs.packed
    return written


def to_share(store: Store) -> dict[str, Value]:
    """What Copy link gives: all but a student's answers, so that a teacher does not hand out their own."""
    written = _with_runs_and_lesson(store)
    if written.get("step") == lessons.SUMMARY:  # with no answers it would be a blank sheet, so the lesson starts
        return {key: written[key] for key in ("format", "lesson", "own_lesson") if key in written} | {"step": 1}
    return written


def to_keep(store: Store) -> dict[str, Value]:
    """The whole state, for the address bar or a file."""
    written, own = _with_runs_and_lesson(store), store.own_lesson
    if own and own != store.lesson and _fits_in_link(own):
        written["last_lesson"] = own.packed
    if store.progress != Store.progress:
        written["progress"] = store.progress.packed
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
    "runs": runs.take,
    "progress": lessons.take_progress,
    "last_lesson": lessons.keep_own,
    "lesson": lessons.open_built_in,
    "own_lesson": lessons.open_own,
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
    store = session.store
    lessons.remember(store)
    has_canopy = _read(session, migrations.upgraded(given))
    if store.lesson and not has_canopy:  # it names only a lesson or a step, which then sets the stage
        _read(session, lessons.stage(store))
    if "own_lesson" in given and "step" not in given and store.lesson:  # as from its file
        lessons.check(session, store.lesson)
        if not _fits_in_link(store.lesson):
            store.notify("This lesson is too long for the page's address. After a reload, load its file again.")


def _read(session: Session, given: Mapping[str, object]) -> bool:
    """Put the state back to its defaults and apply the entries. Says whether any of them was the canopy's."""
    store, unread = session.store, dict(islice(given.items(), saving.MOST_ENTRIES))

    def problem(key: str, error: ValueError) -> None:
        store.notify(f"**{plain(key[:60])}** was left out: {plain(str(error)[:300])}.")

    store.param.update({name: Store.param[name].default for name in _CLEARED})
    for key, job in store.jobs.items():
        if not job.errand:  # it was for the canopy that has just gone, whereas a download is still wanted
            session.jobs.cancel(key)
    if "step" not in unread:
        store.lesson = None
    for key in [key for key in _READERS if key in unread]:
        try:
            _READERS[key](session, unread.pop(key))
        except ValueError as error:
            problem(key, error)
    # A step's pictures may need a certain view of its page, even if a link does not say so.
    options = lessons.options_of(store.present_step)
    options |= {key: unread.pop(key) for key in list(unread) if key.partition(".")[0] in PAGES}
    if "format" in given or store.lesson:
        options = migrations.with_drawn(options)
        if "streams" not in given:  # every link has had it since there was a choice
            options = migrations.with_every_scheme(store.page, options)
    store.show_example(str(unread.get("stand")))  # first, so that the link's own options win
    for key, value in options.items():
        try:
            _set_option(session, key, value)
        except ValueError as error:
            problem(key, error)

    pinned = {key.removeprefix("pin."): value for key, value in unread.items() if key.startswith("pin.")}
    canopy = {key: value for key, value in unread.items() if not key.startswith("pin.")}
    if pinned:
        store.pinned = saving.restore(pinned, lambda key, error: problem(f"pin.{key}", error))
    store.scenario = saving.restore(canopy, problem)
    if (preset := str(canopy.get("preset"))) in PRESETS:
        store.preset = preset
    for page in session.pages.values():
        page.reread()
    return bool(unread)


def _say_uploads_stay(store: Store) -> None:
    if store.uploads:
        names = " and ".join(dict.fromkeys(plain(upload.name) for upload in store.uploads.values()))
        store.notify(f"Share {names} as well: uploads are left out, but your choices on how to read them are kept.")
    if store.pinned and store.pinned.has_uploads:
        store.notify(
            f"The pin’s uploaded spectra are left out. It will open with {' and '.join(stand_ins(store.pinned))}."
        )


def say_copied(session: Session, _: object) -> None:
    """The browser does the copying."""
    store = session.store
    answers = " It leaves out your answers." if store.progress.has_answers else ""
    store.notify(f"The link is copied.{answers}")
    _say_uploads_stay(store)
    if store.lesson and not _fits_in_link(store.lesson):
        store.notify("This lesson is too long for a link, which holds only its canopy. Share its file as well.")


def save_file(session: Session, _: object) -> None:
    session.download("sunfleck-scenario.toml", saving.as_file(to_keep(session.store)).encode())
    _say_uploads_stay(session.store)
    if session.store.progress.has_answers:
        session.store.notify("The file holds your lesson answers too. To share the canopy alone, use Copy link.")


def open_file(session: Session, piece: Mapping[str, Any]) -> None:
    def opened(read: tuple[dict[str, object], list[str]]) -> None:
        entries, notices = read
        session.load(entries)
        session.store.notify(*notices)

    upload = session.inbox.receive(piece, saving.LARGEST_FILE)
    if upload is not None:  # or else more pieces are on their way
        read = partial(saving.read_scenario, upload.data)
        session.jobs.errand("open", f"Opening {upload.name}", read, opened, effort.of_toml(upload.data))
