"""One visitor's state. Views watch it; nothing in it is shared with another visitor."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import param

from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.state.scenario import MOST_LAYERS, Scenario
from sunfleck_dashboard.state.settings import SETTINGS

if TYPE_CHECKING:
    from sunfleck_dashboard.state.lessons import Lesson

_LAYER = Control("number", "layer", "Layer", high=MOST_LAYERS)


@dataclass(frozen=True)
class Job:
    """Slow work that is under way, or has failed."""

    done: int
    total: int
    error: str = ""
    #: What it is doing, if it belongs to no page.
    errand: str = ""


@dataclass(frozen=True, eq=False)
class Finished:
    """A job's result, with the `inputs` it was started for, so that a page can tell when it is out of date."""

    inputs: object
    value: Any


class Store(param.Parameterized):
    """Values are replaced and never changed in place, so that watchers always hear of it."""

    scenario: Scenario = param.Parameter(Scenario())  # type: ignore[assignment]
    pinned: Scenario | None = param.Parameter(None)  # type: ignore[assignment]
    #: The layer that the leaf controls act on, from 1, or 0 for all.
    layer: int = param.Integer(0)  # type: ignore[assignment]
    preset: str = param.String("clm5/BDT temperate")  # type: ignore[assignment]
    page: str = param.String("explore")  # type: ignore[assignment]
    #: The pages' own options that have been changed, as "page.option".
    options: Mapping[str, Value] = param.Dict({})  # type: ignore[assignment]
    jobs: Mapping[str, Job] = param.Dict({})  # type: ignore[assignment]
    results: Mapping[str, Finished] = param.Dict({})  # type: ignore[assignment]
    #: Counts the slow answers that have come in, so that the views hear of each.
    arrivals: int = param.Integer(0)  # type: ignore[assignment]
    lesson: "Lesson | None" = param.Parameter(None)  # type: ignore[assignment]
    step: int = param.Integer(0)  # type: ignore[assignment]
    prediction: str = param.String("")  # type: ignore[assignment]
    revealed: bool = param.Boolean(False)  # type: ignore[assignment]
    #: What is unfolded under the answer: "equations", "python" or nothing.
    aside: str = param.String("")  # type: ignore[assignment]
    notices: tuple[str, ...] = param.Parameter(())  # type: ignore[assignment]
    dark: bool = param.Boolean(False)  # type: ignore[assignment]

    @property
    def chosen_layer(self) -> int:
        """`layer`, or 0 if the canopy has no such layer or only one."""
        count = len(self.scenario.layers)
        return self.layer if count > 1 and self.layer <= count else 0

    def choose_layer(self, given: object) -> None:
        self.layer = int(_LAYER.read(given))

    def get(self, key: str) -> Value:
        return SETTINGS[key].get(self.scenario, self.chosen_layer)

    def set(self, key: str, given: object) -> None:
        """Change one setting, or raise a ValueError and change nothing."""
        setting = SETTINGS[key]
        value = setting.control.read(given)
        self.scenario = setting.put(self.scenario, self.chosen_layer, value)
        if key == "preset" and value != "custom":
            self.preset, self.layer = str(value), 0

    def notify(self, *messages: str) -> None:
        self.notices = tuple(dict.fromkeys((*self.notices, *messages)))[-12:]
