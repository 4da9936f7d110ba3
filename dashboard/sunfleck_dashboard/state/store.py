"""One visitor's state. Views watch it; nothing in it is shared with another visitor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import param

from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.state.lessons import MOST_STEPS, Lesson, Step
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.progress import Attempt, Progress
from sunfleck_dashboard.state.runs import Runs
from sunfleck_dashboard.state.scenario import MOST_LAYERS, Scenario
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.stands import STANDS
from sunfleck_dashboard.state.uploads import Upload

LAYER = Control("number", "layer", "Layer", "The one that the leaf settings act on, or 0 for all.", high=MOST_LAYERS)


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


class _Collection(param.Parameter):  # type: ignore[type-arg]
    """A dict or a tuple, like its default, whose values are all of one `kind`."""

    __slots__ = ("kind",)

    def __init__(self, default: object, kind: Any, doc: str) -> None:
        self.kind = kind
        super().__init__(default, doc=doc)

    def _validate(self, given: Any) -> None:
        if not isinstance(given, type(self.default)):
            raise ValueError(f"{self.name} is {given!r}, but must be a {type(self.default).__name__}")
        for value in given.values() if isinstance(given, dict) else given:
            if not isinstance(value, self.kind):
                raise ValueError(f"{self.name} cannot hold {value!r}")


class Store(param.Parameterized):
    """Values are replaced and never changed in place, so that watchers always hear of it."""

    scenario = param.ClassSelector(class_=Scenario, default=Scenario(), instantiate=False)
    pinned = param.ClassSelector(class_=Scenario, default=None, doc="The baseline.")
    layer = param.Integer(0, bounds=(0, MOST_LAYERS), doc=LAYER.help)
    preset: param.Selector[str] = param.Selector(objects=list(PRESETS), default="clm5/BDT temperate")
    #: The session adds the other choices, since the pages stand on this module.
    page: param.Selector[str] = param.Selector(objects=["explore"])
    options: param.Parameter[Mapping[str, Value]] = _Collection({}, Value | int, "Those changed, as page.option.")
    jobs: param.Parameter[Mapping[str, Job]] = _Collection({}, Job, "Slow work that the visitor has started.")
    results: param.Parameter[Mapping[str, Finished]] = _Collection({}, Finished, "The last result of each job.")
    uploads: param.Parameter[Mapping[str, Upload]] = _Collection({}, Upload, "The visitor's files, as page.option.")
    arrivals = param.Integer(0, bounds=(0, None), doc="Counts slow answers, so that the views hear of each.")
    lesson = param.ClassSelector(class_=Lesson, default=None)
    own_lesson = param.ClassSelector(class_=Lesson, default=None, doc="The last that was not built in, to return to.")
    step = param.Integer(0, bounds=(0, MOST_STEPS), doc="The lesson's step, from 0. After the last comes its summary.")
    progress = param.ClassSelector(class_=Progress, default=Progress(), instantiate=False)
    runs = param.ClassSelector(class_=Runs, default=Runs(), instantiate=False)
    run_name = param.String("", doc="What has been typed as the next run's name.")
    aside: param.Selector[str] = param.Selector(objects=["", "equations", "python", "runs"], doc="What is unfolded.")
    notices: param.Parameter[tuple[str, ...]] = _Collection((), str, "What the visitor is being told.")
    dragging = param.Boolean(False, doc="Whether a slider is being held, so that colour ranges should stay still.")
    dark = param.Boolean(False)

    @property
    def chosen_layer(self) -> int:
        """`layer`, or 0 if the canopy has no such layer or only one."""
        count = len(self.scenario.layers)
        return self.layer if count > 1 and self.layer <= count else 0

    @property
    def present_step(self) -> Step | None:
        """The step that is open, unless there is no lesson or it is at its summary."""
        lesson: Lesson | None = self.lesson
        return lesson.steps[self.step] if lesson and self.step < len(lesson.steps) else None

    @property
    def attempt(self) -> Attempt:
        """What the student has done at that step."""
        return self.progress.at(self.lesson, self.step) if self.lesson else Attempt()

    @property
    def awaits_prediction(self) -> bool:
        step = self.present_step
        return bool(step and step.choices and not (self.attempt.prediction or self.attempt.explained))

    @property
    def holds_back(self) -> bool:
        """Whether the step's controls and its answer are kept off the screen for now."""
        step = self.present_step
        return self.awaits_prediction and step is not None and step.before is not None

    def may_move(self, key: str) -> bool:
        """Whether a click or a drag in a picture may change this setting. In a lesson, only the step's own may."""
        step = self.present_step
        return step is None or (key in step.controls and not self.holds_back)

    def choose_layer(self, given: object) -> None:
        self.layer = int(LAYER.read(given))

    def get(self, key: str) -> Value:
        return SETTINGS[key].get(self.scenario, self.chosen_layer)

    def set(self, key: str, given: object) -> None:
        """Change one setting, or raise a ValueError and change nothing."""
        setting = SETTINGS[key]
        value = setting.control.read(given)
        self.scenario = setting.put(self.scenario, self.chosen_layer, value)
        if key == "preset" and value != "custom":
            self.preset, self.layer = str(value), 0
        elif key == "stand":
            self.show_example(str(value))

    def show_example(self, stand: str) -> None:
        """Set an example stand's options, and name its own plant type and not another with the same leaves."""
        if stand in STANDS:
            self.preset = STANDS[stand].plant or self.preset
            self.options = {**self.options, **STANDS[stand].options}

    def notify(self, *messages: str) -> None:
        self.notices = tuple(dict.fromkeys((*self.notices, *messages)))[-12:]
