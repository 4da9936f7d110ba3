"""One process that serves the dashboard, alone or as one of a classroom's several."""

import asyncio
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress

import panel as pn
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream

from sunfleck_dashboard.internals import bokeh_applications
from sunfleck_dashboard.visits import prepare_server, visit

_PATHS = ("/", "/dashboard", "/dashboard/")


def _start(origins: Sequence[str]) -> HTTPServer:
    """A running server that does not listen yet. `pn.serve` would insist on a port of its own."""
    prepare_server()
    applications = bokeh_applications({"/": visit, "/dashboard": visit}, title="Sunfleck")
    bokeh = BokehTornado(applications, extra_websocket_origins=origins)
    http = HTTPServer(bokeh)
    BaseServer(IOLoop.current(), bokeh, http).start()
    return http


async def serve_alone(listeners: Sequence[socket.socket], origins: Sequence[str], ready: Callable[[], None]) -> None:
    """Serve whoever connects, until interrupted."""
    _start(origins).add_sockets(listeners)
    ready()
    await asyncio.Event().wait()


async def serve_handed(channel: socket.socket, origins: Sequence[str]) -> None:
    """Serve the connections that `dispatch.py` hands over, until it ends. It expects a byte first, and one for each."""
    http = _start(origins)
    await _share_empty_pages(http)
    ended = asyncio.Event()

    def take() -> None:
        with suppress(ConnectionError):
            message, descriptors, *_ = socket.recv_fds(channel, 1, 1)
            if message:
                channel.send(b".")
                for descriptor in descriptors:
                    _adopt(http, socket.socket(fileno=descriptor))
                return
        ended.set()

    asyncio.get_running_loop().add_reader(channel, take)
    channel.send(b".")
    await ended.wait()


def _adopt(http: HTTPServer, connection: socket.socket) -> None:
    try:
        connection.set_inheritable(False)
        address = connection.getpeername()
    except OSError:  # the visitor has already left
        connection.close()
    else:
        http.handle_stream(IOStream(connection), address)


async def _share_empty_pages(http: HTTPServer) -> None:
    """Build a visitor's app only when their websocket arrives, which may be in another process than their page's.

    Panel then gives everyone the first visitor's page, which holds no state, with a token of their own. We are that
    first visitor, since Panel keeps that session for good.
    """
    pn.config.reuse_sessions = True
    pn.config.session_key_func = lambda request: request.path
    for path in _PATHS:
        ours, theirs = socket.socketpair()
        http.handle_stream(IOStream(theirs), ("127.0.0.1", 0))
        stream = IOStream(ours)
        await stream.write(f"GET {path} HTTP/1.0\r\n\r\n".encode())
        await stream.read_until_close()
