"""Every control on show changes something on show, and every one that is folded away as unused changes nothing.

The views are found from each page's own controls, so a new page is covered as it stands. To try one page:

    pytest tests/dashboard/test_live_controls.py -k leaves

A page mends a failure in its `uses()`, which names "pin" too if it shows the pinned canopy.
"""

from itertools import cycle, islice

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
#: A menu or a tick that brings no other controls picks what is solved or drawn, for the same canopy. There are too
#: many to move every control under each, so those are moved that such a choice can silence.
OF_THE_SOLUTION = {"mu0", "diffuse_fraction", "soil_albedo_direct", "scheme", "mu_s", "streams", "pin"}


def opened(link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return session


def is_live(session, control, value, before, others):
    for move in moves(control, value)[:3]:
        with undone(session):
            work(session, control, move)
            if differ(before, picture(session), VISIBLE):
                return True
            # Two kinds of control are there to act on other controls. A tick may bring more of them, which another
            # canopy here has on show. "Edit layer" chooses the layer that they act on, and they name it.
            if control.kind == "check" and controls(session).keys() - others.keys():
                return True
            if control.key == "layer" and f"layer {move}" in captions(session):
                return True
    return False


def captions(session):
    return " ".join(
        text for form in forms(session) for text in (*form.hints.values(), *(x.label for x in form.controls))
    )


def dead(session, only=None):
    """The controls on show that change nothing. A file must be chosen, and Reset needs something to undo."""
    before, others = picture(session), controls(session)
    on_show = {key: x for key, x in others.items() if x[0].kind != "file" and key != "reset"}
    tried = [key for key in on_show if only is None or key in only]
    idle = [key for key in tried if not is_live(session, *on_show[key], before, others)]
    return [f"{key} is on show but changes nothing" for key in idle]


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
    """Each view as the options that lead to it, its layout of controls, and which to move, if not all."""
    own, seen, layouts, queue = f"{session.store.page}.", set(), set(), [({}, None)]
    while queue:
        options, only = queue.pop(0)
        with undone(session):
            for key, value in options.items():
                session.handle(key, value)
            on_show = controls(session)
        layout = frozenset(key for key in on_show if key.startswith(own))
        if layout in layouts:
            yield options, layout, only
            continue
        yield options, layout, None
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
                    queue.append(
                        (options | {key: other}, None if control.kind == "segments" else {key, *OF_THE_SOLUTION})
                    )


def trials(page):
    """The first view has every canopy, and each new layout two. A view that repeats a layout has one of those."""
    in_turn, of_layout = cycle(CANOPIES), {}
    for options, layout, only in views(opened({"page": page} | PIN)):
        if layout in of_layout:
            canopies = [next(of_layout[layout])]
        else:
            count = (2 if options else len(CANOPIES)) if PAGES[page].uses_canopy else 1
            canopies = list(islice(in_turn, count))
            of_layout[layout] = cycle(canopies)
        yield from ((canopy, sorted(layout), options, only) for canopy in canopies)


@pytest.mark.parametrize("page", PAGES)
def test_every_control_on_show_is_live_and_every_folded_one_is_not(page):
    faults = {}
    # In this order, what a view has solved is still cached for the next.
    for canopy, _, options, only in sorted(trials(page), key=lambda trial: trial[:2]):
        session = opened({"page": page} | CANOPIES[canopy] | options)
        for fault in dead(session, only) + hidden(session):
            faults.setdefault(fault, []).append(f"{options or 'the first view'} with {canopy}")
    if faults:
        lines = (f"{fault}, in {len(places)}: {'; '.join(places[:4])}" for fault, places in faults.items())
        pytest.fail("\n".join(lines), pytrace=False)
