"""What Sunfleck needs of Panel and Bokeh, by name. See docs/browser.md if one of these fails after an upgrade."""

import inspect
from importlib import import_module

import pytest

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
