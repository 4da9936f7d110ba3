"""What Sunfleck needs of Panel and Bokeh, by name. See docs/browser.md if one of these fails after an upgrade."""

import asyncio
import inspect
from importlib import import_module
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io import document

from sunfleck_dashboard.app import App
from tests.clients import run

NEEDED = {
    "bokeh.server.views.ws:WSHandler.check_origin": ["origin"],
    "panel.io.application:build_applications": ["title", "location"],
    "panel.io.state:set_curdoc": ["doc"],
    "panel:Row._get_model": ["doc"],
    "param.parameterized:Parameters": ["self"],
    "panel.custom:JSComponent._send_msg": ["data"],
    "panel.custom:JSComponent._handle_msg": ["data"],
}


@pytest.mark.parametrize(("name", "parameters"), NEEDED.items(), ids=NEEDED)
def test_an_internal_is_still_there(name, parameters):
    module, path = name.split(":")
    found = import_module(module)
    for part in path.split("."):
        assert hasattr(found, part), f"{name} has gone"
        found = getattr(found, part)
    assert set(parameters) <= set(inspect.signature(found).parameters), f"{name} takes other arguments now"


def test_panels_websockets_ask_bokehs_handler_about_origins():
    from bokeh.server.views.ws import WSHandler
    from panel.io.server import WSHandler as PanelsHandler

    assert PanelsHandler.check_origin is WSHandler.check_origin, "allow_own_loopback_pages no longer has any effect"


@pytest.mark.skipif(not hasattr(document, "_WRITE_MSGS"), reason="this Panel has another queue")
def test_an_answer_that_is_queued_as_a_download_ends_is_sent(monkeypatch):
    class Connection:
        _socket, protocol = object(), SimpleNamespace(create=lambda _kind, events: events)

    async def answer_after_download():
        def write(_connection, msg):
            sent.extend(msg)
            return [written]

        sent, written, doc, connections = [], asyncio.Future(), Document(), [Connection()]
        monkeypatch.setitem(document.extra_socket_handlers, object, write)
        document.schedule_write_events(doc, connections, ["download"])
        await asyncio.sleep(0)
        written.set_result(None)
        document.schedule_write_events(doc, connections, ["answer"])
        await asyncio.sleep(0.01)
        return sent

    App({})
    assert run(answer_after_download()) == ["download", "answer"]
