"""A classroom on all cores: this process accepts each connection, and hands it to one of several that serve.

If they all listened themselves, the first to wake would take most of a class that arrives together. They are started
afresh and not forked, because a fork is unsafe on macOS, and anywhere once a library has started threads.
"""

import asyncio
import json
import os
import re
import socket
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from tornado.ioloop import IOLoop
from tornado.netutil import add_accept_handler

_MOST_PROCESSES = 8  # each takes about 250 MB, and is enough for some fifty students
_WEBSOCKET = re.compile(rb"GET (/dashboard)?/ws\b")
_LONGEST_SILENCE = 60  # seconds; browsers open connections that they may never use
#: Windows cannot pass a connection from one process to another in this way.
CAN_HAND_OVER = hasattr(socket, "send_fds")


def process_count() -> int:
    """How many processes should serve a classroom."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_PROCESSES) if CAN_HAND_OVER else 1


class CannotServeError(Exception):
    """The processes that serve have failed."""


class _Member:
    """Our end of one serving process."""

    def __init__(self, **settings: object) -> None:
        self._channel, theirs = socket.socketpair()
        self._channel.setblocking(False)
        with theirs:
            argument = json.dumps({"channel": theirs.fileno(), **settings})
            command = [sys.executable, "-P", "-m", "sunfleck_dashboard.serving.member", argument]
            # In a session of its own it does not get Ctrl-C, which is ours to handle.
            self._process = subprocess.Popen(command, pass_fds=[theirs.fileno()], start_new_session=True)
        #: Handed over but not yet taken. macOS can break a connection that we close before then.
        self.on_their_way = deque[socket.socket]()
        self.websockets = 0

    async def answers(self) -> bool:
        """Wait for its next byte, which says that it is ready or has taken a connection. False if it has ended."""
        try:
            return bool(await asyncio.get_running_loop().sock_recv(self._channel, 1))
        except ConnectionError:
            return False

    def hand(self, connection: socket.socket) -> None:
        socket.send_fds(self._channel, [b"."], [connection.fileno()])
        self.on_their_way.append(connection)

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()
        while self.on_their_way:
            self.on_their_way.pop().close()


class _Dispatcher:
    def __init__(self, members: Sequence[_Member]) -> None:
        self._members = list(members)

    async def follow(self, member: _Member) -> None:
        """Until this process ends, as it may if it is killed for want of memory."""
        while await member.answers():
            member.on_their_way.popleft().close()
        self._members.remove(member)
        member.stop()
        print("sunfleck-dashboard: a serving process ended. Its students must reload the page.", file=sys.stderr)

    def accept(self, connection: socket.socket, _: object) -> None:
        IOLoop.current().spawn_callback(self._route, connection)

    async def _route(self, connection: socket.socket) -> None:
        with suppress(OSError):
            request = await asyncio.wait_for(_peek(connection), _LONGEST_SILENCE)
            while request and self._members:
                with suppress(BlockingIOError):
                    self._choose(request).hand(connection)
                    return
                await asyncio.sleep(0.05)  # that process has hundreds waiting
        connection.close()

    def _choose(self, request: bytes) -> _Member:
        """A websocket is a student who stays, so those are dealt out evenly. Anything else is soon done with."""
        if not _WEBSOCKET.match(request):
            self._members.append(self._members.pop(0))  # idle ones take turns
            return min(self._members, key=lambda member: len(member.on_their_way))
        member = min(self._members, key=lambda member: member.websockets)
        member.websockets += 1
        return member


async def _peek(connection: socket.socket) -> bytes:
    """The start of a request, which is left for the serving process to read."""
    loop, readable = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(connection, readable.set)
    try:
        await readable.wait()
    finally:
        loop.remove_reader(connection)
    return connection.recv(32, socket.MSG_PEEK)


async def serve_together(
    listeners: Sequence[socket.socket], count: int, ready: Callable[[], None], **settings: object
) -> None:
    """Serve with `count` processes, until interrupted. `settings` are for `member.main`."""
    members = [_Member(**settings) for _ in range(count)]
    try:
        for member in members:
            if not await member.answers():
                raise CannotServeError("a serving process could not start")
        dispatcher = _Dispatcher(members)
        for listener in listeners:
            add_accept_handler(listener, dispatcher.accept)
        ready()
        await asyncio.gather(*map(dispatcher.follow, members))
        raise CannotServeError("every serving process has ended")
    finally:
        for member in members:
            member.stop()
