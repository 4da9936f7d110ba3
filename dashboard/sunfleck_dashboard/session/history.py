"""The menu, and the browser's Back and Forward. They change the page and the lesson's step, and undo nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sunfleck_dashboard.pages.places import VIEWS, where
from sunfleck_dashboard.session import lessons, links
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.state.store import Store

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session


def place(store: Store) -> str:
    """Where the visitor is. The browser makes an entry in its history whenever this changes."""
    if store.lesson is None:
        return where(store)
    return f"{store.page}/{store.lesson.name}/{lessons.step_name(store.lesson, store.step)}"


def revisit(session: Session, earlier: object) -> None:
    """Go back to a `place`."""
    store = session.store
    page, _, in_lesson = str(earlier).partition("/")
    name, _, step = in_lesson.partition("/")
    if not in_lesson:
        lessons.leave(session, None)
    elif in_lesson != place(store).partition("/")[2]:
        if name in built_in():
            session.load({"lesson": name, "step": step})
        elif store.own_lesson and store.own_lesson.name == name:
            session.load({"own_lesson": store.own_lesson.packed, "step": step})
        else:
            raise ValueError("that step is in a lesson file that is no longer open; load the file again")
    go_to(session, page)


def go_to(session: Session, target: object) -> None:
    """Open a page, or one of the `VIEWS`. Those have their own entries in the menu, so their page's leads elsewhere."""
    store = session.store
    page, _, view = str(target).partition(":") if target in VIEWS else (str(target), "", "")
    links.go_to_page(session, page)
    if (step := store.present_step) and step.page == page:  # its words are about the view that it has set
        if view and where(store) != target:
            store.notify("This step of the lesson uses another view of this page. Leave the lesson to change it.")
    elif view:
        session.page()["view"] = view
    elif where(store) in VIEWS:
        session.page().forget("view")
