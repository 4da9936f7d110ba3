"""Leaf-angle distributions.

>>> from sunfleck import angles
>>> round(angles.get("planophile").ross_index, 4)
0.5267
>>> float(angles.get("spherical").g_function(0.3))
0.5
"""

from functools import lru_cache, partial

from sunfleck.angles.base import LeafAngles
from sunfleck.angles.de_wit import DeWit
from sunfleck.angles.ellipsoidal import Ellipsoidal, from_ross_index
from sunfleck.angles.fixed import Fixed
from sunfleck.angles.observed import from_pairs
from sunfleck.angles.trigonometric import Cosine, Spherical, Trigonometric
from sunfleck.basics.naming import Registry

__all__ = ["Cosine", "Ellipsoidal", "Fixed", "LeafAngles", "Spherical", "Trigonometric", "get", "names"]

_FAMILIES = Registry[LeafAngles](
    "angles",
    LeafAngles,
    {
        "chi": from_ross_index,
        "spherical": Spherical,
        "planophile": partial(DeWit, "planophile"),
        "erectophile": partial(DeWit, "erectophile"),
        "plagiophile": partial(DeWit, "plagiophile"),
        "extremophile": partial(DeWit, "extremophile"),
        "uniform": partial(DeWit, "uniform"),
        "ellipsoidal": Ellipsoidal,
        "cosine": Cosine,
        "trigonometric": Trigonometric,
        "fixed": Fixed,
        "horizontal": partial(Fixed, 0),
        "vertical": partial(Fixed, 90),
        "measured": from_pairs,
    },
)
_from_text = lru_cache(maxsize=512)(_FAMILIES.get)


def get(angles: LeafAngles | str) -> LeafAngles:
    """The distribution that a text form such as ``chi:0.25`` stands for. An object passes through."""
    return angles if isinstance(angles, LeafAngles) else _from_text(str(angles))


def names() -> tuple[str, ...]:
    """The families' names."""
    return tuple(_FAMILIES)
