"""Schemes' notes as a page shows them. Each layer of each scheme may have one, and they would crowd out the charts."""

import re
from collections.abc import Iterable

from sunfleck.files.account import joined

_CLAMP = re.compile(r"(.+) clamps the Ross index χL from (\S+) (to .+)")
_HYPHEN = re.compile(r"(?<= )-(?=\d)")


def gathered(notes: Iterable[str]) -> list[str]:
    """The notes in their order, with those on one clamp made into one."""
    # By the note itself, or by its ending: the values of χL that each scheme clamps.
    found: dict[str, dict[str, list[str]]] = {}
    for note in dict.fromkeys(notes):
        if clamp := _CLAMP.fullmatch(note):
            scheme, chi, ending = clamp.groups()
            found.setdefault(ending, {}).setdefault(scheme, []).append(chi)
        else:
            found[note] = {}
    return [note for text, clamps in found.items() for note in _clamp_notes(clamps, text) or [text]]


def _clamp_notes(clamps: dict[str, list[str]], ending: str) -> list[str]:
    schemes: dict[str, list[str]] = {}
    for scheme, values in clamps.items():
        schemes.setdefault(joined(values), []).append(scheme)
    return [
        _HYPHEN.sub("−", f"{joined(names)} clamp{'s' * (len(names) == 1)} the Ross index χL from {values} {ending}")
        for values, names in schemes.items()
    ]
