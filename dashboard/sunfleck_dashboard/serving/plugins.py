"""Users' files of schemes, from `--plugin`."""

from collections.abc import Sequence


def load_plugins(paths: Sequence[str]) -> None:
    """Call it before the pages are imported, since they make their menus of schemes then."""
    if not paths:
        return
    from sunfleck.schemes.registry import load_plugin  # a process that only hands over needs no engine otherwise

    for path in paths:
        load_plugin(path)
