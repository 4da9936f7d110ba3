"""Users' files of schemes, from `--plugin`."""

from collections.abc import Sequence


def load_plugins(paths: Sequence[str]) -> None:
    """Register the schemes in these files, or raise a ValueError that says why not."""
    if not paths:
        return
    from sunfleck.schemes.registry import load_plugin  # a process that only hands over needs no engine otherwise

    for path in paths:
        load_plugin(path)
