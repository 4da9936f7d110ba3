"""The schemes on offer. A user can register one at any time, so nothing here is worked out in advance."""

from dataclasses import dataclass, replace

from sunfleck.schemes import Scheme
from sunfleck.schemes.registry import BUILT_IN, classes
from sunfleck_dashboard.controls import Choice, Control, Value

_LONGEST_CHOICE = 23  # characters
_EXACT, _IN_MODELS, _IN_PAPERS, _OURS, _USERS = _GROUPS = (
    "",
    "In land and crop models",
    "From the papers",
    "Sunfleck’s own",
    "Your own",
)


def users_schemes() -> tuple[type[Scheme], ...]:
    """The classes, and not their names: a notebook's cell that is run again registers a new one by the old name."""
    return tuple(scheme for scheme in classes().values() if scheme not in BUILT_IN)


def is_users(name: str) -> bool:
    """By its class, since a user's scheme may have taken a built-in one's name."""
    return classes().get(name) not in BUILT_IN


def can(name: str, ability: str) -> bool:
    return ability in classes()[name].abilities


def label(name: str) -> str:
    """What a scheme is called on the pages. A user's has its name added if another has the same label."""
    schemes = classes()
    own = schemes[name].label
    if is_users(name) and [scheme.label for scheme in schemes.values()].count(own) > 1:
        return f"{own} ({name})"
    return own


def _group(scheme: type[Scheme]) -> str:
    if scheme not in BUILT_IN:
        return _USERS
    return {"exact": _EXACT, "matched": _OURS}.get(scheme.name, _IN_MODELS if scheme.models else _IN_PAPERS)


def _live() -> list[type[Scheme]]:
    return sorted((x for x in classes().values() if x.live), key=lambda x: _GROUPS.index(_group(x)))


def live_labels() -> dict[str, str]:
    """The schemes that are fast enough for a slider, by name, in the order of the menus."""
    return {scheme.name: label(scheme.name) for scheme in _live()}


def weighed(chosen: str, every: bool) -> list[str]:
    """Those to set side by side at each move: all, or else `exact`, the models', the user's and the chosen one."""
    return [x.name for x in _live() if every or x.name == chosen or _group(x) in (_EXACT, _IN_MODELS, _USERS)]


def run_by(name: str) -> str:
    """A sentence on the models that run a scheme, or nothing if it names none."""
    models = classes()[name].models
    return f"Runs in {', '.join(models)}." if models else ""


def _choice(scheme: type[Scheme]) -> Choice:
    """With as many of its models as a closed menu has room for. A label that ends in brackets has named its own."""
    text, models = label(scheme.name), [model.partition(" (")[0] for model in scheme.models]
    if models and not text.endswith(")"):
        whole = f"{text} ({', '.join(models)})"
        text = whole if len(whole) <= _LONGEST_CHOICE or len(models) == 1 else f"{text} ({models[0]}…)"
    return Choice(scheme.name, text, _group(scheme))


@dataclass(frozen=True)
class _SchemeMenu(Control):
    def current(self) -> Control:
        live = _live()
        runs = [f"{label(x.name).partition(' (')[0]} runs in {', '.join(x.models)}." for x in live if x.models]
        return replace(Control(**vars(self)), choices=tuple(map(_choice, live)), help=" ".join([self.help, *runs]))

    def read(self, given: object) -> Value:
        return self.current().read(given)


def scheme_menu(key: str, label: str, help: str, default: str) -> Control:
    return _SchemeMenu("select", key, label, help, default, look="schemes")
