"""Where a page leads when the visitor has come to its foot."""

from collections.abc import Mapping
from typing import NamedTuple

from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.controls import button
from sunfleck_dashboard.state.store import Store


class Onward(NamedTuple):
    label: str
    help: str
    page: str
    #: As page.option.
    options: Mapping[str, str]

    @property
    def card(self) -> Form:
        return Form("onward", [button("onward", self.label, self.help)], look="bare")

    def follow(self, store: Store) -> None:
        store.param.update(options={**store.options, **self.options}, page=self.page, aside="")


TO_SHORT_CUTS = Onward(
    "See all four short cuts",
    "Open Compare’s Four short cuts, which sets this cost beside the other three, for the same canopy.",
    "compare",
    {"compare.view": "costs"},
)
TO_LESSONS = Onward("Go on to the lessons", "Short guided experiments, which start from what is here.", "lessons", {})
