"""Finding the symbols in TeX, and listing them with their meanings."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from markupsafe import Markup, escape

_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi rho sigma tau phi chi psi omega"
_SIGNS = {
    **{name: unicodedata.lookup(f"greek small letter {name}") for name in _GREEK.split()},
    **{name.capitalize(): unicodedata.lookup(f"greek capital letter {name}") for name in _GREEK.split()},
    "lambda": "λ",
    "ell": "ℓ",
    "varphi": "φ",
    "uparrow": "↑",
    "downarrow": "↓",
    "langle": "⟨⟩",
    "propto": "∝",
    "ldots": "…",
    "sim": "~",
    "infty": "∞",
}
_ACCENTS = {"bar": "\u0304", "hat": "\u0302"}
_SYMBOL = re.compile(
    r"""
    \\(?:mathrm|text)\{(?P<word>[^}]*)\}
    | (?:\\(?P<accent>bar|hat)\s*\{?)? (?P<letter>SW|Δ\ ?L|[A-Za-zΑ-ωℓ])\}? (?P<prime>')?
      (?:\^(?P<arrow>[↑↓]))? (?:_(?:\\mathrm)?(?P<index>\{[^}]*\}|.))?
    | (?P<sign>⟨⟩|∝|…)
    | \\[A-Za-z]+  # a function or an operator
    """,
    re.VERBOSE,
)
#: The d of a derivative and the e of an exponential are ordinary mathematics, like π.
_ORDINARY = {"d", "e"}


def symbols_in(tex: str) -> list[str]:
    """Each symbol in order, in plain characters: ``μ_0``, ``F↑``, ``ρ′``. An upright word needs a capital."""
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _SIGNS.get(command[1], command[0]), tex)
    found = []
    for match in _SYMBOL.finditer(text):
        if match["letter"]:
            marks = _ACCENTS.get(match["accent"], "") + ("′" if match["prime"] else "") + (match["arrow"] or "")
            index = re.sub(r"\\,|[{} ]", "", match["index"] or "")
            found.append(match["letter"].replace(" ", "") + marks + (f"_{index}" if index else ""))
        elif match["sign"] or (match["word"] and not match["word"].islower()):
            found.append(match["sign"] or match["word"])
    return [symbol for symbol in found if symbol not in _ORDINARY]


def where(equations: Iterable[str], meanings: Mapping[str, str]) -> Markup:
    """The equations' symbols, in the order that they appear. A key of `meanings` may list several, as ``a, b``."""
    entry_of = {symbol: entry for entry in meanings for symbol in entry.split(", ")}
    entries = dict.fromkeys(entry_of[x] for tex in equations for x in symbols_in(tex) if x in entry_of)
    items = (Markup("<div><dt>{}</dt><dd>{}</dd></div>").format(_lowered(x), meanings[x]) for x in entries)
    return Markup("<dl class='where'>{}</dl>").format(Markup().join(items)) if entries else Markup()


def _lowered(entry: str) -> Markup:
    return Markup(re.sub(r"_(\S+?)(?=, |$)", r"<sub>\1</sub>", str(escape(entry))))
