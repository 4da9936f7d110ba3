"""Lessons: small TOML files, read and checked. docs/teaching.md describes the format."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeVar

from sunfleck.basics.naming import choose
from sunfleck_dashboard.resources import ASSETS
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.readings import READINGS
from sunfleck_dashboard.state.settings import SETTINGS

T = TypeVar("T")
PLACEHOLDER = re.compile(r"\{(\w+)(:%)?\}")
MOST_STEPS, _LONGEST_TEXT = 50, 4000


class Condition(NamedTuple):
    reading: str
    low: float
    high: float


@dataclass(frozen=True)
class Step:
    title: str
    #: Link parameters: the canopy, the page and its options.
    setting: Mapping[str, object]
    controls: tuple[str, ...]
    ask: str
    choices: tuple[str, ...]
    answer: int
    attempt: str
    explain: str
    challenge: tuple[Condition, ...]
    solution: Mapping[str, object]


@dataclass(frozen=True)
class Lesson:
    """`key` names a built-in lesson in a link. A teacher's own has none."""

    key: str
    title: str
    goal: str
    minutes: int
    steps: tuple[Step, ...]

    def entries(self, step: int) -> dict[str, object]:
        """What sets the stage for a step, counted from 0."""
        return {**self.steps[step].setting, "step": step + 1}


class _Fields:
    """A TOML table whose fields are taken one by one, so that a wrong or a stray one can be named."""

    def __init__(self, table: object) -> None:
        if not isinstance(table, dict):
            raise ValueError(f"{str(table)[:40]!r} stands where a table should")
        self._left, self._known = dict(table), list[str]()

    def take(self, name: str, kind: type[T], default: T | None = None) -> T:
        self._known.append(name)
        value: Any = self._left.pop(name, default)
        value = float(value) if kind is float and type(value) is int else value
        if not isinstance(value, kind):
            wanted = {str: "text in quotes", list: "a list", dict: "a table"}.get(kind, "a number")  # type: ignore[call-overload]
            raise ValueError(f"{name} is {'missing' if value is None else repr(value)[:40]}, but must be {wanted}")
        if isinstance(value, str | list) and len(value) > (most := _LONGEST_TEXT if kind is str else MOST_STEPS):
            raise ValueError(f"{name} has a length of {len(value)}, but the limit is {most}")
        return value

    def text(self, name: str, default: str | None = None) -> str:
        text = self.take(name, str, default)
        for reading, _ in PLACEHOLDER.findall(text):
            if reading not in READINGS:
                raise ValueError(f"{name} asks for {{{reading}}}; the live numbers are {', '.join(READINGS)}")
        return text

    def finish(self) -> None:
        if self._left:
            raise ValueError(f"unknown field {next(iter(self._left))!r}; the fields are {', '.join(self._known)}")


def _condition(table: object) -> Condition:
    fields = _Fields(table)
    reading = choose("reading", fields.take("reading", str), READINGS)
    condition = Condition(reading, fields.take("low", float, -math.inf), fields.take("high", float, math.inf))
    fields.finish()
    return condition


def _step(table: object, start: Mapping[str, object]) -> Step:
    fields = _Fields(table)
    setting = {**start, **saving.dotted(fields.take("set", dict, {})), "page": fields.take("page", str, "explore")}
    step = Step(
        fields.take("title", str),
        setting,
        tuple(choose("control", name, SETTINGS) for name in fields.take("controls", list, [])),
        fields.text("ask"),
        tuple(str(choice)[:200] for choice in fields.take("choices", list, [])),
        fields.take("answer", int, 0),
        fields.text("try", ""),
        fields.text("explain"),
        tuple(map(_condition, fields.take("challenge", list, []))),
        {choose("solution", name, [*SETTINGS, "layer"]): x for name, x in fields.take("solution", dict, {}).items()},
    )
    fields.finish()
    if not 0 <= step.answer <= len(step.choices):
        raise ValueError(f"answer is {step.answer}, but there are {len(step.choices)} choices")
    return step


def read_lesson(data: bytes, key: str = "") -> Lesson:
    fields = _Fields(saving.read_toml(data))
    saving.check_format(fields.take("format", int))
    title, goal, minutes = fields.take("title", str), fields.take("goal", str, ""), fields.take("minutes", int, 10)
    start, steps = saving.dotted(fields.take("start", dict, {})), []
    for number, table in enumerate(fields.take("steps", list), start=1):
        try:
            steps.append(_step(table, start))
        except ValueError as error:
            raise ValueError(f"in step {number}, {error}") from None
    fields.finish()
    if not steps:
        raise ValueError("it has no steps")
    return Lesson(key, title, goal, minutes, tuple(steps))


@cache
def built_in() -> dict[str, Lesson]:
    """The lessons in `assets/lessons`. A file's number sets its place, and the rest of its name is its key."""
    files = {path.stem.lstrip("0123456789-"): path for path in sorted((ASSETS / "lessons").glob("*.toml"))}
    return {key: read_lesson(path.read_bytes(), key) for key, path in files.items()}
