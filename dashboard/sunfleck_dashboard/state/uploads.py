"""Files that arrive from the browser in pieces. They stay in memory, and their names are only ever shown."""

import base64
from collections.abc import Mapping
from typing import Any, NamedTuple

LARGEST_UPLOAD = 50_000_000


class Upload(NamedTuple):
    name: str
    data: bytes


class Inbox:
    def __init__(self) -> None:
        self._data = bytearray()

    def receive(self, piece: Mapping[str, Any], limit: float) -> Upload | None:
        """The file, once its last piece is in."""
        name, size = str(piece["name"])[:120] or "the file", int(piece["size"])
        if size > limit:
            raise ValueError(f"{name} has {size / 1e6:.3g} MB, but the limit here is {limit / 1e6:g} MB")
        if not size:
            raise ValueError(f"{name} is empty")
        if not piece["start"]:
            self._data = bytearray()
        self._data += base64.b64decode(piece["data"])
        if len(self._data) < size:
            return None
        data, self._data = bytes(self._data[:size]), bytearray()
        return Upload(name, data)
