"""A reader's account of what it did with a file.

The caller makes an `Account` and the reader fills it in as it goes. What was learnt before a refusal or a question is
therefore still there, for the dashboard to show beside the menus that answer it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_LISTED_ROWS, _LISTED_NAMES = 5, 12


class Choice(NamedTuple):
    """Something that a reader decided, was told, or has to ask."""

    #: The reader's keyword that sets it, such as ``unit``, or ``columns.incoming`` for an entry of a mapping.
    argument: str
    label: str
    #: Empty while the question is open, and ``none`` if nothing was taken.
    taken: str
    #: What else the argument could be, for this file. With none, the file leaves no choice.
    options: tuple[str, ...] = ()
    #: The unit, and the reason if it is not plain.
    detail: str = ""

    @property
    def goes_without_saying(self) -> bool:
        """Whether it is about the file's layout, and adds nothing to the account's first line."""
        return self.argument.startswith(("layout.", "encoding")) and not self.detail

    def __str__(self) -> str:
        return f"{self.label}: {self.taken}{f' ({self.detail})' * bool(self.detail)}"


class LeftOut(NamedTuple):
    """Rows, or values, that were left out for one reason."""

    what: str
    reason: str
    number: int
    first_rows: tuple[int, ...]

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.first_rows)) + ("…" if self.number > len(self.first_rows) else "")
        where = f" (row{'s' * (self.number > 1)} {listed})" if self.first_rows else ""
        counted = f"1 {self.what} was" if self.number == 1 else f"{self.number:,} {self.what}s were"
        return f"{counted} left out: {self.reason}{where}."


class Preview(NamedTuple):
    """The top of a file as the reader saw it. `rows` are the row numbers of the `cells`."""

    headers: Sequence[str] = ()
    rows: Sequence[int] = ()
    cells: Sequence[Sequence[str]] = ()


class Question(ValueError):
    """The file has two plausible readings. `question` is the message without its advice for programmers."""

    question = ""


@dataclass
class Account:
    """What a file is, which column was taken for what, and what was left out."""

    #: What the file is, as it follows "Read as": ``an AmeriFlux table``.
    kind: str = ""
    #: How it is stored: ``CSV``, ``UTF-8``, ``in a zip archive``.
    storage: list[str] = field(default_factory=list)
    #: The rows of data that it has, with those left out. A grid has none.
    rows: int = 0
    choices: dict[str, Choice] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    #: The columns or variables that play no part.
    unused: list[str] = field(default_factory=list)
    #: Whole sentences on what was assumed, or looks wrong. The latter are among the `warnings` too.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    preview: Preview = field(default_factory=Preview)

    def take(self, argument: str, label: str, taken: str, options: Iterable[str] = (), detail: str = "") -> None:
        """Record a choice, in place of any earlier one for this argument."""
        self.choices[argument] = Choice(argument, label, taken, tuple(options), detail)

    def ask(self, argument: str, label: str, options: Iterable[str], question: str, how: str = "") -> Question:
        """Record an open choice, and return the error to raise. `how` replaces the usual advice, for a command."""
        self.take(argument, label, "", options)
        name, _, entry = argument.partition(".")
        keyword = f"{name}={{{entry!r}: …}}" if entry else f"{name}="
        error = Question(f"{question} (give {how or keyword}: {names(self.choices[argument].options, 40)})")
        error.question = question
        return error

    def leave_out(self, rows: Sequence[int] | int, reason: str, what: str = "row") -> None:
        """Count what was left out, by its row numbers or else by its number. `what` is singular: ``SW_IN value``."""
        number, first = (rows, ()) if isinstance(rows, int) else (len(rows), tuple(map(int, rows[:_LISTED_ROWS])))
        if number:
            self.left_out.append(LeftOut(what, reason, number, first))

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        """Note something that may well make the result wrong, and so must not be lost among routine notes."""
        self.note(sentence)
        self.warnings.append(sentence)

    @property
    def notices(self) -> list[str]:
        """What a user must hear even without asking for the account, the gravest first."""
        return list(dict.fromkeys([*self.warnings, *map(str, self.left_out), *self.notes]))

    @property
    def summary(self) -> str:
        stored = f" ({', '.join(self.storage)})" if self.storage else ""
        counted = f", with {self.rows:,} row{'s' * (self.rows != 1)}" if self.rows else ""
        return f"Read as {self.kind or 'a table'}{stored}{counted}."

    def __str__(self) -> str:
        taken = [str(x) for x in self.choices.values() if x.taken and not x.goes_without_saying]
        unused = [f"Not used: {names(self.unused)}."] if self.unused else []
        return "\n".join([self.summary, *taken, *unused, *self.notices])


def names(listed: Sequence[str], most: int = _LISTED_NAMES) -> str:
    """Names with commas between them, and a count of those that do not fit."""
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def joined(parts: Sequence[str], last: str = "and") -> str:
    """Such as ``a, b and c``."""
    return f" {last} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
