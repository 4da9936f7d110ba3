"""What each of a classroom's processes runs. Its argument is JSON, from `dispatch.py`."""

import asyncio
import json
import socket
import sys

from sunfleck_dashboard.serving.plugins import load_plugins
from sunfleck_dashboard.serving.server import serve_handed


def main(channel: int, origins: list[str], plugins: list[str]) -> None:
    load_plugins(plugins)
    asyncio.run(serve_handed(socket.socket(fileno=channel), origins))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
