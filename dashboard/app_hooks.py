"""`panel serve dashboard` runs this once, as it starts."""

from sunfleck_dashboard.visits import prepare_server


def on_server_loaded(_: object) -> None:
    prepare_server()
