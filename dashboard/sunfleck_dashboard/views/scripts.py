"""The JavaScript modules in `assets/scripts`, made ready to travel inside a Panel component.

A notebook has no server to fetch modules from, so an import map holds each one in a `data:` address.
"""

import base64
import hashlib
import re

from sunfleck_dashboard.resources import ASSETS, asset

_SOURCES = {path.name: asset(f"scripts/{path.name}") for path in sorted((ASSETS / "scripts").glob("*.js"))}
# A browser never forgets an entry of an import map, and a notebook's page can outlive an upgrade of Sunfleck.
_FOLDER = "sunfleck-" + hashlib.sha256("".join(_SOURCES.values()).encode()).hexdigest()[:8]


def _address(source: str) -> str:
    # Nothing can be relative to a `data:` address, so imports of "./name.js" go through the map as well.
    mapped = re.sub(r'\bfrom "\./', f'from "{_FOLDER}/', source)
    return "data:text/javascript;base64," + base64.b64encode(mapped.encode()).decode()


IMPORTS = {f"{_FOLDER}/{name}": _address(source) for name, source in _SOURCES.items()}
ENTRY = f'export {{ render }} from "{_FOLDER}/surface.js"'
