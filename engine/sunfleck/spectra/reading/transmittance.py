"""A leaf's transmittance: from its file, from another, or assumed."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

from sunfleck.basics.naming import plain
from sunfleck.files.account import Account, Question, names
from sunfleck.files.decoding import Source
from sunfleck.spectra.reading import choosing
from sunfleck.spectra.reading.assumptions import ASSUMPTIONS
from sunfleck.spectra.reading.choosing import Spectra, holding, named
from sunfleck.spectra.reading.cleaning import Curve
from sunfleck.spectra.reading.finding import Series
from sunfleck.spectra.reading.headings import (
    ABSORPTANCE,
    ONE_MINUS_TRANSMITTANCE,
    TRANSMITTANCE,
    names_a_sample,
    sample_of,
)
from sunfleck.spectra.reading.opening import tell_of_parts
from sunfleck.spectra.spectrum import LeafSpectrum

Answer: TypeAlias = Source | float | LeafSpectrum | None

CHOICE = ("transmittance", "Transmittance")
# How an answer says that a spectrum holds something from which the transmittance follows.
_FORMS = {ABSORPTANCE: "1 - reflectance - ", ONE_MINUS_TRANSMITTANCE: "1 - "}
_FORM = re.compile(r"(?i)1\s*[-−–]\s*(?:(r|reflectance)\s*[-−–]\s*)?(?:\((.+)\)|(.+))")
_PARTS = {"layout.sheet": "sheet", "layout.member": "file"}


class Column(NamedTuple):
    """A spectrum that gives the transmittance."""

    series: Series
    #: The transmittance itself, 1 − transmittance, or the absorptance.
    holds: str
    #: Whether it comes from another file or sheet, so that its name is no answer.
    elsewhere: bool = False

    @property
    def answer(self) -> str:
        name = self.series.name
        if self.holds not in _FORMS:
            return name
        return _FORMS[self.holds] + (f"({name})" if re.search("[-−–]", name) else name)


def _as_labelled(series: Series) -> Column:
    return Column(series, series.said.quantity if series.said.quantity in _FORMS else TRANSMITTANCE)


@dataclass(frozen=True)
class Search:
    """Where a transmittance may be found, for one reflectance."""

    reflectance: Series
    spectra: Spectra
    account: Account
    #: Reads a second file, or with None another part of the first, given a layout and an account for it.
    open: Callable[[Source | None, dict[str, str], Account], Spectra]
    #: Whether text may be a path. It may not if it comes from a page's visitor.
    follows_paths: bool

    def find(self, answer: Answer) -> Column | Curve | str | float:
        """A spectrum of a file, a ready one, the name of an assumption, or one number."""
        self._take("")
        if answer is None or (isinstance(answer, str) and not answer):
            if partner := choosing.partner_of(self.reflectance, self.spectra):
                return self._take_column(_as_labelled(partner))
            raise self._ask("the file does not say which is this leaf's transmittance" if self._own() else "")
        if isinstance(answer, LeafSpectrum):
            self._take(f"that of {answer.name or 'another leaf'}")
            note = f"The transmittance is that of {answer.name or 'another leaf'}."
            return Curve(answer.wavelength, answer.transmittance, (note, *answer.notes))
        if isinstance(answer, str):
            return self._from_text(answer)
        if isinstance(answer, bytes) or hasattr(answer, "__fspath__"):
            return self._elsewhere("the second file", answer, {})
        return self._number(answer)

    def _own(self) -> list[str]:
        held = holding(self.spectra, TRANSMITTANCE, *_FORMS, "")
        return [_as_labelled(self.spectra[x]).answer for x in held if x != self.reflectance.name]

    def _parts(self) -> dict[str, dict[str, str]]:
        """The workbook's other sheets and the archive's other files, each with the layout that opens it."""
        choices = [x for x in self.account.choices.values() if x.argument in _PARTS]
        opened = {x.argument.removeprefix("layout."): x.taken for x in choices if x.argument == "layout.member"}
        return {
            f"{_PARTS[x.argument]} {name}": opened | {x.argument.removeprefix("layout."): name}
            for x in choices
            for name in x.options
            if name != x.taken
        }

    def _options(self) -> list[str]:
        own = [*self._own(), *self._parts()]
        return [*own[:30], *ASSUMPTIONS, *own[30:]]  # a long list is cut short in a message or a menu

    def _take(self, taken: str, detail: str = "") -> None:
        self.account.take(*CHOICE, taken, self._options(), detail)

    def _ask(self, problem: str) -> Question:
        assumptions = " or ".join(f"{name!r} ({x.meaning})" for name, x in ASSUMPTIONS.items())
        question = (
            f"{problem or 'the file has reflectance alone, but a leaf needs its transmittance too'}; "
            f"{'choose it, or ' * bool(self._own() or self._parts())}assume that it is {assumptions}"
        )
        how = "transmittance= as a second file, a LeafSpectrum, a number from 0 to 1, or one of these"
        return self.account.ask(*CHOICE, self._options(), question, how)

    def _from_text(self, text: str) -> Column | str | float:
        form = _FORM.fullmatch(text)
        if text not in self.spectra and form and (series := named(self.spectra, form[2] or form[3])):
            return self._take_column(Column(series, ABSORPTANCE if form[1] else ONE_MINUS_TRANSMITTANCE))
        assumption = next((x for x in ASSUMPTIONS if plain(x) == plain(text)), None)
        if (text in self.spectra or not assumption) and (series := named(self.spectra, text)):
            return self._take_column(_as_labelled(series))
        if assumption:
            self._take(assumption, f"assumed: {ASSUMPTIONS[assumption].meaning}")
            return assumption
        if layout := self._parts().get(text):
            return self._elsewhere(text, None, layout)
        if re.fullmatch(r"-?\d*[.,]?\d+", text.strip()):
            return self._number(text.replace(",", "."))
        if self.follows_paths and re.search(r"[/\\]|\.\w{2,5}$", text):
            return self._elsewhere("the second file", Path(text), {})
        raise self._ask(f"the file has no spectrum named {text[:80]!r}")

    def _take_column(self, column: Column) -> Column:
        if column.series.name == self.reflectance.name:
            raise self._ask(f"{column.series.name} is the reflectance, so it cannot give the transmittance too")
        self._take(column.answer)
        choosing.check(column.series, column.holds, self.account)
        return column

    def _number(self, given: object) -> float:
        try:
            number = float(str(given))
        except ValueError:
            raise ValueError(
                f"transmittance is {given!r:.40}, but must be a name, a file, a LeafSpectrum or one number"
            ) from None
        if not 0 <= number <= 1:
            raise ValueError(f"transmittance is {number:g}, but must be from 0 to 1")
        self._take(f"{number:g}", "assumed at every wavelength")
        return number

    def _elsewhere(self, place: str, source: Source | None, layout: dict[str, str]) -> Column:
        self._take(place)
        own = Account()
        try:
            column = _only_transmittance(self.open(source, layout, own), self.reflectance)
        except ValueError as error:  # no argument answers a question about this file, so it is a refusal
            raise ValueError(f"in {place}, {error.question if isinstance(error, Question) else error}") from None
        for notice in own.notices if source is not None else [*own.warnings, *map(str, own.left_out)]:
            (self.account.warn if notice in own.warnings else self.account.note)(f"In {place}: {notice}")
        self._take(place, column.answer)
        if source is None:
            tell_of_parts(self.account, layout)
        pair = (self.reflectance.name, column.series.name)
        if all(map(names_a_sample, pair)) and sample_of(pair[0]) != sample_of(pair[1]):
            self.account.warn(f"{pair[0]} was paired with {pair[1]} of {place}, though their names differ.")
        series = replace(column.series, name=f"{column.series.name} of {place}")
        return Column(series, column.holds, elsewhere=True)


def _only_transmittance(spectra: Spectra, reflectance: Series) -> Column:
    """Of several, that with the reflectance's name, as where both were exported for the same samples."""
    fitting = holding(spectra, TRANSMITTANCE) or holding(spectra, *_FORMS) or holding(spectra, "")
    if not fitting:
        held = next(iter(spectra.values())).said.quantity
        raise ValueError(f"there is {held}, but transmittance is needed")
    if len(fitting) == 1:
        return _as_labelled(spectra[fitting[0]])
    twin = (
        spectra[reflectance.name]
        if reflectance.name in fitting and not reflectance.name.startswith("column ")
        else None
    )
    if series := twin or choosing.partner_of(reflectance, spectra):
        return _as_labelled(series)
    raise ValueError(f"{names(fitting, 5)} could each be the transmittance; keep one, or name it as the reflectance is")
