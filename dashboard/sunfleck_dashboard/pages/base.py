"""What a page is: a question, some options, and a report that answers it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from markupsafe import Markup

import sunfleck as sf
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import Control, Value, button, segments
from sunfleck_dashboard.state.jobs import Finish, Jobs, Step
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import paragraphs, plain

LIGHT = segments(
    "light",
    "Light",
    "The sunbeam alone, an even sky alone, or both in the sidebar's proportion.",
    {"direct": "Direct", "diffuse": "Diffuse", "all-sky": "All-sky"},
)
Equations = list[tuple[str, tuple[str, ...]]]


class Page(ABC):
    """One visitor's page."""

    key: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]
    #: Its own controls. Those that hold a value go into links, as "page.option".
    options: ClassVar[tuple[Control, ...]] = ()
    #: Whether the sidebar's canopy plays a part.
    uses_canopy: ClassVar[bool] = True

    def __init__(self, store: Store, jobs: Jobs, load: Callable[[Mapping[str, object]], None]) -> None:
        self.store = store
        self.jobs = jobs
        #: Sets the whole state from link parameters.
        self.load = load
        self.controls = {control.key: control for control in self.options}

    @abstractmethod
    def report(self) -> Report: ...

    def buttons(self) -> dict[str, Callable[[], None]]:
        """What each of its buttons does, by the button's key."""
        return {}

    def controls_in_sidebar(self) -> list[Card]:
        """What stands in the sidebar of a page that does not use the canopy."""
        return []

    def equations(self) -> Equations:
        """Sentences, each with its equations in TeX."""
        return scheme_equations(self.store.scenario.scheme)

    def __getitem__(self, option: str) -> Any:
        return self.store.options.get(f"{self.key}.{option}", self.controls[option].default)

    def __setitem__(self, option: str, value: object) -> None:
        self.store.options = {**self.store.options, f"{self.key}.{option}": self.controls[option].read(value)}

    def reread(self) -> None:  # noqa: B027
        """Read any uploaded file again, since the options that say how to have changed."""

    def forget(self, *options: str) -> None:
        """Put some options, or all, back to their defaults."""
        dropped = {f"{self.key}.{option}" for option in options or self.controls}
        self.store.options = {key: value for key, value in self.store.options.items() if key not in dropped}

    def handle(self, option: str, value: object) -> None:
        """Take a value or a click from one of the page's controls."""
        if option == "cancel":
            for key, job in self.store.jobs.items():
                if job.running and key.startswith(f"{self.key}."):
                    self.jobs.cancel(key)
        elif option in self.controls:
            if self.controls[option].holds_value:
                self[option] = value
            elif action := self.buttons().get(option):
                action()

    def form(self, key: str, *items: str | Control, look: str = "bare", **layout: Any) -> Form:
        """A card of controls: the page's own by name or altered, and the sidebar's by name."""
        controls, values = [], dict[str, Value]()
        for item in items:
            if isinstance(item, str) and item not in self.controls:
                controls.append(SETTINGS[item].control)
                values[item] = self.store.get(item)
                continue
            own = self.controls[item] if isinstance(item, str) else item
            controls.append(replace(own, key=f"{self.key}.{own.key}"))
            if own.holds_value:
                # An altered control brings its own value, as its default.
                values[controls[-1].key] = self[own.key] if isinstance(item, str) else own.default
        return Form(key, controls, values, look=look, **layout)

    def finished(self, name: str, inputs: object) -> Any:
        """A job's result, if it is done and was started for these inputs."""
        job = self.store.jobs.get(f"{self.key}.{name}")
        return job.result if job and job.inputs == inputs else None

    def start(self, name: str, inputs: object, steps: Sequence[Step], finish: Finish | None = None) -> None:
        self.jobs.start(f"{self.key}.{name}", inputs, steps, finish)

    def progress(self, name: str, doing: str) -> list[Card]:
        """A bar and a way to cancel while a job runs, or what went wrong with it."""
        job = self.store.jobs.get(f"{self.key}.{name}")
        if job and job.error:
            return [Prose(f"{name}-error", paragraphs([f"{doing} failed: {plain(job.error)}"], "note"), look="bare")]
        if not (job and job.running):
            return []
        bar = Markup('<label class="progress">{}…<progress max="{}" value="{}"></progress></label>')
        return [
            Prose(f"{name}-progress", bar.format(doing, job.total + 0.3, job.done + 0.3), span=10, look="bare"),
            self.form(f"{name}-cancel", button("cancel", "Cancel", "Stop this calculation."), span=2),
        ]


def scheme_equations(*names: str) -> Equations:
    schemes = [sf.schemes.get(name) for name in dict.fromkeys(names)]
    return [(f"**{x.label}.** {x.closure} Source: {x.reference}.", x.equations) for x in schemes]
