"""The families of leaf angles that can be picked, and what the pages call them."""

from functools import cache

import sunfleck as sf
from sunfleck_dashboard.controls import Choice
from sunfleck_dashboard.state.shapes import STARTS

_LABELS = {"chi": "Set by χL", "mean": "Set by mean tilt", "cosine": "Cosine power", "fixed": "One fixed angle"}
_PLAINLY = {
    "spherical": "Random",
    "planophile": "Mostly flat",
    "erectophile": "Mostly upright",
    "plagiophile": "Mostly slanting",
    "extremophile": "Flat or upright",
    "uniform": "All tilts alike",
    "ellipsoidal": "Squashed ball",
    "verhoef": "Flatness and spread",
    "beta": "Broad or narrow",
    "cosine": "Random to flat",
    "trigonometric": "Free shape",
}


@cache
def families() -> dict[str, str]:
    """An example of each family that can be picked, by name."""
    examples = {}
    for name in sf.angles.names():
        try:
            if str(sf.angles.get(STARTS.get(name, name))).startswith(name):  # aliases are left out
                examples[name] = STARTS.get(name, name)
        except ValueError:  # it needs data
            continue
    return examples


def family_label(name: str) -> str:
    return _LABELS.get(name, name.capitalize())


def family_in_books(name: str) -> str:
    """Its name as it stands within a sentence."""
    return family_label(name) if name == "verhoef" else family_label(name).lower()


def family_in_plain_words(name: str) -> str:
    return _PLAINLY.get(name, family_label(name))


def family_choice(name: str) -> Choice:
    """A family as the menu has it: plain words first, and then its name in the books."""
    return Choice(name, f"{_PLAINLY[name]} ({family_in_books(name)})" if name in _PLAINLY else family_label(name))
