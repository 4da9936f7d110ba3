"""Which of a file's spectra is the reflectance, and which the transmittance that goes with it."""

from collections.abc import Mapping

from sunfleck.basics.naming import plain
from sunfleck.files.account import Account, joined, names
from sunfleck.files.cells import key
from sunfleck.spectra.reading.finding import Series
from sunfleck.spectra.reading.headings import (
    ABSORPTANCE,
    FOREIGN,
    LEAF,
    ONE_MINUS_TRANSMITTANCE,
    REFLECTANCE,
    SOIL,
    TRANSMITTANCE,
    names_a_sample,
    sample_of,
    subjects_of,
)

Spectra = Mapping[str, Series]


def named(spectra: Spectra, name: str) -> Series | None:
    """The spectrum with this name, as it is written or else as it is spelt."""
    for spelling in (str, plain, key):
        if len(found := [x for x in spectra if spelling(x) == spelling(name)]) == 1:
            return spectra[found[0]]
    return None


def holding(spectra: Spectra, *quantities: str) -> list[str]:
    """The names of those that are said to hold one of these quantities. An empty one stands for nothing said."""
    return [name for quantity in quantities for name, x in spectra.items() if x.said.quantity == quantity]


def check(series: Series, wanted: str, account: Account) -> None:
    """Refuse what no share can be made from, and warn of a share of another kind."""
    held = series.said.quantity
    if held in FOREIGN and (held, wanted) != ("absorbance", ABSORPTANCE):  # the one is often called the other
        raise ValueError(
            f"the file says that {series.name} is {held}, but {wanted} is needed, as a share or a percentage"
        )
    if held not in ("", wanted):
        account.warn(f"The file says that {series.name} is {held}, but it was read as {wanted}, as asked.")


def reflectance_in(spectra: Spectra, account: Account, argument: str, asked: str | None) -> Series:
    """`argument` is ``reflectance`` for a leaf, and ``albedo`` for a soil."""
    choice = (argument, argument.capitalize())
    labelled, unlabelled = holding(spectra, REFLECTANCE), holding(spectra, "")
    options = labelled + unlabelled
    if asked:
        if not (series := named(spectra, str(asked))):
            raise account.ask(*choice, options or spectra, f"the file has no spectrum named {asked!r}")
        account.take(*choice, series.name, options)
        check(series, REFLECTANCE, account)
        return series
    if not options:
        held = joined(list(dict.fromkeys(x.said.quantity for x in spectra.values())))
        needed = f"holds {held}, but reflectance is needed, as a share or a percentage"
        sheet = account.choices.get("layout.sheet")
        if sheet and sheet.options:
            question = f"the sheet {sheet.taken!r} {needed}; say if another sheet has it"
            raise account.ask(sheet.argument, sheet.label, sheet.options, question)
        raise ValueError(f"the file {needed}")
    subject = SOIL if argument == "albedo" else LEAF
    strangers = _of_other_subjects(spectra, options, subject)
    fitting = [x for x in options if x not in strangers] or options
    if spectra[fitting[0]].said.quantity:  # those that are labelled come first
        fitting = [x for x in fitting if spectra[x].said.quantity or subject in subjects_of(x)]
    if len(fitting) > 1:
        question = f"the file holds {len(fitting):,} spectra that could be the {argument}; say which to read"
        raise account.ask(*choice, options, question)
    [name] = fitting
    account.take(*choice, name, options, "" if name in labelled else "the file does not say what it holds")
    if name in strangers:
        account.warn(f"{name} seems to be of {strangers[name]}, but it was read as {subject}'s {argument}.")
    if others := [x for x in options if x != name]:
        account.note(f"{name} was taken for the {argument}, and not {names(others, 3)}.")
    elif name in unlabelled and names_a_sample(name) and not subjects_of(name):
        # No list of names could hold every quantity that is not reflectance.
        account.note(f"{name} was taken for the {argument}, though the file does not say that it is reflectance.")
    return spectra[name]


def _of_other_subjects(spectra: Spectra, options: list[str], subject: str) -> dict[str, str]:
    """Those that are not of this subject, with what they are of. Only a leaf has a transmittance."""
    leaves = {sample_of(x) for x in holding(spectra, TRANSMITTANCE, ONE_MINUS_TRANSMITTANCE)}
    said = {x: subjects_of(x) or [LEAF] * (sample_of(x) in leaves) for x in options}
    if subject == LEAF:  # whatever it is called, as in "reference leaf" or "poor soil"
        said = {x: found for x, found in said.items() if sample_of(x) not in leaves}
    return {x: found[0] for x, found in said.items() if found and subject not in found}


def partner_of(reflectance: Series, spectra: Spectra) -> Series | None:
    """The spectrum that the file itself gives for the same leaf's transmittance."""
    sample, alone = sample_of(reflectance.name), len(holding(spectra, REFLECTANCE, "")) == 1
    for quantity in (TRANSMITTANCE, ONE_MINUS_TRANSMITTANCE, ABSORPTANCE):
        others = [x for x in holding(spectra, quantity) if x != reflectance.name]
        # oak_R does not go with ash_T, even if there is nothing else.
        same = [x for x in others if sample_of(x) == sample] or [
            x for x in others if alone and not (sample and sample_of(x))
        ]
        if same:
            return spectra[same[0]] if len(same) == 1 else None
    return None
