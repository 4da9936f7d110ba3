"""The one Panel component: it lays cards out in the browser, and passes back what the visitor does.

Its controls are native inputs and not Panel widgets. A whole form then costs a new visitor one model and
not one a control, and the browser can wait for each answer before it sends the next value of a drag.
"""

import base64
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from sunfleck_dashboard.cards import Card, Chart, Drawing, Form, Prose, Scene, Table
from sunfleck_dashboard.charts.blank import blank
from sunfleck_dashboard.charts.holding import RangeHolder
from sunfleck_dashboard.charts.live import LivePlot
from sunfleck_dashboard.resources import ASSETS, asset
from sunfleck_dashboard.views import markup, scripts
from sunfleck_dashboard.views.ledger import Ledger
from sunfleck_dashboard.words import failure

#: Takes a control's key, its value, and whether it is still being dragged.
Handler = Callable[[str, Any, bool], None]
#: In the order of their names, so the numbered ones come first and the others can override them.
STYLES = "\n".join(asset(f"styles/{path.name}") for path in sorted((ASSETS / "styles").glob("*.css")))
#: Longer HTML, such as the equations, goes with the layout, so that it is not sent again at every move.
_LONG_HTML = 8000


class Surface(JSComponent):
    # These, `_send_msg` and `_handle_msg` are how Panel's reference says to write a JSComponent.
    _esm = scripts.ENTRY
    _importmap: ClassVar[Any] = {"imports": scripts.IMPORTS}
    _stylesheets: ClassVar[list[Any]] = [STYLES]

    region = param.String()
    # The rest are JSON, described in types.d.ts. Panel sends each only when it changes, and not always together.
    # So these four parts are [edition, value], and the content names the editions that it goes with.
    #: The cards with their controls, and the blank plots that the charts start from. These change rarely.
    layout = param.String("[0,[]]")
    blanks = param.String("[0,[]]")
    #: The charts' values, as a `Ledger` keeps them.
    snapshot = param.String("[0,[]]")
    changes = param.String("[0,[]]")
    #: The cards' words and the controls' values, and the number of the last message that was handled.
    content = param.String()

    def __init__(self, region: str, handler: Handler) -> None:
        super().__init__(region=region, margin=0, sizing_mode="stretch_width")  # type: ignore[no-untyped-call]
        self._handler = handler
        self._plots: dict[str, LivePlot] = {}
        self._ranges = RangeHolder()
        self._ledger = Ledger()
        self._arranged: list[dict[str, Any]] = []
        self._parts = dict.fromkeys(("layout", "blanks", "snapshot", "changes"), "[]")
        self._editions = dict.fromkeys(self._parts, 0)
        self._state: dict[str, Any] = {"handled": 0, "cards": {}, "editions": self._editions}
        self.content = json.dumps(self._state)

    def present(self, cards: Sequence[Card], dark: bool = False, dragging: bool = False, **extras: str) -> None:
        """Bring the browser in line with these cards, sending only what differs."""
        plots, layout, content = {}, [], {}
        for card in self._steadied(cards, dragging):
            try:
                content[card.key] = _content(card)
                if isinstance(card, Chart):
                    plots[card.key] = LivePlot(card.plot, dark, before=self._plots.get(card.key))
            except Exception as error:
                card = Prose(card.key, failure(error), title=card.title, span=card.span)
                content[card.key] = _content(card)
            layout.append(_layout(card))
        self._plots = plots
        self._state |= {"cards": content, **extras}
        self._ledger.record(_entries(plots))
        parts = self._rearranged(layout) | {"snapshot": self._ledger.snapshot, "changes": self._ledger.changes}
        new_editions = self._new_editions(parts)
        self.param.update(**new_editions, content=json.dumps(self._state, ensure_ascii=False))

    def _steadied(self, cards: Sequence[Card], dragging: bool) -> list[Card]:
        stale = any("stale" in card.look.split() for card in cards)  # see waiting.out_of_date
        plots = self._ranges.steadied({x.key: x.plot for x in cards if isinstance(x, Chart)}, dragging, stale)
        return [replace(card, plot=plots[card.key]) if isinstance(card, Chart) else card for card in cards]

    def _new_editions(self, parts: dict[str, str]) -> dict[str, str]:
        changed = {name: text for name, text in parts.items() if text != self._parts[name]}
        self._parts |= changed
        for name in changed:
            self._editions[name] += 1
        return {name: f"[{self._editions[name]},{text}]" for name, text in changed.items()}

    def _rearranged(self, layout: list[dict[str, Any]]) -> dict[str, str]:
        """The parts `layout` and `blanks`, if they differ from those in the browser."""
        for spec in layout:
            if plot := self._plots.get(spec["key"]):
                spec["blank"] = blank(plot.structure)
        if layout == self._arranged:
            return {}
        self._arranged = layout
        # Charts of one kind share a blank, so it is sent once and they give its place in the list.
        blanks = list(dict.fromkeys(spec["blank"] for spec in layout if "blank" in spec))
        brief = [spec | {"blank": blanks.index(spec["blank"])} if "blank" in spec else spec for spec in layout]
        return {"layout": json.dumps(brief, ensure_ascii=False), "blanks": json.dumps(blanks)}

    def disconnect(self) -> None:
        self._handler = lambda *_: None

    def download(self, name: str, data: bytes) -> None:
        self._send_msg({"name": name, "data": base64.b64encode(data).decode()})

    def _handle_msg(self, data: Any) -> None:
        with pn.io.hold():
            self._state["handled"] = int(data["number"])
            try:
                if data["key"] != "tap":
                    self._handler(str(data["key"]), data["value"], data.get("dragging") is True)
                elif drawn := self._plots.get(data["value"][0]):
                    self._handler("tap", (drawn.spec, *data["value"][1:]), False)
            finally:
                self.content = json.dumps(self._state, ensure_ascii=False)


def _entries(plots: dict[str, LivePlot]) -> dict[tuple[str, ...], object]:
    return {
        (chart, model, name): value
        for chart, plot in plots.items()
        for model, values in plot.values.items()
        for name, value in values.items()
    }


def _layout(card: Card) -> dict[str, Any]:
    spec = {"key": card.key, "kind": type(card).__name__.lower(), "span": card.span, "look": card.look}
    if isinstance(card, Form):
        return spec | {"folded": card.folded, "controls": [{**vars(x), "default": None} for x in card.controls]}
    if isinstance(card, Prose) and len(card.html) > _LONG_HTML:
        return spec | {"html": card.html}
    if isinstance(card, Drawing):
        return spec | {"drawing": card.name}
    if isinstance(card, Chart):
        looks = [card.look]
        if card.plot.polar:
            looks.append("polar")
        if card.plot.click:
            looks.append("clickable")
        return spec | {"look": " ".join(looks)}
    return spec


def _content(card: Card) -> dict[str, Any]:
    content: dict[str, Any] = {"title": card.title}
    if isinstance(card, Form):
        content |= {"values": card.values, "hints": card.hints}
    elif isinstance(card, Scene):
        content["state"] = card.state
    elif isinstance(card, Drawing):
        content["drawn"] = {"state": card.state, "movable": card.movable}
    elif isinstance(card, Chart):
        content |= {"html": markup.key(card.plot, card.legend), "description": markup.description(card.plot)}
    elif isinstance(card, Table):
        content["html"] = markup.table(card)
    elif isinstance(card, Prose) and len(card.html) <= _LONG_HTML:
        content["html"] = card.html
    return content
