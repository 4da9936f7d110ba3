"""The schemes on offer. A user can register one at any time, so nothing here is worked out in advance."""

from dataclasses import dataclass, replace

from sunfleck.schemes import Scheme
from sunfleck.schemes.registry import BUILT_IN, classes
from sunfleck_dashboard.controls import Control, Value, choices


def users_schemes() -> tuple[type[Scheme], ...]:
    """The classes, and not their names: a notebook's cell that is run again registers a new one by the old name."""
    return tuple(scheme for scheme in classes().values() if scheme not in BUILT_IN)


def is_users(name: str) -> bool:
    return all(name != scheme.name for scheme in BUILT_IN)


def can(name: str, ability: str) -> bool:
    return ability in classes()[name].abilities


def label(name: str) -> str:
    """What a scheme is called on the pages. A user's has its name added if another has the same label."""
    schemes = classes()
    own = schemes[name].label
    if is_users(name) and [scheme.label for scheme in schemes.values()].count(own) > 1:
        return f"{own} ({name})"
    return own


def live_labels() -> dict[str, str]:
    """The schemes that are fast enough for a slider, by name."""
    return {name: label(name) for name, scheme in classes().items() if scheme.live}


@dataclass(frozen=True)
class _SchemeMenu(Control):
    def current(self) -> Control:
        return replace(Control(**vars(self)), choices=choices(live_labels()))

    def read(self, given: object) -> Value:
        return self.current().read(given)


def scheme_menu(key: str, label: str, help: str, default: str) -> Control:
    return _SchemeMenu("select", key, label, help, default)
