"""What the page says of an uploaded spectrum: the reader's question, and then what was assumed."""

from typing import Any

from sunfleck.spectra.grids import Spectrum, sampling_notes
from sunfleck_dashboard.pages.upload import Reading
from sunfleck_dashboard.words import plain

#: The transmittance's menu has these words for the reader's assumptions.
ASSUMPTIONS = {"typical": "Assume a typical leaf’s", "equal": "Assume the same as the reflectance"}
#: These mark the reader's notes on gaps, and the solver's. That is the truer, since it tells of any step.
_ON_GAPS, _TAKEN_AS = "runs in straight lines", "taken as straight"


def question(reading: Reading[Any]) -> str:
    """The reader's own, except that for a transmittance, which spells out the values of a Python argument."""
    choice = reading.account.choices.get("transmittance")
    if not (reading.asks and choice and not choice.taken and ASSUMPTIONS.keys() <= set(choice.options)):
        return reading.sentence
    cause = reading.problem.rpartition("; ")[0]
    choose = "choose it from the file, or " * (len(choice.options) > len(ASSUMPTIONS))
    return plain(
        f"About {reading.name}: {cause}. That is the light that passes through it. In the marked menu, "
        f"{choose}assume a typical leaf’s, or the same as the reflectance."
    )


def facts(spectrum: Spectrum, reading: Reading[Any] | None, low: float, high: float) -> list[str]:
    """All that the reader warns of, and that the solver notes from `low` to `high` nm."""
    warnings = reading.account.warnings if reading else []
    return list(dict.fromkeys([*warnings, *sampling_notes([spectrum], low, high)]))


def about(spectrum: Spectrum, whose: str, said: list[str]) -> str:
    """Its `facts` as one note, with each once."""
    if any(_TAKEN_AS in fact for fact in said):
        said = [fact for fact in said if _ON_GAPS not in fact]
    text = " ".join(said)
    return plain(f"About {spectrum.name}, your {whose}: {text[0].lower()}{text[1:]}")
