"""The part of the page that takes a leaf's and a soil's file, and gives the canopy their spectra."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from sunfleck.files.account import Account
from sunfleck.spectra import LeafSpectrum, SoilSpectrum
from sunfleck.spectra.reading import LEAF_MENUS, SOIL_MENUS, leaf_spectrum, soil_spectrum
from sunfleck_dashboard.cards import Card, Prose
from sunfleck_dashboard.controls import Control, button
from sunfleck_dashboard.pages.spectrum import file_words
from sunfleck_dashboard.pages.upload import Uploader, UploadPage
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs, plain

#: A spectrum is part of the canopy, and so is compared and copied at each move of a slider.
_MOST_WAVELENGTHS = 25_000
_FORMS = "It may be a table as text or xlsx, or an ECOSTRESS file, in nm or µm, as shares or in per cent."
_NO_LINK = (
    "Pin, downloads and Compare use your spectra. A link or a saved scenario cannot carry a file, "
    "so it opens with {} until the file is uploaded again."
)


def _limited(read: Callable[..., Any], data: bytes, account: Account, **keywords: Any) -> Any:
    spectrum = read(data, account, **keywords)
    if (count := spectrum.wavelength.size) > _MOST_WAVELENGTHS:
        raise ValueError(
            f"it has {count:,} wavelengths, but the page takes {_MOST_WAVELENGTHS:,}; one a nanometre is plenty"
        )
    return spectrum


LEAF = Uploader[LeafSpectrum](
    "leaf",
    "Upload a leaf",
    f"Your leaf’s reflectance by wavelength, with its transmittance if you have that. {_FORMS}",
    partial(_limited, leaf_spectrum),
    LEAF_MENUS,
    entries={"transmittance": file_words.ASSUMPTIONS},
    noun="the leaf",
    look="",
    wordy=True,
)
SOIL = Uploader[SoilSpectrum](
    "soil",
    "Upload a soil",
    f"Your soil’s reflectance by wavelength. {_FORMS}",
    partial(_limited, soil_spectrum),
    SOIL_MENUS,
    noun="the soil",
    look="",
    wordy=True,
)
FILE_OPTIONS = (
    *LEAF.controls,
    *SOIL.controls,
    *(button(x.option("use"), f"Use my {x.key}", f"Give the canopy the uploaded {x.key} again.") for x in (LEAF, SOIL)),
)


def own(scenario: Scenario, uploader: Uploader[Any]) -> LeafSpectrum | SoilSpectrum | None:
    return scenario.own_leaf if uploader is LEAF else scenario.own_soil


def _with_own(scenario: Scenario, uploader: Uploader[Any], spectrum: Any) -> Scenario:
    return replace(scenario, own_leaf=spectrum) if uploader is LEAF else replace(scenario, own_soil=spectrum)


class WithFiles(UploadPage):
    uploaders: ClassVar[tuple[Uploader[Any], ...]] = (LEAF, SOIL)

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {x.option("use"): partial(self.when_read, x) for x in self.uploaders}

    def when_read(self, uploader: Uploader[Any]) -> None:
        """A file that was removed, or cannot be used, leaves the menu's spectrum."""
        spectrum = None if self._obstacle(uploader) else self._spectrum(uploader)
        self.store.scenario = _with_own(self.store.scenario, uploader, spectrum)

    def files_in_use(self) -> list[str]:
        return [spectrum.name for x in self.uploaders if (spectrum := own(self.store.scenario, x))]

    def _spectrum(self, uploader: Uploader[Any]) -> Any:
        reading = self.reading(uploader)
        return replace(reading.value, name=reading.name) if reading and reading.value else None

    def _obstacle(self, uploader: Uploader[Any]) -> str:
        """Why its file cannot go with the canopy's other spectrum, if it cannot."""
        if not (spectrum := self._spectrum(uploader)):
            return ""
        pair = spectra.spectra_of(_with_own(self.store.scenario, uploader, spectrum))
        if pair.bands:
            return ""
        leaf, soil = (f"{x.wavelength[0]:g} to {x.wavelength[-1]:g} nm" for x in (pair.leaf, pair.soil))
        why = f"The leaf runs from {leaf} and the soil from {soil}, so they share no daylight in either band."
        return f"{plain(spectrum.name)} cannot be used. {why}"

    def file_controls(self) -> list[Control | str]:
        controls: list[Control | str] = []
        for uploader in self.uploaders:
            controls += self.upload_controls(uploader)
            if self.is_awaited(uploader):
                controls.append(uploader.option("remove"))
            if self.value_of(uploader) and not own(self.store.scenario, uploader) and not self._obstacle(uploader):
                controls.append(uploader.option("use"))
        return controls

    def _facts(self, uploader: Uploader[Any]) -> list[str]:
        """What is said above the charts of its file, if that is in use."""
        if not (spectrum := own(self.store.scenario, uploader)):
            return []
        low, high = spectra.spectra_of(self.store.scenario).grid[[0, -1]]
        return file_words.facts(spectrum, self.reading(uploader), low, high)

    def notes_with_files(self, solver_notes: Sequence[str]) -> list[str]:
        """What keeps a file from being used, what may be wrong with one that is, and the rest of the solver's notes."""
        notes = []
        for uploader, in_use in zip(self.uploaders, spectra.names(self.store.scenario), strict=True):
            reading, meanwhile = self.reading(uploader), f"Meanwhile this is **{plain(in_use)}**."
            if self.is_awaited(uploader):
                made = f"These settings were made with a {uploader.key}’s file, which a link cannot carry."
                notes.append(f"{made} Upload it again. {meanwhile}")
            elif reading and (problem := file_words.question(reading) if reading.problem else self._obstacle(uploader)):
                notes.append(f"{problem} {meanwhile}")
            if (spectrum := own(self.store.scenario, uploader)) and (facts := self._facts(uploader)):
                notes.append(file_words.about(spectrum, uploader.key, facts))
                solver_notes = [note for note in solver_notes if note not in facts]
        return [*notes, *map(plain, solver_notes)]

    def routine_notes(self) -> list[str]:
        """What the readers said of the files in use. It stands beside their previews."""
        notes: list[str] = []
        for uploader in self.uploaders:
            if own(self.store.scenario, uploader) and (reading := self.reading(uploader)):
                told = self._facts(uploader)
                notes += (f"{reading.name}: {x}" for x in reading.account.notices if x not in told)
        return notes

    def file_cards(self) -> tuple[list[Card], list[Card]]:
        """Those that go above the charts, since they need an answer, and those that go below."""
        above: list[Card] = [self.reading_progress(uploader) for uploader in self.uploaders]
        below: list[Card] = []
        for uploader in self.uploaders:
            reading = self.reading(uploader)
            (above if reading and reading.problem else below).extend(
                self.account_cards(uploader, self._facts(uploader))
            )
        if stand_ins := spectra.stand_ins(self.store.scenario):
            said = _NO_LINK.format(" and ".join(stand_ins))
            below.insert(0, Prose("no-link", paragraphs([said], "footnote"), look="bare"))
        return above, below
