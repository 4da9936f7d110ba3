"""What result a header names, however a modeller spelt it."""

import re
from typing import NamedTuple

from sunfleck.basics.quantities import LIGHTS, SHARES, SUNLIT
from sunfleck.files.cells import UNIT_IN_HEADER

#: Each result's light and share.
RESULTS = {f"{light}_{share}": (light, share) for light in (*LIGHTS, "all_sky") for share in (*SHARES, *SUNLIT)}
#: CLM gives the beam's transmittance in two parts, which are to be added.
CLM_PARTS = ("ftdd", "ftid")

_SPELLINGS = {
    "direct": "direct dir beam blacksky bsa dhr",
    "diffuse": "diffuse diff dif whitesky wsa bhr",
    "all_sky": "allsky bluesky",
    "albedo": "albedo alb reflectance reflectivity reflected reflection refl",
    "transmittance": "transmittance transmissivity transmission transmitted transm trans tran trn",
    "absorptance": "absorptance absorbance absorptivity absorption absorbtion absorbed absorb abs fapar fpar fab",
    "soil": "soil ground gnd grnd",
    "sunlit": "sunlit sun",
    "shaded": "shaded shade sha",
    "leaf": "leaf leaves",
    "neutral": "canopy veg vegetation by total tot light fraction frac",
    "percent": "pct percent",
    # These make a column something else than a result.
    "other": "error err bias residual delta difference std sd se stderr uncertainty uncollided unscattered collided "
    "scattered stem snow underside flag qc",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_CLM = {
    "albd": ("direct", "albedo"),
    "albi": ("diffuse", "albedo"),
    "fabd": ("direct", "absorptance"),
    "fabi": ("diffuse", "absorptance"),
    "ftii": ("diffuse", "transmittance"),
}
# The longest first, except that albdir and albdif do not start with CLM's albd.
_WORD = re.compile("|".join(["(?:alb|fab)(?=di[rf])", *sorted([*_MEANINGS, *_CLM, *CLM_PARTS], key=len, reverse=True)]))


class Meaning(NamedTuple):
    #: Empty if the header does not say. For one of `CLM_PARTS`, the share is that name.
    light: str
    share: str
    #: The words that are left over, such as ``expected``. Columns with one tag are one model's.
    tag: str
    in_percent: bool


def label(result: str) -> str:
    """A result in words, such as ``direct albedo``."""
    words = result.replace("all_sky", "all-sky").replace("_", " ")
    return re.sub(r"absorbed (\w+)", r"\1 absorption", words)


def meaning(header: str) -> Meaning | None:
    """What a header names, if that is a result."""
    found, tags = set[str](), []
    for word in _words(header):
        if word in _CLM or word in CLM_PARTS:
            found.update(_CLM.get(word, ("direct", word)))
        elif word in _MEANINGS:
            found.add(_MEANINGS[word])
        else:
            tags.append(word)
    lights = found & {*LIGHTS, "all_sky"}
    shares = found & {*SHARES, *CLM_PARTS}
    parts = found & {"soil", "sunlit", "shaded"}
    if parts & {"sunlit", "shaded"} and lights and not shares and not tags:
        shares = {"absorptance"}  # as in direct_sunlit
    if "other" in found or len(lights) > 1 or len(shares) != 1 or len(parts) > 1:
        return None
    share = shares.pop()
    if share != "absorptance" and (parts or "leaf" in found):
        return None  # such as a soil's albedo, or a leaf's transmittance
    if parts:
        share = "soil_absorptance" if "soil" in parts else f"absorbed_{parts.pop()}"
    return Meaning(lights.pop() if lights else "", share, "_".join(tags), "percent" in found)


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", UNIT_IN_HEADER.sub(_unless_a_unit, header)).casefold()
    words = []
    for word in re.findall(r"[^\W_]+", re.sub(r"(black|white|blue|all)[\W_]+sky", r"\1sky", spaced)):
        known = _WORD.findall(word)
        words += known if "".join(known) == word else [word]  # albdir is two words, but "director" is not
    return words


def _unless_a_unit(brackets: re.Match[str]) -> str:
    """Brackets may hold the light, as in ``Albedo (direct)``."""
    return f" {brackets[1]}" if _WORD.search(brackets[1].casefold()) and "per" not in brackets[1].casefold() else ""
