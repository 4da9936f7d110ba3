"""The dashboard, with a way to ask how many visitors' objects are still alive."""

import gc

import panel as pn

from sunfleck_dashboard.app import App
from sunfleck_dashboard.visits import visit

if "count" in pn.state.session_args:
    gc.collect()
    pn.pane.Str("").servable(title=f"alive={sum(type(x) is App for x in gc.get_objects())}")
else:
    visit().servable()
