"""The one way in which a page takes a file: upload it, read it in a worker, and let menus correct the reader.

A page derives from `UploadPage`, lists its `Uploader`s in `uploaders`, and has their `controls` among its `options`.
Its report then asks for `self.reading(uploader)`, puts `self.upload_controls(uploader)` in a form of its own, and shows
`self.account_cards(uploader)` and the reading's `notices`.
"""

import zlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar

from sunfleck.files.account import Account, Choice, Question
from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Control, Value, button, choices, select
from sunfleck_dashboard.pages import account_html
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.uploads import LARGEST_UPLOAD, Upload
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work import effort

T = TypeVar("T")

#: What every reader can be told of which part of a file to read, and of how that is laid out.
_PARTS = ("layout.member", "layout.sheet")
_LAYOUT = (*_PARTS, "encoding", "layout.separator", "layout.header", "layout.decimal", "layout.hidden")
_UNSET = ("", "auto")
_LONGEST_MENU = 300
_CHECKED_BYTES = 100_000


def _keywords(chosen: Mapping[str, Value]) -> dict[str, Any]:
    """A reader's keywords from the account's arguments: ``columns.time`` is an entry of ``columns``."""
    keywords: dict[str, Any] = {}
    for argument, value in chosen.items():
        name, _, entry = argument.partition(".")
        if name != "where":
            keywords[name] = {**keywords.get(name, {}), entry: value} if entry else value
    # A filter has two menus, for its column and its value. Until that is chosen, the reader takes the first.
    if (column := chosen.get("where", "none")) != "none":
        keywords["where"] = {column: chosen.get("where.value")}
    return keywords


@dataclass(frozen=True)
class Reading(Generic[T]):
    """What a file came to: a `value`, or else a `problem`, which is a question or a refusal."""

    name: str
    account: Account
    #: What the visitor chose, by the account's arguments.
    chosen: Mapping[str, Value]
    value: T | None = None
    problem: str = ""
    asks: bool = False

    @property
    def sentence(self) -> str:
        """The problem, as a page's answer."""
        problem = self.problem if self.problem.endswith(("?", ".")) else f"{self.problem}."
        if self.asks:
            return plain(f"About {self.name}: {problem} Choose in the marked menu.")
        return plain(f"{self.name} could not be read: {problem}")

    @property
    def notices(self) -> list[str]:
        """For a report's notes. All that was left out shares one, or they would push the charts off the screen."""
        left_out = " ".join(map(str, self.account.left_out))
        return [plain(x) for x in (*self.account.notes, left_out) if x]

    @property
    def call(self) -> str:
        """The reader's arguments, as Python."""
        filtered = {x.argument: x.taken for x in self.account.choices.values() if x.argument == "where.value"}
        keywords = _keywords({**self.chosen, **filtered})
        return ", ".join([repr(self.name), *(f"{name}={value!r}" for name, value in keywords.items())])


@dataclass(frozen=True)
class Uploader(Generic[T]):
    """One kind of file that a page takes."""

    #: The option of its button. Its other options start with this too, unless it is ``file``.
    key: str
    label: str
    help: str
    #: Called in a worker as ``read(data, account, max_bytes=…, **keywords)``. It raises ValueError.
    read: Callable[..., T]
    #: The account's arguments that a menu can set, besides those of the layout.
    menus: tuple[str, ...]
    #: Those of them that stand beside the button, since they choose what to look at.
    prominent: tuple[str, ...] = ()
    #: Arguments that are typed, each with its box. The page decides where to show them.
    boxes: Mapping[str, Control] = field(default_factory=dict)
    #: Options whose names links hold already, by argument.
    named: Mapping[str, str] = field(default_factory=dict)
    #: Plainer words for some entries of its menus, by argument and then by entry.
    entries: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    #: The page's other options that hold only for one file.
    dependants: tuple[str, ...] = ()
    #: What its Remove button calls it.
    noun: str = "the file"
    look: str = "primary"
    #: Whether its files have so many routine notes that they stand beside the preview, and not above the page.
    wordy: bool = False
    #: About how many seconds it takes to read a file's bytes.
    seconds: Callable[[bytes], float] = effort.of_table

    def option(self, argument: str) -> str:
        if argument in self.boxes:
            return self.boxes[argument].key
        own = argument.rpartition(".")[2]
        return self.named.get(argument, own if self.key == "file" else f"{self.key}_{own}")

    @cached_property
    def arguments(self) -> dict[str, str]:
        """The account's arguments, by their options."""
        return {self.option(argument): argument for argument in (*_LAYOUT, *self.menus, *self.boxes)}

    @cached_property
    def controls(self) -> tuple[Control, ...]:
        return (
            Control("file", self.key, self.label, self.help, high=LARGEST_UPLOAD, look=self.look),
            button(self.option("remove"), f"Remove {self.noun}", "Go on without this file."),
            # It is never on show. A link holds no file, so this tells which file its choices were made for.
            select(self.option("checksum"), "Checksum", "", ()),
            *(select(self.option(argument), argument, "", ()) for argument in (*_LAYOUT, *self.menus)),
            *self.boxes.values(),
        )


def _checksum(upload: Upload) -> str:
    return f"{len(upload.data)}-{zlib.crc32(upload.data[:_CHECKED_BYTES]):x}"


def _read(uploader: Uploader[T], upload: Upload, chosen: Mapping[str, Value]) -> Reading[T]:
    reading = Reading[T](upload.name, Account(), chosen)
    try:
        value = uploader.read(upload.data, reading.account, max_bytes=LARGEST_UPLOAD, **_keywords(chosen))
    except Question as error:
        return replace(reading, problem=error.question, asks=True)
    except ValueError as error:
        return replace(reading, problem=str(error))
    return replace(reading, value=value)


class UploadPage(Page):
    uploaders: ClassVar[tuple[Uploader[Any], ...]] = ()
    #: The keys of the uploaders whose readings the visitor is waiting for.
    _expected: frozenset[str] = frozenset()
    _watching = False

    def when_read(self, uploader: Uploader[Any]) -> None:
        """Act on a file that the visitor has just given, corrected or removed, such as by changing the canopy.

        A reading that a link or Reset brought about does not come here.
        """

    def reading(self, uploader: Uploader[T]) -> Reading[T] | None:
        """The last reading of the present file. It stays on show while a corrected one is made."""
        result = self.store.results.get(self._key(uploader))
        return result.value[0] if result else None

    def value_of(self, uploader: Uploader[T]) -> T | None:
        reading = self.reading(uploader)
        return reading.value if reading else None

    def is_awaited(self, uploader: Uploader[Any]) -> bool:
        """Whether the page came from a link that was made with such a file, and does not have it."""
        return bool(self[uploader.option("checksum")]) and uploader.key not in self.file_names

    def handle(self, option: str, value: object) -> None:
        for uploader in self.uploaders:
            if option == uploader.key and isinstance(value, Upload):
                return self._replace_file(uploader, value)
            if option == uploader.option("remove"):
                return self._replace_file(uploader, None)
            if option in uploader.arguments:
                return self._correct(uploader, option, value)
            if option == "cancel" and self._key(uploader) in self.store.jobs:
                self._give_up(uploader)
        return super().handle(option, value)

    def reread(self) -> None:
        self._expected = frozenset()
        for uploader in self.uploaders:
            self._start(uploader)

    def _key(self, uploader: Uploader[Any]) -> str:
        """What the store calls its file, its job and its result."""
        return f"{self.key}.{uploader.key}"

    def _replace_file(self, uploader: Uploader[Any], upload: Upload | None) -> None:
        self.jobs.cancel(self._key(uploader))
        self.jobs.forget(self._key(uploader))
        checksum = uploader.option("checksum")
        if not (upload and self.is_awaited(uploader) and self[checksum] == _checksum(upload)):
            self.forget(checksum, *uploader.arguments, *uploader.dependants)
        others = {key: file for key, file in self.store.uploads.items() if key != self._key(uploader)}
        self.store.uploads = others | ({self._key(uploader): upload} if upload else {})
        self._start(uploader)
        self._expect(uploader)

    def _correct(self, uploader: Uploader[Any], option: str, value: object) -> None:
        if value in _UNSET:
            self.forget(option)
        else:
            self[option] = value
        # Another sheet has other columns, and another column other values.
        argument = uploader.arguments[option]
        outdated = [x for x in uploader.menus if x.startswith(f"{argument}.")]
        if argument in _PARTS:
            outdated = [*_LAYOUT[_LAYOUT.index(argument) + 1 :], *uploader.menus]
        if outdated:
            self.forget(*map(uploader.option, outdated))
        self._start(uploader)
        self._expect(uploader)

    def _expect(self, uploader: Uploader[Any]) -> None:
        if not self._watching:
            self.store.param.watch(self._pass_on, "jobs")
        self._expected, self._watching = self._expected | {uploader.key}, True
        self._pass_on()

    def _pass_on(self, *_: object) -> None:
        for uploader in self.uploaders:
            if uploader.key in self._expected and self._key(uploader) not in self.store.jobs:
                self._expected -= {uploader.key}
                self.when_read(uploader)

    def _give_up(self, uploader: Uploader[Any]) -> None:
        """After a cancelled reading, the menus go back to match what is on show."""
        self._expected -= {uploader.key}
        if reading := self.reading(uploader):
            self.forget(*uploader.arguments)
            for argument, value in reading.chosen.items():
                self[uploader.option(argument)] = value
        else:
            self._replace_file(uploader, None)

    def _chosen(self, uploader: Uploader[Any]) -> dict[str, Value]:
        return {argument: self[option] for option, argument in uploader.arguments.items() if self[option] not in _UNSET}

    def _start(self, uploader: Uploader[Any]) -> None:
        upload = self.store.uploads.get(self._key(uploader))
        reading, chosen = self.reading(uploader), self._chosen(uploader)
        if upload:
            self[uploader.option("checksum")] = _checksum(upload)
        if reading and reading.chosen == chosen:
            self.jobs.cancel(self._key(uploader))
        elif upload:
            read = partial(_read, uploader, upload, chosen)
            self.start(uploader.key, None, [read], seconds=uploader.seconds(upload.data))

    def upload_controls(self, uploader: Uploader[Any]) -> list[Control | str]:
        """Its button and, once there is a file, what stands beside that."""
        if uploader.key not in self.file_names:
            return [uploader.key]
        return [uploader.key, uploader.option("remove"), *self._menus(uploader, uploader.prominent)]

    def boxes(self, uploader: Uploader[Any]) -> list[Control]:
        """Those that the reader has come to, each with what was typed or else with the file's own value."""
        reading, shown = self.reading(uploader), []
        for argument, box in uploader.boxes.items():
            if choice := reading.account.choices.get(argument) if reading else None:
                value = self[box.key] if self[box.key] != "" or not choice.taken else float(choice.taken)
                shown.append(replace(box, default=value, look="open" if value == "" else ""))
        return shown

    def account_cards(self, uploader: Uploader[Any], told: Collection[str] = ()) -> list[Card]:
        """The reader's choices as menus, beside a preview of the file and what is not yet `told` of its account."""
        reading = self.reading(uploader)
        if not reading:
            return []
        choices = reading.account.choices
        # The rest of the layout is seldom wrong, and is folded away.
        asked = [x for x in _LAYOUT if x in choices and (x in _PARTS or not choices[x].taken)]
        own = [*asked, *(x for x in uploader.menus if x not in uploader.prominent)]
        main = self._form(uploader, "account", own, f"How {reading.name} was read", span=5)
        layout = self._form(
            uploader, "layout", [x for x in _LAYOUT if x not in asked], f"How {reading.name} is laid out"
        )
        cards: list[Card] = [main] if main.controls else []
        account = reading.account
        untold = [x for x in account.notices if x not in account.warnings and x not in told]
        routine = untold if uploader.wordy else map(str, account.left_out)
        if html := account_html.beside_preview(account, _LAYOUT, routine):
            span = 12 - main.span if cards else 12
            title = "The top of the file" if cards else main.title
            cards.append(Prose(f"{uploader.key}-preview", html, title=title, span=span, look="preview"))
        return [*cards, replace(layout, folded=True)] if layout.controls else cards

    def reading_progress(self, uploader: Uploader[Any]) -> Card:
        return self.progress(uploader.key, "Reading the file")

    def _form(self, uploader: Uploader[Any], key: str, arguments: list[str], title: str, span: int = 12) -> Form:
        menus = self._menus(uploader, arguments)
        form = self.form(f"{uploader.key}-{key}", *menus, look="account", title=title, span=span)
        return replace(form, hints={control.key: control.help for control in form.controls})

    def _menus(self, uploader: Uploader[Any], arguments: list[str] | tuple[str, ...]) -> list[Control]:
        reading, chosen, menus = self.reading(uploader), self._chosen(uploader), []
        for argument in arguments if reading else ():
            assert reading
            # A wrong choice may stop the reader before it comes to that choice. Its menu must stay, to undo it.
            label = argument.rpartition(".")[2].replace("_", " ").capitalize()
            choice = reading.account.choices.get(argument, Choice(argument, label, ""))
            if argument in chosen or set(choice.options) - {choice.taken}:
                entries = uploader.entries.get(argument, {})
                menus.append(_menu(uploader.option(argument), choice, str(chosen.get(argument, "")), entries))
        return menus


def _menu(option: str, choice: Choice, chosen: str, entries: Mapping[str, str]) -> Control:
    value = chosen or choice.taken
    listed = [x for x in (*choice.options[:_LONGEST_MENU], value) if x]
    first = {"auto": "Let the reader choose"} if chosen else {} if value else {"auto": "Choose…"}
    labels = first | {x: "(none)" if x == "none" else entries.get(x, x) for x in listed}
    look = "" if value else "open"
    return Control("select", option, choice.label, choice.detail, value or "auto", choices=choices(labels), look=look)
