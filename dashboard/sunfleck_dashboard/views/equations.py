"""TeX set as SVG outlines on the server, so that no visitor has to load a 2 MB typesetter."""

from functools import lru_cache

from markupsafe import Markup

from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.views import waiting
from sunfleck_dashboard.words import paragraphs
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import Call

_SIZE = 100
_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}


def typeset_all(groups: tuple[tuple[str, ...], ...]) -> list[Markup]:
    """Each group of equations, set one under another."""
    return [Markup().join(typeset(tex) for tex in group if tex.strip()) for group in groups]


@lru_cache(maxsize=128)
def typeset(tex: str) -> Markup:
    from matplotlib.font_manager import FontProperties  # slow to import, and few visitors get here
    from matplotlib.textpath import TextPath

    try:
        path = TextPath((0, 0), f"${tex}$", size=_SIZE, prop=FontProperties(math_fontfamily="stix"))
    except ValueError:  # a user's scheme may have TeX that Matplotlib does not know
        return Markup("<pre>{}</pre>").format(tex)
    steps = [
        _COMMANDS[int(code)] + " ".join(f"{x:.1f} {-y:.1f}" for x, y in points.reshape(-1, 2) if code != 79)
        for points, code in path.iter_segments(simplify=False)
    ]
    drawn = path.vertices[path.codes != 79]
    (left, bottom), (right, top) = drawn.min(axis=0), drawn.max(axis=0)
    return Markup(
        "<svg class='equation' role='img' aria-label='{}' viewBox='{}' style='width:{:.1f}em'><path d='{}'/></svg>"
    ).format(
        tex,
        f"{left:.0f} {-top - 2:.0f} {right - left + 2:.0f} {top - bottom + 4:.0f}",
        1.35 * (right - left) / _SIZE,
        "".join(steps),
    )


def equations(page: Page) -> Markup:
    groups = page.equations()
    call = Call(typeset_all, tuple(tuple(tex) for _, tex in groups))
    pictures, fresh = page.answers.ask("equations", call, effort.MODERATE)
    sentences = [paragraphs([text]) for text, _ in groups]
    if not fresh:
        return Markup().join([*sentences, waiting.bar("Setting the equations")])
    return Markup().join(sentence + picture for sentence, picture in zip(sentences, pictures, strict=True))
