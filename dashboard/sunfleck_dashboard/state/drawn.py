"""Which schemes Compare's curves draw. The choice is kept as text: some names with commas, ``none`` or ``usual``."""

from dataclasses import dataclass, replace

from sunfleck.basics.naming import choose
from sunfleck.schemes.registry import classes
from sunfleck_dashboard.controls import Choice, Control, Value
from sunfleck_dashboard.state.schemes import is_users, live_labels

#: Its name in links.
KEY = "compare.drawn"
#: Few enough to tell apart: the schemes of the best-known models, and the two with four streams.
_USUAL = ("exact", "sellers", "norman", "goudriaan", "four-stream", "matched")


def names(choice: object, usual: tuple[str, ...] = _USUAL) -> list[str]:
    """The schemes that a valid choice stands for. The usual ones include every user's, whenever it was registered."""
    if choice == "usual":
        return [name for name in live_labels() if name in usual or is_users(name)]
    return [name for name in live_labels() if name in str(choice).split(",")]


def _models(name: str) -> str:
    """Their names alone. A chip has no room for how each runs it, which the menus' help says."""
    return ", ".join(model.partition(" (")[0] for model in classes()[name].models)


@dataclass(frozen=True)
class _Chips(Control):
    def current(self) -> Control:
        chips = (Choice(name, label, note=_models(name)) for name, label in live_labels().items())
        return replace(Control(**vars(self)), choices=tuple(chips))

    def read(self, given: object) -> Value:
        listed = given if isinstance(given, list | tuple | set) else str(given).split(",")
        words = [word for x in listed if (word := str(x).strip())]
        if words in (["usual"], ["none"], []):
            return words[0] if words else "none"
        chosen = {choose("scheme", word, live_labels()) for word in words}
        return ",".join(name for name in live_labels() if name in chosen)


_HELP = "The schemes to draw. Under each are the models that run it, some as an option or with variations."
CONTROL: Control = _Chips("toggles", "drawn", "Draw", _HELP, "usual")
