"""The `sunfleck-dashboard` command."""

import argparse
import asyncio
import errno
import signal
import socket
import sys
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import psutil
from tornado.netutil import bind_sockets

from sunfleck_dashboard.serving import dispatch
from sunfleck_dashboard.serving.plugins import load_plugins

_BACKLOG = 1024  # connections that may wait to be accepted; each browser opens several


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


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="sunfleck-dashboard", description="Start the Sunfleck dashboard.")
    parser.add_argument("--port", type=int, default=5006, help="the port to listen on (default: 5006)")
    parser.add_argument(
        "--classroom", action="store_true", help="let anyone on the local network open it, and use all cores"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--plugin", action="append", default=[], metavar="FILE", help="a Python file that registers your own schemes"
    )
    options = parser.parse_args(arguments)
    if not 1 <= options.port <= 65535:
        parser.error(f"the port is {options.port}, but must be from 1 to 65535")
    return options


def _announce(options: argparse.Namespace, origins: list[str], processes: int) -> None:
    print(f"Sunfleck is at http://localhost:{options.port}/ (Ctrl-C stops it)")
    if options.classroom:
        links = [f"http://{origin}/" for origin in origins[2:]]
        print(f"Students open: {' or '.join(links)}" if links else "No network was found for students to join.")
        if processes > 1:
            print(f"{processes} processes share the class.")
        elif not dispatch.CAN_HAND_OVER:
            print("One process serves the class, since this system cannot share it among several.")
    sys.stdout.flush()
    if not options.no_browser:
        webbrowser.open(f"http://localhost:{options.port}/")


def _serve(options: argparse.Namespace, listeners: list[socket.socket], origins: list[str]) -> None:
    processes = dispatch.process_count() if options.classroom else 1
    ready = partial(_announce, options, origins, processes)
    if processes > 1:
        asyncio.run(dispatch.serve_together(listeners, processes, ready, origins=origins, plugins=options.plugin))
    else:
        from sunfleck_dashboard.serving.server import serve_alone  # only now, because Panel is slow to load

        asyncio.run(serve_alone(listeners, origins, ready))


def _fail(reason: str) -> int:
    print(f"sunfleck-dashboard: {reason}.", file=sys.stderr)
    return 1


def main(arguments: Sequence[str] | None = None, *, _address: str = "") -> int:
    """Serve the dashboard until Ctrl-C. With `_address`, tests keep even a classroom on loopback."""
    options = _options(arguments)
    try:
        load_plugins(options.plugin)
    except ValueError as error:
        return _fail(str(error))
    address, origins = listening(options.classroom, options.port)
    try:
        listeners = bind_sockets(options.port, _address or address, backlog=_BACKLOG)
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        return _fail(f"cannot listen on port {options.port}: {cause}. Try another --port")

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as Ctrl-C does
    try:
        with suppress(KeyboardInterrupt):
            _serve(options, listeners, origins)
    except dispatch.CannotServeError as error:
        return _fail(str(error))
    return 0
