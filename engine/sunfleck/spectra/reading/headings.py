"""What a file's words say of its numbers: the quantity, and its unit."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

REFLECTANCE, TRANSMITTANCE, ABSORPTANCE = "reflectance", "transmittance", "absorptance"
#: As PROSPECT's plots show it.
ONE_MINUS_TRANSMITTANCE = "1 − transmittance"
NANOMETRES, MICROMETRES, WAVENUMBERS = "nm", "µm", "wavenumbers"
SHARES, PERCENT = "shares", "percent"
LEAF, SOIL, REFERENCE = "a leaf", "a soil", "a white reference"
_SPREAD = "a spread or an error"

#: What no reflectance can be made from. Each pattern is of whole words, as `_words` leaves them.
FOREIGN = {
    "absorbance": r"abs|absorbance|absorbanz|optical density|(log|ln|lg) ?(10|e)? ?(1 )?(r|t|refl\w*|trans\w*)",
    "an absorption coefficient": r"absorption coef\w*",
    "irradiance": r"irrad(iance)?",
    "radiance": r"rad(iance)?|[mµμu]?w m\W?2|[mµμu]?w cm\W?2",
    "counts": r"counts?|dn|digital numbers?|intensity",
    "emissivity": r"emissivity|emittance",
    "a derivative": r"derivative",
    "continuum-removed reflectance": r"continuum",
    "a function of reflectance": r"kubelka|^k [ms]$|snv|msc|(^1|^100|one) minus (r|refl\w*|rho|ρ)",
    "reflectance per steradian": r"brdf|rrs|steradian",
    "temperature": r"^temp(erature)?( [ckf])?$",
    _SPREAD: r"stdev|stddev|uncertainty|variance|deviation",
}
# What only a header's signs show: F(R), 1/R, 1/sr and T (°C).
_SIGNS = {
    "a function of reflectance": r"\b(f|sqrt|exp) ?\(r|^1 ?/ ?r(efl\w*)?\b|\bd\d?r ?/ ?d",
    "reflectance per steradian": r"/ ?sr\b|\bsr\^?[-−⁻][1¹]",
    "temperature": r"^t[ _]*([(\[°º]|deg\w*?)[ °º]*(deg\w*?)? ?[ckf][)\]]?$",
}
_SUBJECTS = {
    REFERENCE: r"spectralon|reference|panel|^white( standard)?$",
    SOIL: r"r?soils?|boden|suelo|(back)?ground",
    LEAF: r"r?leaf|leaves|needles?|foliage|blatt",
}
_QUANTITIES = FOREIGN | {
    ONE_MINUS_TRANSMITTANCE: r"(^1|^100|one) minus (t|tau|τ|trans?|transmi\w+)",
    ABSORPTANCE: r"absorptance|absorption|absorptivity|afr|absorptionsgrad",
    TRANSMITTANCE: r"trans?|transm(i[st]\w*)?|tau|τ|tfr|tpc",
    REFLECTANCE: r"refl|r[eé]fle[ckx]\w*|rfl|rho|ρ|rfr|rpc|albedo",
}
_LETTERS = {"r": REFLECTANCE, "ref": REFLECTANCE, "t": TRANSMITTANCE}
_WAVELENGTH = r"wave ?(lengths?|len)?\w{0,2}|w length|wl|wvl?|wls|lambda|λ|wellenl\w+|longueur d onde|longitud de onda"
_WAVELENGTH_UNITS = {
    WAVENUMBERS: r"wave ?numbers?|wellenzahl|cm (minus )?1|1 cm",
    "ångströms": r"[aå]ngstr[oö]ms?|å",
    NANOMETRES: r"nm|nanomet\w+",
    MICROMETRES: r"[µμu]m|micromet\w+|microns?",
}
_SCALES = {PERCENT: r"percent(age)?|per cent|pct|prozent|[rt]pc", SHARES: r"fraction(al)?|shares?|0 minus 1|0 to 1"}
_NO_SPECTRUM = r"sd|cv|std|stdev|stddev|se|sem|err(or)?|uncertainty|variance|deviation|fwhm|flags?"
_COUNTER = r"index|id|no|n|row|band|channel|chan|pixel"


class Said(NamedTuple):
    """What a header, or the text above a table, states. Each is empty if it does not."""

    quantity: str = ""
    scale: str = ""
    unit: str = ""


def _words(text: str) -> str:
    """``leafRefl_%`` becomes ``leaf refl percent``, and ``1-T`` becomes ``1 minus t``."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    text = text.casefold().replace("%", " percent ")
    text = re.sub(r"(?<=\d)\s*[-−–]\s*|(?<=cm)\^?[-−]", " minus ", text)
    return " ".join(re.sub(r"[\W_]+|(?<=[a-z]{3})(?=\d)|(?<=\d)(?=[a-zμ]{2})", " ", text).split())


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))


def _found(patterns: dict[str, str], words: str) -> list[str]:
    return [name for name, pattern in patterns.items() if _has(pattern, words)]


def said_by(header: str) -> Said:
    words = _words(header)
    said = Said(*(next(iter(_found(x, words)), "") for x in (_QUANTITIES, _SCALES, _WAVELENGTH_UNITS)))
    if said.quantity in FOREIGN:
        return said
    # Alone, "SE" may be a plot. Beside a quantity it is that quantity's error.
    spread = _SPREAD if _has(_NO_SPECTRUM, words) and (said.quantity or by_letter(header)) else ""
    signed = (name for name, pattern in _SIGNS.items() if re.search(pattern, header, re.IGNORECASE))
    return said._replace(quantity=next(signed, spread or said.quantity))


def subjects_of(name: str) -> list[str]:
    """What a name says was measured: a leaf, a soil or a white reference."""
    return _found(_SUBJECTS, sample_of(name))


def held_in_sheets(sheets: Iterable[str]) -> dict[str, str]:
    """The quantity that each sheet is named for. R and T count only if they come together."""
    named = {x: _found(_QUANTITIES, _words(x)) or [by_letter(x)] for x in sheets}
    held = {x: found[0] if len(found) == 1 else "" for x, found in named.items()}
    lettered = {REFLECTANCE, TRANSMITTANCE} <= set(held.values())
    return {x: quantity if lettered or said_by(x).quantity else "" for x, quantity in held.items()}


def said_above(lines: Iterable[str]) -> Said:
    """ECOSTRESS's ``X Units`` and ``Y Units``, or else whatever the titles say with one voice."""
    lines = list(lines)
    x, y = (field(lines, f"{axis}[ _]?(?:units?|axis)") for axis in "xy")
    if x or y:
        return said_by(y)._replace(unit=said_by(x).unit)
    # An instrument's "units= Radiance" is said of its raw readings.
    words = " | ".join(_words(line) for line in lines if not field([line], "units"))
    # Free text is held to more than a header: "3 % nitrogen" and "resolution 3 nm" state no unit of the table.
    named = _found({x: x for x in (REFLECTANCE, TRANSMITTANCE, ABSORPTANCE, "absorbance", "radiance")}, words)
    scales = {name: rf"(reflectance|transmittance|albedo|values)( in| as)?( a)? ({x})" for name, x in _SCALES.items()}
    units = {name: rf"({_WAVELENGTH})( in)? ({x})" for name, x in _WAVELENGTH_UNITS.items()}
    return Said(*(x[0] if len(x) == 1 else "" for x in (named, _found(scales, words), _found(units, words))))


def field(lines: Iterable[str], name: str) -> str:
    """The value in a line such as ``Name: Acer rubrum``."""
    found = (re.match(rf"(?i)\W*{name}\s*[:=](.*)", line) for line in lines)
    return next((x[1].strip(" \t,;\"'") for x in found if x), "")


def by_letter(header: str) -> str:
    """What the R or T in ``oak_R`` would stand for. It may as well be a treatment or a plot."""
    letters = [_LETTERS[x] for x in re.findall(r"[^\W\d]+", _words(header)) if x in _LETTERS]
    return letters[-1] if letters else ""


def sample_of(header: str) -> str:
    """A header without its quantity and unit, which a leaf's reflectance and transmittance share."""
    patterns = [*_QUANTITIES.values(), *_SCALES.values(), *_LETTERS]
    return " ".join(re.sub(rf"\b({'|'.join(patterns)})(?![^\W\d])", " ", _words(header)).split())


def names_a_sample(name: str) -> bool:
    """Whether a name says more than a quantity or a place in the table."""
    return not re.fullmatch(r"|(column|row)s? \d+( to \d+)?|values?|y", sample_of(name))


def names_wavelengths(header: str) -> bool:
    words, said = _words(header), said_by(header)
    if said.quantity or _has(_NO_SPECTRUM, words):
        return False
    return bool(re.match(rf"({_WAVELENGTH})\b", words) or (said.unit and not re.search(r"\d\d", words)))


def names_no_spectrum(header: str) -> bool:
    """Whether a column holds row numbers, or the spread of another column."""
    words = _words(header)
    return bool(re.fullmatch(rf"({_COUNTER})( no| number| index)?", words)) or _has(_NO_SPECTRUM, words)
