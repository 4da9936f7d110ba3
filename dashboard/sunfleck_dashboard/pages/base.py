"""What a page is: a question, some options, and a report that answers it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import sunfleck as sf
from sunfleck_dashboard.cards import Card, Form, Progress, Report
from sunfleck_dashboard.controls import Control, Value, segments
from sunfleck_dashboard.pages.onward import Onward
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.settings import CROWNS, EVERYTHING, SETTINGS, idle_options
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import Answers
from sunfleck_dashboard.work.jobs import Finish, Jobs, Step

LIGHT = segments(
    "light",
    "Light",
    "The sunbeam alone, an even sky alone, or both in the sidebar's proportion.",
    {"direct": "Direct", "diffuse": "Diffuse", "all-sky": "All-sky"},
)
EVERY_SCHEME = Control(
    "check",
    "every_scheme",
    "Weigh every scheme",
    "Add the papers’ schemes and the matched one to those that land and crop models run. It is a little slower.",
    False,
)
Equations = list[tuple[str, tuple[str, ...]]]


class Services(NamedTuple):
    """What a session lends its pages."""

    jobs: Jobs
    answers: Answers
    #: Sets the whole state from link parameters.
    load: Callable[[Mapping[str, object]], None]
    #: Sends the visitor a file, given its name and content.
    download: Callable[[str, bytes], None] = lambda *_: None


class Page(ABC):
    """One visitor's page."""

    key: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]
    #: Its own controls. Those that hold a value go into links, as "page.option".
    options: ClassVar[tuple[Control, ...]] = ()
    #: Whether the sidebar's canopy plays a part.
    uses_canopy: ClassVar[bool] = True
    #: The button at its foot, which a lesson leaves out.
    onward: ClassVar[Onward | None] = None

    def __init__(self, store: Store, services: Services) -> None:
        self.store = store
        self.jobs, self.answers, self.load, self.download = services
        self.controls = {control.key: control for control in self.options}
        #: In a report, what `timings` gave in the server.
        self.timed: Mapping[str, float] = {}

    @property
    def heading(self) -> str:
        """The question that its present view answers."""
        return self.question

    @property
    def file_names(self) -> dict[str, str]:
        """The names of the files that the visitor has given it, by the keys of their buttons."""
        own = f"{self.key}."
        return {key.removeprefix(own): file.name for key, file in self.store.uploads.items() if key.startswith(own)}

    def files_in_use(self) -> list[str]:
        """Those of their names that a download should cite."""
        return list(self.file_names.values())

    @classmethod  # noqa: B027
    def prepare(cls) -> None:
        """Do what makes a quick report slow the first time, such as loading a library, before any visitor waits."""

    @abstractmethod
    def report(self) -> Report:
        """It is cached, and may be made in another process, so it can use only what `reports.Inputs` lists."""

    def seconds(self) -> float:
        """About how many seconds the report takes. A page that does not say is kept off the event loop."""
        return effort.UNKNOWN

    def seconds_for_maps(self, count: float, *other_schemes: str) -> float:
        """The time of a report that costs as much as so many maps of the canopy, and one of the pin."""
        scenario, pinned = self.store.scenario, self.store.pinned
        seconds, names = count * effort.one_map(scenario), [scenario.scheme, *other_schemes]
        if pinned:
            seconds += effort.one_map(pinned)
            names.append(pinned.scheme)
        return effort.with_schemes(seconds, names)

    def timings(self) -> Mapping[str, float]:
        """What its report needs from a clock. The server reads that for all workers, or each would give its own."""
        return {}

    def uses(self) -> frozenset[str]:
        """The canopy's settings that change what it shows in its present view. The sidebar folds the rest away."""
        return EVERYTHING - idle_options(self.store.scenario.scheme)

    @property
    def has_crowns(self) -> bool:
        """Whether its results are of leaves in crowns, and not of an even canopy."""
        return not CROWNS.isdisjoint(self.uses())

    @property
    def in_both_bands(self) -> bool:
        """Whether it shows both bands, though the sidebar's band also plays a part."""
        return False

    @property
    def band_only_picks_sliders(self) -> bool:
        """Whether the sidebar's band only says which optics the sliders change, as where a page has its own."""
        return "band" in self.controls

    def forms(self) -> list[Form]:
        """Its own controls, which stay on show while a slow report is made. This must be quick."""
        return [self.form("tools", *self.controls)] if self.uses_canopy else []

    def buttons(self) -> dict[str, Callable[[], None]]:
        """What each of its buttons does, by the button's key."""
        return {}

    def controls_in_sidebar(self) -> list[Card]:
        """What stands in the sidebar of a page that does not use the canopy."""
        return []

    def equations(self) -> Equations:
        """Sentences, each with its equations in TeX. Their symbols are defined in `views/glossary.py`."""
        return scheme_equations(self.store.scenario.scheme)

    def __getitem__(self, option: str) -> Any:
        return self.store.options.get(f"{self.key}.{option}", self.controls[option].default)

    def __setitem__(self, option: str, value: object) -> None:
        control = self.controls[option]
        if control.kind == "number":  # it can be mistyped, and the refusal should name it as the page does
            control = replace(control, key=control.label)
        self.store.options = {**self.store.options, f"{self.key}.{option}": control.read(value)}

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
                if not job.error and key.startswith(f"{self.key}."):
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
                controls.append(SETTINGS[item].control.current())
                values[item] = self.store.get(item)
                continue
            own = self.controls[item] if isinstance(item, str) else item
            controls.append(replace(own.current(), key=f"{self.key}.{own.key}"))
            if own.holds_value:
                # An altered control brings its own value, as its default.
                values[controls[-1].key] = self[own.key] if isinstance(item, str) else own.default
        return Form(key, controls, values, look=look, **layout)

    def finished(self, name: str, inputs: object) -> Any:
        """A job's last result, if it was started for these inputs."""
        result = self.store.results.get(f"{self.key}.{name}")
        return result.value if result and result.inputs == inputs else None

    def has_run(self, name: str) -> bool:
        """Whether a job has a result, for whatever inputs."""
        return f"{self.key}.{name}" in self.store.results

    def start(
        self,
        name: str,
        inputs: object,
        steps: Sequence[Step],
        finish: Finish | None = None,
        seconds: float = effort.UNKNOWN,
    ) -> None:
        """Start a job whose steps take about so many `seconds` each. Even quick ones go to a worker."""
        self.jobs.start(f"{self.key}.{name}", inputs, steps, finish, max(seconds, effort.MODERATE))

    def progress(self, name: str, doing: str) -> Progress:
        """Where to show a bar and a way to cancel while a job runs, or what went wrong with it."""
        return Progress(name, f"{self.key}.{name}", doing)


def scheme_equations(*names: str) -> Equations:
    equations = []
    for name in dict.fromkeys(names):
        scheme = sf.schemes.get(name)
        sentences = [f"**{plain(schemes.label(name))}.**"]
        if scheme.closure:
            sentences.append(scheme.closure)
        if scheme.reference:
            sentences.append(f"Source: {scheme.reference}.")
        if not scheme.equations:
            sentences.append("It states no equations.")
        equations.append((" ".join(sentences), scheme.equations))
    return equations
