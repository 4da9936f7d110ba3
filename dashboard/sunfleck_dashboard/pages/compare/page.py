"""Compare's options, and the view that answers for it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import sunfleck as sf
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.commands import score
from sunfleck_dashboard.cards import Form, Report
from sunfleck_dashboard.controls import button, segments, select
from sunfleck_dashboard.pages.base import LIGHT, Equations
from sunfleck_dashboard.pages.compare import costs, short_cuts, witnesses
from sunfleck_dashboard.pages.compare.curves import Curves
from sunfleck_dashboard.pages.compare.edge import Edge
from sunfleck_dashboard.pages.compare.maps import REACH, Maps
from sunfleck_dashboard.pages.compare.ranking import Ranking
from sunfleck_dashboard.pages.compare.split import Split
from sunfleck_dashboard.pages.compare.view import View
from sunfleck_dashboard.pages.compare.yours import RESULTS_FILE, Yours
from sunfleck_dashboard.pages.upload import UploadPage
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.state import drawn
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import is_users, scheme_menu

_VIEWS: dict[str, type[View]] = {
    "costs": short_cuts.ShortCuts,
    "maps": Maps,
    "curves": Curves,
    "ranking": Ranking,
    "split": Split,
    "edge": Edge,
    "yours": Yours,
}
_VIEW = segments(
    "view",
    "View",
    "What a land model’s four short cuts each cost, maps of two schemes, curves of several, error against time, the "
    "causes of Sellers’ error, the four-stream’s error against its sector edge, or a score for your own model.",
    {key: view.label for key, view in _VIEWS.items()},
)


class Compare(UploadPage):
    key = "compare"
    title = "Compare"
    question = "How wrong is each scheme here?"
    uploaders = (RESULTS_FILE,)
    options = (
        replace(_VIEW, default="maps", look="first-leads"),
        LIGHT,
        scheme_menu("first", "First", "The scheme of each quantity’s first map.", "sellers"),
        scheme_menu("second", "Second", "The scheme of each quantity’s second map.", "four-stream"),
        scheme_menu("reference", "Against", "The scheme that is taken away.", "exact"),
        drawn.CONTROL,
        select("measure", "Difference", "In shares of the light, or in per cent.", {x: x.capitalize() for x in REACH}),
        select(
            "range",
            "Range",
            "How far the colours reach. Values beyond it have a colour of their own.",
            {"fit": "Fit the errors", "narrow": "Narrow", "medium": "Medium", "wide": "Wide"},
        ),
        select("share", "Quantity", "The result to draw.", {name: QUANTITIES[name].label for name in MAIN}),
        button("witnesses", "Check with the benchmarks", "Run the slow, independent schemes on this canopy."),
        *Yours.options,
        *short_cuts.ShortCuts.options,
    )

    @classmethod
    def prepare(cls) -> None:
        for name in sf.schemes.names(live=True):
            if not is_users(name):
                costs.relative(sf.schemes.get(name))
        short_cuts.errors_of(Scenario(), "sellers")

    @property
    def _view(self) -> View:
        return _VIEWS[self["view"]](self)

    @property
    def heading(self) -> str:
        return self._view.question or self.question

    @property
    def band_only_picks_sliders(self) -> bool:
        return isinstance(self._view, short_cuts.ShortCuts)

    def handle(self, option: str, value: object) -> None:
        if f"{self.key}.{option}" == short_cuts.OPEN:
            short_cuts.follow(self.store, value, self["two_stream"])
        else:
            super().handle(option, value)

    def __setitem__(self, option: str, value: object) -> None:
        super().__setitem__(option, value)
        if option == "view" and self["view"] == "curves":
            # A saved link to the curves that does not say what is drawn is an old one: see state/migrations.py.
            self["drawn"] = self["drawn"]

    def report(self) -> Report:
        return self._view.report()

    def seconds(self) -> float:
        return self._view.seconds()

    def uses(self) -> frozenset[str]:
        return self._view.uses()

    def forms(self) -> list[Form]:
        return self._view.forms()

    def equations(self) -> Equations:
        return self._view.equations()

    def timings(self) -> Mapping[str, float]:
        return self._view.timings()

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {
            "witnesses": self._run_witnesses,
            "cases": self._send_cases,
            "layered": partial(short_cuts.try_layers, self),
            "unlayered": partial(short_cuts.undo_layers, self),
        }

    def files_in_use(self) -> list[str]:
        return super().files_in_use() if self["view"] == "yours" else []

    def _send_cases(self) -> None:
        self.download("sunfleck-cases.csv", score.standard_cases())
        self.store.notify(
            "Run your model on each row of sunfleck-cases.csv, add its results as columns, and upload it."
        )

    def _run_witnesses(self) -> None:
        scenario = self.store.scenario
        self.start("witnesses", witnesses.inputs(scenario), witnesses.steps(scenario))
