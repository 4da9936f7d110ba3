"""One visitor's session: what each message from the browser, and each entry of a link, does to the store."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import Any

from param.parameterized import batch_call_watchers

from sunfleck import __version__
from sunfleck.basics.naming import choose
from sunfleck_dashboard import exports
from sunfleck_dashboard.charts.spec import Plot
from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.exports.figure import figure_file
from sunfleck_dashboard.exports.numbers import as_csv, as_netcdf
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.jobs import Jobs, Later
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.scenario import MOST_LAYERS
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.state.uploads import Inbox
from sunfleck_dashboard.words import plain

_MOST_ENTRIES = 400
_LAYER = Control("number", "layer", "Layer", high=MOST_LAYERS)
_DARK = Control("check", "dark", "Dark")


class Session:
    """It needs no browser, so tests and lessons can drive it directly."""

    def __init__(self, later: Later | None = None, download: Callable[[str, bytes], None] = lambda *_: None) -> None:
        self.store = Store()  # type: ignore[no-untyped-call]
        self.jobs = Jobs(self.store, later)
        self._download = download
        self._pages: dict[str, Page] = {}
        self._inbox = Inbox()
        self._step_start = self.store.scenario
        self.store.param.watch(self._deliver, "jobs")

    def page(self, key: str = "") -> Page:
        """A page, by default the one on show. It is made when first needed."""
        key = key or self.store.page
        if key not in self._pages:
            self._pages[key] = PAGES[key](self.store, self.jobs, self.load)
        return self._pages[key]

    def handle(self, key: str, value: Any = True) -> None:
        """Do what a control asks. A bad value changes nothing and brings a notice."""
        with batch_call_watchers(self.store):
            self.store.notices = ()
            try:
                self._route(key, value)
            except ValueError as error:
                self.store.notify(f"Nothing was changed: {plain(str(error))}.")

    def _route(self, key: str, value: Any) -> None:
        owner, _, option = key.partition(".")
        if owner in PAGES and option:
            page = self.page(owner)
            control = page.controls.get(option)
            if control and control.kind == "file" and not (value := self._inbox.receive(value, control.high)):
                return
            page.handle(option, value)
        elif key in SETTINGS:
            self.store.set(key, value)
        elif action := getattr(self, f"_on_{key}", None):
            action(value)

    def _on_page(self, value: object) -> None:
        self.store.page, self.store.aside = choose("page", value, PAGES), ""

    def _on_layer(self, value: object) -> None:
        self.store.layer = int(_LAYER.read(value))

    def _on_tap(self, value: tuple[Plot, float, float]) -> None:
        plot, *place = value
        for key, axis, at in zip(plot.click or (), (plot.x, plot.y), place, strict=False):
            if not self.store.lesson or key in self.store.lesson.steps[self.store.step].controls:
                self._route(key, round(min(max(float(at), axis.low), axis.high), 2))

    def _on_pin(self, _: object) -> None:
        self.store.pinned = None if self.store.pinned else self.store.scenario

    def _on_reset(self, _: object) -> None:
        self.load({"page": self.store.page})

    def _clear(self) -> None:
        self.store.param.update(
            {name: Store.param[name].default for name in ("scenario", "pinned", "layer", "preset", "options")}
        )

    def _on_theme(self, _: object) -> None:
        self.store.dark = not self.store.dark

    def _on_equations(self, _: object) -> None:
        self.store.aside = "" if self.store.aside == "equations" else "equations"

    def _on_python(self, _: object) -> None:
        self.store.aside = "" if self.store.aside == "python" else "python"

    def _on_predict(self, value: object) -> None:
        self.store.prediction = str(value)[:3]

    def _on_explain(self, _: object) -> None:
        store = self.store
        # The explanation quotes live numbers, so a student who has tried nothing is shown the experiment.
        if store.lesson and store.scenario == self._step_start:
            for key, value in store.lesson.steps[store.step].solution.items():
                self._route(key, value)
        store.revealed = True

    def _on_next(self, _: object, move: int = 1) -> None:
        lesson, step = self.store.lesson, max(self.store.step + move, 0)
        if lesson and step < len(lesson.steps):
            self.load(lesson.entries(step))
        else:
            self.store.lesson, self.store.page = None, "lessons"

    def _on_back(self, _: object) -> None:
        self._on_next(None, move=-1)

    def _on_leave(self, _: object) -> None:
        self.store.lesson = None

    def _go_to_step(self, value: object) -> None:
        if not self.store.lesson:
            raise ValueError("no lesson is open")
        self.store.step = int(Control("number", "step", "", low=1, high=len(self.store.lesson.steps)).read(value)) - 1

    def _on_link(self, _: object) -> None:
        self.store.notify("The link is copied. It is also in the address bar.")
        if self.store.lesson and not self.store.lesson.key:
            self.store.notify("A link cannot hold your own lesson, only its canopy. Share the lesson's file as well.")

    def _on_save(self, _: object) -> None:
        self._download("sunfleck-scenario.toml", saving.as_file(self.entries()).encode())

    def _on_export(self, value: object) -> None:
        report, settings = self.page().report(), self.entries()
        kind = choose("download", value, ["none", *exports.kinds(report)])
        name, link = f"sunfleck-{self.store.page}.{kind}", saving.as_query(settings)
        if kind == "csv":
            self._download(name, as_csv(report, settings))
        elif kind == "nc":
            self._download(name, as_netcdf(report, link))
        elif kind != "none":
            self.jobs.start(
                "export", name, [partial(figure_file, report.charts, kind, f"Sunfleck {__version__}: {link}")]
            )

    def _deliver(self, _: object) -> None:
        """Hand over a figure once it has been drawn."""
        if (job := self.store.jobs.get("export")) and not job.running:
            self.jobs.cancel("export")
            if job.error:
                self.store.notify(f"The figure could not be drawn: {job.error}")
            else:
                self._download(str(job.inputs), job.result[0])

    def _on_open(self, piece: Mapping[str, Any]) -> None:
        if upload := self._inbox.receive(piece, saving.LARGEST_FILE):
            try:
                entries = saving.dotted(saving.read_toml(upload.data))
                saving.check_format(entries.get("format", "not stated"))
                if "steps" in entries:
                    raise ValueError("it is a lesson; open it on the Lessons page")
            except ValueError as error:
                raise ValueError(f"{upload.name} cannot be opened, because {error}") from None
            self.load(entries)

    def entries(self) -> dict[str, Value]:
        """The whole state, for a link or a file."""
        store = self.store
        entries: dict[str, Value] = {
            "format": saving.FORMAT,
            "page": store.page,
            **dict(saving.flatten(store.scenario)),
        }
        if store.pinned:
            entries |= {f"pin.{key}": value for key, value in saving.flatten(store.pinned)}
        if store.lesson and store.lesson.key:
            entries |= {"lesson": store.lesson.key, "step": store.step + 1}
        extras: dict[str, Value] = {
            "layer": store.chosen_layer,
            "dark": store.dark,
            "named": store.preset * (store.preset != Store.preset),
        }
        return entries | dict(store.options) | {key: value for key, value in extras.items() if value}

    def load(self, given: Mapping[str, object]) -> None:
        """Take the state of a link or a file. Each bad value is named in a notice, and the rest still loads."""
        store, entries = self.store, dict(islice(given.items(), _MOST_ENTRIES))

        def problem(key: str, error: ValueError) -> None:
            store.notify(f"**{plain(key[:60])}** was left out: {plain(str(error)[:300])}.")

        def take(prefix: str) -> dict[str, object]:
            return {key.removeprefix(prefix): entries.pop(key) for key in list(entries) if key.startswith(prefix)}

        readers: dict[str, Callable[[Any], None]] = {
            "format": saving.check_format,
            "page": self._on_page,
            "lesson": lambda value: setattr(store, "lesson", built_in()[choose("lesson", value, built_in())]),
            "step": self._go_to_step,
            "layer": self._on_layer,
            "dark": lambda value: setattr(store, "dark", _DARK.read(value)),
            "named": lambda value: setattr(store, "preset", choose("preset", value, PRESETS)),
        }
        with batch_call_watchers(store):
            self._clear()
            store.param.update(
                lesson=store.lesson if "step" in entries else None, step=0, prediction="", revealed=False
            )
            options = {key: partial(self._load_option, key) for key in entries if key.partition(".")[0] in PAGES}
            for key, read in (readers | options).items():
                try:
                    if key in entries:
                        read(entries.pop(key))
                except ValueError as error:
                    problem(key, error)
            if store.lesson and "lesson" in given and not entries:  # a link that names only a lesson
                return self.load(store.lesson.entries(store.step))
            pinned = take("pin.")
            store.pinned = saving.restore(pinned, lambda key, error: problem(f"pin.{key}", error)) if pinned else None
            store.scenario = saving.restore(entries, problem)
            if entries.get("preset") in list(PRESETS):
                store.preset = str(entries["preset"])
            self._step_start = store.scenario
            for page in self._pages.values():
                page.reread()
        return None

    def _load_option(self, key: str, value: object) -> None:
        owner, _, option = key.partition(".")
        page = self.page(owner)
        page[choose("option", option, [name for name, x in page.controls.items() if x.holds_value])] = value
