"""What a page is made of. A page returns these as data; the views draw them and the exports save them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from markupsafe import Markup

from sunfleck_dashboard.charts.spec import Plot
from sunfleck_dashboard.controls import Control, Value

#: The name of the one `Drawing` that can also be put on paper.
SHORT_CUTS = "short-cuts"


@dataclass(frozen=True)
class Card:
    """`span` is its width in twelfths. `look` holds CSS classes, such as ``tall`` or ``bare``."""

    key: str
    title: str = field(default="", kw_only=True)
    span: int = field(default=12, kw_only=True)
    look: str = field(default="", kw_only=True)
    #: The names that a download of numbers keeps, for scripts' sake, by the title, series or header now on show.
    saved_as: Mapping[str, str] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True)
class Chart(Card):
    plot: Plot
    #: Whether it carries its own legend. Charts in a row can share one.
    legend: bool = True
    #: By a line's label, the key of the card that it goes with. A lesson that leaves out the card leaves out the line.
    goes_with: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Prose(Card):
    html: Markup


@dataclass(frozen=True)
class Cell:
    """A value with the text that shows it. `look` is ``good``, ``bad`` or nothing."""

    value: float | str
    text: str
    look: str = ""


Row: TypeAlias = Sequence[Cell | str]


@dataclass(frozen=True)
class Table(Card):
    headers: Sequence[str]
    rows: Sequence[Row]
    footnote: str = ""


@dataclass(frozen=True)
class Form(Card):
    """Controls with their values. One that is `folded` opens with a click on its title."""

    controls: Sequence[Control]
    values: Mapping[str, Value] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)
    folded: bool = False


@dataclass(frozen=True)
class Scene(Card):
    """The drawn canopy. `scene.js` says what `state` holds."""

    state: Mapping[str, Any]


@dataclass(frozen=True)
class Drawing(Card):
    """A picture with things to drag or press in it. `name` is its maker's in `drawings.js`."""

    name: str
    state: Mapping[str, Any]
    #: The keys of the settings and options that a drag may change, or of the messages that a press may send.
    movable: tuple[str, ...] = ()


@dataclass(frozen=True)
class Progress(Card):
    """The place for a job's progress bar. The view fills it in, so a job can advance without a new report."""

    job: str
    doing: str


class Swatches(NamedTuple):
    """A table of colours. Each row has its name, and under each header a colour with any words that stand on it."""

    title: str
    headers: Sequence[str]
    rows: Mapping[str, Sequence[tuple[str, str]]]
    key: str


@dataclass(frozen=True)
class Report:
    """A page at one moment. In `answer` and `notes`, **stars** make bold and all else is plain text."""

    answer: str
    cards: Sequence[Card]
    #: The headline numbers, and code that sets ``numbers`` to the same.
    numbers: Mapping[str, float] = field(default_factory=dict)
    python: Callable[[], str] | None = None
    notes: Sequence[str] = ()
    #: Routine notes, which the page has put in a card of its own. Downloads list them with the others.
    remarks: Sequence[str] = ()
    #: Colours that the page has put in a card of its own. A figure has them beside its first chart.
    swatches: Swatches | None = None

    @property
    def charts(self) -> list[Chart]:
        return [card for card in self.cards if isinstance(card, Chart)]

    @property
    def short_cuts(self) -> Drawing | None:
        return next((card for card in self.cards if isinstance(card, Drawing) and card.name == SHORT_CUTS), None)
