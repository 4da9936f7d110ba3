"""The Crowns page: its sentence, its drawing and its buttons, above one of its views."""

from collections.abc import Callable
from functools import partial

import sunfleck as sf
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Form, Report, Scene
from sunfleck_dashboard.controls import Control, button, segments, select
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.pages.crowns import benchmark, python
from sunfleck_dashboard.pages.crowns.curves import Curves
from sunfleck_dashboard.pages.crowns.indices import Indices
from sunfleck_dashboard.pages.crowns.maps import Maps
from sunfleck_dashboard.pages.crowns.methods import EQUATIONS
from sunfleck_dashboard.pages.crowns.verdict import Verdict
from sunfleck_dashboard.pages.crowns.view import View
from sunfleck_dashboard.pages.onward import TO_SHORT_CUTS
from sunfleck_dashboard.scene.crowns import send_photons, stand_state
from sunfleck_dashboard.state import crowns
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import CROWNS

_VIEWS: dict[str, type[View]] = {"curves": Curves, "maps": Maps, "clumping": Indices}
#: The sentence's cost, as a number of Explore's maps.
_VERDICT = 2
_SHARES = {name: QUANTITIES[name].label for name in results.FATES}


class Crowns(Page):
    key = "crowns"
    title = "Crowns"
    question = "What if the leaves are in trees?"
    onward = TO_SHORT_CUTS
    options = (
        segments(
            "view",
            "View",
            "Each method against the sun and the cover, maps of the even canopy's error, or the best clumping index.",
            {key: view.label for key, view in _VIEWS.items()},
        ),
        # Over dark soil, crowns change the albedo little, but they always change what the leaves absorb.
        select("share", "Share", "The share of the light to draw.", _SHARES, default="absorptance"),
        Control("check", "clumped", "With your clumping index", "Untick it to map the error with no clumping.", True),
        button("clump", "Give the canopy the best clumping index", ""),  # `Verdict` words it
        button("photons", "Send photons", "Follow real Monte Carlo photons among these crowns.", "primary"),
        button(
            "check", "Check with photons", "Add the slow benchmark's points to both charts. It takes a little while."
        ),
    )
    _runs = 0

    @property
    def _view(self) -> View:
        return _VIEWS[self["view"]](self)

    @property
    def in_both_bands(self) -> bool:
        return isinstance(self._view, Indices)

    @classmethod
    def prepare(cls) -> None:
        sf.crowns.trees(crowns.stand_of(Scenario()))

    def seconds(self) -> float:
        return self.seconds_for_maps(_VERDICT + self._view.maps)

    def uses(self) -> frozenset[str]:
        return super().uses() | CROWNS

    def forms(self) -> list[Form]:
        return [self.form("views", "view", *self._view.tools(), span=6)]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"clump": self._clump, "photons": self._send_photons, "check": self._check}

    def reread(self) -> None:
        """After Reset, or a link, there is no earlier check to speak of."""
        self.jobs.forget(f"{self.key}.check")

    def equations(self) -> Equations:
        return [*EQUATIONS, *super().equations()]

    def report(self) -> Report:
        scenario, pinned, view = self.store.scenario, self.store.pinned, self._view
        verdict = Verdict.of(scenario)
        (photons,) = self.finished("photons", _flight(scenario)) or (None,)
        before = crowns.shares(pinned) if pinned else None
        cards: list[Card] = [
            Scene("scene", stand_state(crowns.stand_of(scenario), scenario, crowns.shares(scenario), before, photons)),
            *self.forms(),
            self.form("actions", *view.buttons, "photons", *verdict.buttons(), span=6, look="bare right of-crowns"),
            self.progress("photons", "Following photons"),
            self.progress("check", "Tracing the benchmark"),
            *view.cards(),
        ]
        return Report(
            verdict.sentence(),
            cards,
            python.numbers(verdict),
            partial(python.program, scenario, view.python),
            (*crowns.solved(scenario).notes, *results.point(scenario).notes),
        )

    def _clump(self) -> None:
        """The index is fitted again, or found in the cache, since the button on show may be out of date."""

        def give(index: float | None) -> None:
            if index is not None:
                self.store.scenario = self.store.scenario.with_clumping(index)

        fit = partial(_offer, self.store.scenario)
        self.jobs.errand("clump", "Fitting the clumping index", fit, give, self.seconds_for_maps(_VERDICT))

    def _send_photons(self) -> None:
        self._runs += 1
        flight = _flight(self.store.scenario)
        self.start("photons", flight, [partial(send_photons, *flight, self._runs)], seconds=self.seconds_for_maps(50))

    def _check(self) -> None:
        scenario = self.store.scenario
        self._runs += 1
        self.start(
            "check", benchmark.inputs(scenario), benchmark.steps(scenario, self._runs), seconds=benchmark.SECONDS
        )


def _flight(scenario: Scenario) -> tuple[sf.crowns.Stand, float, float]:
    return crowns.stand_of(scenario), scenario.mu0, scenario.diffuse_fraction


def _offer(scenario: Scenario) -> float | None:
    return Verdict.of(scenario).offer
