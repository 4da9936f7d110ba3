"""What each of the page's views, the row of charts under the drawing, must say of itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.state.scenario import Scenario

if TYPE_CHECKING:
    from sunfleck_dashboard.pages.crowns.page import Crowns


class View(ABC):
    label: ClassVar[str]
    #: The page's buttons that only it has.
    buttons: ClassVar[tuple[str, ...]] = ()
    #: Its cost, as a number of Explore's maps.
    maps: ClassVar[float]
    #: Lines for Show the Python, which give what it draws.
    python: ClassVar[str]

    def __init__(self, page: Crowns) -> None:
        self.page = page
        self.scenario: Scenario = page.store.scenario
        self.pinned: Scenario | None = page.store.pinned

    @abstractmethod
    def cards(self) -> list[Card]: ...

    def tools(self) -> list[str]:
        """The page's options that stand beside the choice of view."""
        return []
