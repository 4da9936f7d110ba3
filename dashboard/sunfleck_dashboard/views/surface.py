"""The one Panel component: it lays cards out in the browser, and passes back what the visitor does.

Its controls are native inputs and not Panel widgets. A whole form then costs a new visitor one model and
not one a control, and the browser can wait for each answer before it sends the next value of a drag.
"""

import base64
import json
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.core.properties import Instance, List
from bokeh.model import Model
from panel.custom import JSComponent
from panel.io.datamodel import PARAM_MAPPING

from sunfleck_dashboard.cards import Card, Chart, Form, Prose, Scene, Table
from sunfleck_dashboard.charts.live import LivePlot, structure
from sunfleck_dashboard.resources import asset
from sunfleck_dashboard.views import markup
from sunfleck_dashboard.words import failure

Handler = Callable[[str, Any], None]


class _Models(param.Parameter):  # type: ignore[type-arg]
    """Bokeh models that travel with the component but are not Panel's children.

    The browser then makes each plot a layout root of its own, so that one plot never lays out the others.
    """


PARAM_MAPPING[_Models] = lambda _, options: List(Instance(Model), **options)


class Surface(JSComponent):
    _esm = "\n".join(asset(f"scripts/{name}.js") for name in ("controls", "scene", "surface"))
    _stylesheets: ClassVar[list[Any]] = [asset("surface.css")]

    region = param.String()
    #: JSON. The layout changes rarely, and the content with every move of a slider.
    layout = param.String("[]")
    content = param.String('{"handled": 0}')
    figures = _Models([])

    def __init__(self, region: str, handler: Handler) -> None:
        super().__init__(region=region, margin=0, sizing_mode="stretch_width")  # type: ignore[no-untyped-call]
        self._handler = handler
        self._plots: dict[str, LivePlot] = {}
        self._state: dict[str, Any] = {"handled": 0}

    def present(self, cards: Sequence[Card], dark: bool = False, **extras: str) -> None:
        """Bring the browser in line with these cards, sending only what differs."""
        plots, layout, content = {}, [], {}
        for card in cards:
            try:
                if isinstance(card, Chart):
                    plots[card.key] = self._drawn(card, dark)
                content[card.key] = _content(card)
            except Exception as error:
                card = Prose(card.key, failure(error), title=card.title, span=card.span)
                content[card.key] = _content(card)
            layout.append(_layout(card))
        self._plots = plots
        self._state |= {"cards": content, **extras}
        # The browser draws when the content arrives, so that goes last.
        self.layout = json.dumps(layout, ensure_ascii=False)
        if (models := [plot.model for plot in plots.values()]) != self.figures:
            self.figures = models
        self.content = json.dumps(self._state, ensure_ascii=False)

    def _drawn(self, card: Chart, dark: bool) -> LivePlot:
        if (old := self._plots.get(card.key)) and old.structure == (structure(card.plot), dark):
            old.update(card.plot)
            return old
        return LivePlot(card.key, card.plot, dark)

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str, *_: Any, **__: Any) -> None:
        """Panel 1.9 searches every plot for nested data models on each update, a third of its cost. There are none."""
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)

    def disconnect(self) -> None:
        self._handler = lambda *_: None

    def download(self, name: str, data: bytes) -> None:
        self._send_msg({"name": name, "data": base64.b64encode(data).decode()})

    def _handle_msg(self, data: Any) -> None:
        with pn.io.hold():
            self._state["handled"] = int(data["number"])
            try:
                if data["key"] != "tap":
                    self._handler(str(data["key"]), data["value"])
                elif drawn := self._plots.get(data["value"][0]):
                    self._handler("tap", (drawn.spec, *data["value"][1:]))
            finally:
                self.content = json.dumps(self._state, ensure_ascii=False)


def _layout(card: Card) -> dict[str, Any]:
    spec = {"key": card.key, "kind": type(card).__name__.lower(), "span": card.span, "look": card.look}
    if isinstance(card, Form):
        return spec | {"folded": card.folded, "controls": [{**vars(x), "default": None} for x in card.controls]}
    if isinstance(card, Chart):
        return spec | {"look": card.look + " polar" * card.plot.polar + " clickable" * bool(card.plot.click)}
    return spec


def _content(card: Card) -> dict[str, Any]:
    content: dict[str, Any] = {"title": card.title}
    if isinstance(card, Form):
        content |= {"values": card.values, "hints": card.hints}
    elif isinstance(card, Scene):
        content["state"] = card.state
    elif isinstance(card, Chart):
        content["html"] = markup.key(card.plot, card.legend)
    elif isinstance(card, Table):
        content["html"] = markup.table(card)
    elif isinstance(card, Prose):
        content["html"] = card.html
    return content
