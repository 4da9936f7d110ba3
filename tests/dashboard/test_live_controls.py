"""Every control on show changes something on show, and every one that is folded away as unused changes nothing.

The views are found from each page's own controls, so a new page is covered as it stands. To try one page:

    pytest tests/dashboard/test_live_controls.py -k leaves

A page mends a failure in its `uses()`, which names "pin" too if it shows the pinned canopy.
"""

from itertools import cycle

import pytest

from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import Session
from tests.dashboard.moves import NOISE, VISIBLE, controls, differ, forms, moves, picture, undone, work

LAYERS = {"preset": "50-over-10", "band": "near-infrared", "lai": 2, "soil_albedo_direct": 0.4}
PIN = {"pin.lai": 1, "pin.leaf_reflectance": 0.2, "pin.scheme": "hemispheric"}
CANOPIES = {
    "one layer": {},
    "layers, pinned": LAYERS | PIN | {"scheme": "four-stream", "layer": 2},
    "one layer, pinned": PIN | {"scheme": "sellers", "angles": "ellipsoidal:2"},
    "layers": LAYERS | {"scheme": "hemispheric"},
}
#: A longer menu is a catalogue, such as that of the papers' figures, and only its ends are opened.
LONGEST_MENU = 8


def opened(link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return session


def is_live(session, control, value):
    before, others = picture(session), controls(session)
    for move in moves(control, value)[:3]:
        with undone(session):
            work(session, control, move)
            if differ(before, picture(session), VISIBLE):
                return True
            # Two kinds of control are there to act on other controls. A tick may bring more of them, which another
            # canopy here has on show. "Edit layer" chooses whose values they hold, and says so beside each.
            if control.kind == "check" and controls(session).keys() - others.keys():
                return True
            if control.key == "layer" and any(f"layer {move}" in x.hints.values() for x in forms(session)):
                return True
    return False


def dead(session):
    """The controls on show that change nothing. A file must be chosen, and Reset needs something to undo."""
    on_show = {key: x for key, x in controls(session).items() if x[0].kind != "file" and key != "reset"}
    return [f"{key} is on show but changes nothing" for key, x in on_show.items() if not is_live(session, *x)]


def hidden(session):
    """The folded controls that do change something. They move together, and only then, to name them, alone."""
    before, folded = picture(session), controls(session, folded=True)

    def act(keys):
        with undone(session):
            for key in keys:
                work(session, folded[key][0], moves(*folded[key])[0])
            return differ(before, picture(session), NOISE)

    if not act(folded):
        return []
    return [f"{key} is folded away but changes the page" for key in [x for x in folded if act([x])] or ["something"]]


def views(session):
    """Each view as the options that lead to it, and whether it is the first to have its set of controls."""
    own, seen, layouts, queue = f"{session.store.page}.", set(), set(), [{}]
    while queue:
        options = queue.pop(0)
        with undone(session):
            for key, value in options.items():
                session.handle(key, value)
            on_show = controls(session)
        layout = frozenset(key for key in on_show if key.startswith(own))
        yield options, layout not in layouts
        if layout in layouts:
            continue
        layouts.add(layout)
        for key in sorted(layout):
            control, value = on_show[key]
            if control.kind not in ("segments", "select", "check") or key in options:
                continue
            others = moves(control, value)
            for other in others if len(others) < LONGEST_MENU else others[-1:]:
                # A row of segments matters in every layout. A menu's entries are tried in the first that has it.
                if control.kind == "segments" or (key, other) not in seen:
                    seen.add((key, other))
                    queue.append(options | {key: other})


@pytest.mark.parametrize("page", PAGES)
def test_every_control_on_show_is_live_and_every_folded_one_is_not(page):
    faults, in_turn = {}, cycle(CANOPIES)
    for options, first in list(views(opened({"page": page} | PIN))):
        canopies = CANOPIES if not options else [next(in_turn) for _ in range(2 if first else 1)]
        for canopy in canopies if PAGES[page].uses_canopy else ["one layer"]:
            session = opened({"page": page} | CANOPIES[canopy] | options)
            for fault in dead(session) + hidden(session):
                faults.setdefault(fault, []).append(f"{options or 'the first view'} with {canopy}")
    if faults:
        lines = (f"{fault}, in {len(places)}: {'; '.join(places[:4])}" for fault, places in faults.items())
        pytest.fail("\n".join(lines), pytrace=False)
