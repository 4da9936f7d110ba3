"""The `sunfleck-dashboard` command."""

import argparse
import errno
import socket
import sys
import webbrowser
from collections.abc import Sequence
from contextlib import suppress

import psutil


def local_addresses() -> list[str]:
    """This machine's IPv4 addresses on networks that are up. Nothing is sent to find them."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        x.address
        for name, entries in psutil.net_if_addrs().items()
        if name in up
        for x in entries
        if x.family == socket.AF_INET
    ]
    return [address for address in found if not address.startswith("127.")]


def listening(classroom: bool, port: int) -> tuple[str, list[str]]:
    """The address to listen on, and the only origins whose pages may connect."""
    hosts = ["localhost", "127.0.0.1", *(local_addresses() if classroom else [])]
    return "0.0.0.0" if classroom else "127.0.0.1", [f"{host}:{port}" for host in hosts]


def main(arguments: Sequence[str] | None = None) -> int:
    """Serve the dashboard until Ctrl-C."""
    parser = argparse.ArgumentParser(prog="sunfleck-dashboard", description="Start the Sunfleck dashboard.")
    parser.add_argument("--port", type=int, default=5006, help="the port to listen on (default: 5006)")
    parser.add_argument("--classroom", action="store_true", help="let anyone on the local network open it")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    options = parser.parse_args(arguments)
    if not 1 <= options.port <= 65535:
        parser.error(f"the port is {options.port}, but must be from 1 to 65535")

    import panel as pn  # after the arguments, so that --help is quick

    from sunfleck_dashboard.visits import visit

    address, origins = listening(options.classroom, options.port)
    try:
        server = pn.serve(
            {"/": visit, "/dashboard": visit},
            port=options.port,
            address=address,
            websocket_origin=origins,
            title="Sunfleck",
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        print(
            f"sunfleck-dashboard: cannot listen on port {options.port}: {cause}. Try another --port.", file=sys.stderr
        )
        return 1

    print(f"Sunfleck is at http://localhost:{options.port}/ (Ctrl-C stops it)")
    if options.classroom:
        links = [f"http://{origin}/" for origin in origins[2:]]
        print(f"Students open: {' or '.join(links)}" if links else "No network was found for students to join.")
    sys.stdout.flush()
    server.start()
    if not options.no_browser:
        webbrowser.open(f"http://localhost:{options.port}/")
    with suppress(KeyboardInterrupt):
        server.io_loop.start()
    return 0
