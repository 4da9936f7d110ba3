"""TeX set as SVG outlines on the server, so that no visitor has to load a 2 MB typesetter."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import SupportsInt

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.views import glossary, waiting
from sunfleck_dashboard.views.symbols import where
from sunfleck_dashboard.words import paragraphs
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import Call

_SIZE = 150
_EM = 1.35 / _SIZE
_COMMANDS = {1: "m", 2: "l", 3: "q", 4: "c"}
_CLOSE = 79


def typeset_all(groups: tuple[tuple[str, ...], ...]) -> list[Markup]:
    """Each group of equations, set one under another."""
    return [Markup().join(_line(tex) for tex in group if tex.strip()) for group in groups]


@lru_cache(maxsize=128)
def _line(tex: str) -> Markup:
    """Equations that stand side by side are set apart, so that a narrow screen can wrap them."""
    for parts in (re.split(r"\\q?quad\b", tex), [tex]):
        try:
            return Markup("<div>{}</div>").format(Markup().join(_typeset(x.strip()) for x in parts if x.strip()))
        except ValueError:  # a user's scheme may have a gap within brackets, or TeX that Matplotlib does not know
            continue
    return Markup("<pre>{}</pre>").format(tex)


def _typeset(tex: str) -> Markup:
    from matplotlib.font_manager import FontProperties  # slow to import, and few visitors get here
    from matplotlib.textpath import TextPath

    full_size = tex.replace(r"\frac", r"\dfrac")  # or fractions are set as small as in a line of text
    path = TextPath((0, 0), f"${full_size}$", size=_SIZE, prop=FontProperties(math_fontfamily="stix"))
    drawn = path.vertices[path.codes != _CLOSE]
    (left, bottom), (right, top) = drawn.min(axis=0), drawn.max(axis=0)
    return Markup(
        "<svg class='equation' role='img' aria-label='{}' viewBox='{}' "
        "style='width:{:.2f}em;vertical-align:{:.2f}em'><path d='{}'/></svg>"
    ).format(
        tex,
        f"{left:.0f} {-top - 2:.0f} {right - left + 2:.0f} {top - bottom + 4:.0f}",
        _EM * (right - left + 2),
        _EM * bottom,
        _outline(path.iter_segments(simplify=False)),
    )


def _outline(segments: Iterable[tuple[ArrayLike, SupportsInt]]) -> str:
    """SVG path data in short whole steps, since an open panel is sent again with every move of a slider."""
    steps, pen, last = [], np.zeros(2, int), ""
    for points, code in segments:
        if int(code) != _CLOSE:  # filling closes an outline anyway
            places, command = np.rint(np.reshape(points, (-1, 2)) * [1, -1]).astype(int), _COMMANDS[int(code)]
            steps.append((" " if command == last != "m" else command) + " ".join(map(str, (places - pen).ravel())))
            pen, last = places[-1], command
    return "".join(steps).replace(" -", "-")


def equations(page: Page) -> Markup:
    groups = [(sentence, tuple(tex)) for sentence, tex in page.equations()]
    call = Call(typeset_all, tuple(tex for _, tex in groups))
    pictures, fresh = page.answers.ask("equations", call, effort.MODERATE)
    if not fresh:
        return paragraphs(sentence for sentence, _ in groups) + waiting.bar("Setting the equations")
    section = Markup("<section class='equations'>{}{}{}</section>")
    return Markup().join(
        section.format(paragraphs([sentence]), picture, _definitions(page.key, tex))
        for (sentence, tex), picture in zip(groups, pictures, strict=True)
    )


def _definitions(page: str, tex: tuple[str, ...]) -> Markup:
    meanings = glossary.meanings(page, tex)
    if meanings is None and tex:
        return paragraphs(["This scheme's symbols are its author's own, so they are not defined here."], "footnote")
    return where(tex, meanings or {})
