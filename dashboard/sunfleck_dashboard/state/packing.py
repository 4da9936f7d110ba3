"""Plain data squeezed into one value of a link: JSON, compressed with zlib, in URL-safe base 64."""

import base64
import json
import zlib
from typing import Any, TypeAlias

from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.state.saving import MOST_ENTRIES

#: Link parameters, in a form that can be a cache's key.
Entries: TypeAlias = tuple[tuple[str, Value], ...]
_LARGEST = 500_000
DAMAGED = "it is damaged or cut short"


def pack(data: object) -> str:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), default=str)
    return base64.urlsafe_b64encode(zlib.compress(text.encode(errors="replace"))).decode().rstrip("=")


def unpack(packed: object) -> Any:
    """What `pack` was given, or a ValueError."""
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(f"{packed}=="), _LARGEST)
        if inflater.eof:
            return json.loads(text)
    except (ValueError, zlib.error, RecursionError):
        raise ValueError(DAMAGED) from None
    raise ValueError(f"it holds more than {_LARGEST // 1000} kB" if inflater.unconsumed_tail else DAMAGED)


def as_entries(table: object) -> Entries:
    """An unpacked table of link parameters. Their names and values are checked when they are used."""
    if not isinstance(table, dict) or len(table) > MOST_ENTRIES:
        raise ValueError(DAMAGED)
    if not all(isinstance(value, Value | int) for value in table.values()):
        raise ValueError(DAMAGED)
    return tuple(table.items())
