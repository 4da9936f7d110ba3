"""What a server does for each visitor who arrives."""

import gc
from functools import cache

import panel as pn
from bokeh.models import CustomJS
from bokeh.settings import settings
from threadpoolctl import threadpool_limits

from sunfleck_dashboard.app import App
from sunfleck_dashboard.internals import allow_own_loopback_pages, use_own_stylesheets
from sunfleck_dashboard.pages import PAGES


@cache
def prepare_server() -> None:
    """Do once what the first visitors would otherwise wait for."""
    allow_own_loopback_pages()
    # Matrices this small gain nothing from threads, which would spin and starve other visitors.
    threadpool_limits(1)
    # Bokeh would look for near misses of every property that Panel probes for, on every update.
    settings.perform_error_diagnostics = False
    for page in PAGES:  # loads what each imports, and fills the caches of its starting canopy and blank plots
        App({"page": page}).embedded()
    # Panel collects garbage whenever a visitor leaves. All that is loaded by now need not be searched each time.
    gc.collect()
    gc.freeze()


def visit() -> pn.Template:
    """The dashboard for the visitor who is arriving, set up as their link asks."""
    prepare_server()
    pn.extension()  # naming none keeps their scripts off the page
    query = {key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()}
    document = pn.state.curdoc
    app = App({key: value for key, value in query.items() if not key.startswith(("bokeh-", "utm_"))}, document)
    if document:
        use_own_stylesheets(document)
        document.on_session_destroyed(app.close)
        for event, hidden in (("connection_lost", "false"), ("client_reconnected", "true")):
            document.js_on_event(event, CustomJS(code=f"document.getElementById('offline').hidden = {hidden}"))
    page = app.page()
    page.add_variable("trailing_slash", (pn.state.app_url or "").endswith("/dashboard/"))
    return page
