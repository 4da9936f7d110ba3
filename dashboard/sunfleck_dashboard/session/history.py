"""The browser's Back and Forward buttons. They change the page and the lesson's step, and undo nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sunfleck_dashboard.session import lessons, links
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.state.store import Store

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

#: This view is a place of its own, since one of its bars leads to another view of the same page.
_COSTS = "compare:costs"


def place(store: Store) -> str:
    """Where the visitor is. The browser makes an entry in its history whenever this changes."""
    if store.lesson is None:
        return _COSTS if (store.page, store.options.get("compare.view")) == ("compare", "costs") else str(store.page)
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
    if page == _COSTS:
        page = "compare"
        session.page(page)["view"] = "costs"
    elif page == "compare" and not in_lesson and session.page(page)["view"] == "costs":
        session.page(page).forget("view")
    links.go_to_page(session, page)
