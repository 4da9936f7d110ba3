"""A visitor without a browser: it speaks Bokeh's websocket protocol, so that a hundred fit on a small machine."""

import asyncio
import base64
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

from tornado.httpclient import HTTPRequest
from tornado.simple_httpclient import SimpleAsyncHTTPClient
from tornado.websocket import websocket_connect


def run(coroutine):
    """`asyncio.run` in a thread of its own, since Playwright may hold this thread's event loop."""
    with ThreadPoolExecutor() as thread:
        return thread.submit(asyncio.run, coroutine).result()


def _typed(value):
    return (
        {"type": "map", "entries": [[key, _typed(x)] for key, x in value.items()]} if isinstance(value, dict) else value
    )


def _surfaces(node):
    """Each surface's id and its data."""
    if isinstance(node, dict):
        data = node.get("attributes", {}).get("data", {})
        if isinstance(data, dict) and "region" in data.get("attributes", {}):
            yield node["id"], data
        yield from _surfaces(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from _surfaces(child)


class Client:
    async def open(self, url, query="", **headers):
        await self.connect(url, query, **headers)
        return await self.ready()

    async def connect(self, url, query="", **headers):
        """Fetch the page and its document, as a browser does before it draws them."""
        http = SimpleAsyncHTTPClient(force_instance=True)  # a shared one would let only ten arrive at a time
        page = await http.fetch(f"{url}?{query}", request_timeout=120)
        http.close()
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        headers = {"Origin": "/".join(url.split("/")[:3])} | headers
        request = HTTPRequest(f"{url.replace('http', 'ws', 1).rstrip('/')}/ws", headers=headers, connect_timeout=120)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)  # as browsers do
        self._number, self.content = 0, {}
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        surfaces = list(_surfaces(await self._receive()))
        self._ids = {data["attributes"]["region"]: (model, data["id"]) for model, data in surfaces}
        self.content = {x["attributes"]["region"]: json.loads(x["attributes"]["content"]) for _, x in surfaces}

    async def ready(self):
        await self._event("document_ready", {})
        return self

    def close(self):
        self._socket.close()

    async def _send(self, kind, content):
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _event(self, name, values, model=None):
        typed = _typed(values)
        typed["entries"] += [["model", {"id": model}]] if model else []
        event = {
            "kind": "MessageSent",
            "msg_type": "bokeh_event",
            "msg_data": {"type": "event", "name": name, "values": typed},
        }
        await self._send("PATCH-DOC", {"events": [event]})

    async def _receive(self):
        header, _, content = [json.loads(await asyncio.wait_for(self._socket.read_message(), 120)) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._socket.read_message()
        assert header["msgtype"] != "ERROR", content
        for event in content.get("events", []):
            for region, (_, data) in self._ids.items():
                if event.get("attr") == "content" and event["model"]["id"] == data:
                    self.content[region] = json.loads(event["new"])
        return content

    async def until(self, condition):
        while not condition(self.content):
            await self._receive()

    async def set(self, key, value=True):
        """Work a control, and return the seconds until the answer."""
        start, self._number = time.perf_counter(), self._number + 1
        await self._event(
            "data_event", {"data": {"key": key, "value": value, "number": self._number}}, self._ids["sidebar"][0]
        )
        await self.until(lambda content: content.get("sidebar", {}).get("handled") == self._number)
        return time.perf_counter() - start

    async def upload(self, key, data, piece=750_000):
        for start in range(0, len(data), piece):
            part = base64.b64encode(data[start : start + piece]).decode()
            await self.set(key, {"name": "large.csv", "size": len(data), "start": start, "data": part})
