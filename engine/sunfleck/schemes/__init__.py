"""The schemes. A new one is a file here and a line in `_SCHEMES`."""

from sunfleck.basics.naming import Registry
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.eddington import Eddington
from sunfleck.schemes.exact import Exact
from sunfleck.schemes.four_stream import FourStream
from sunfleck.schemes.grts import GRTS
from sunfleck.schemes.hemispheric import Hemispheric
from sunfleck.schemes.monte_carlo import MonteCarlo
from sunfleck.schemes.sellers import Sellers
from sunfleck.schemes.sosa import SOSA

__all__ = [
    "GRTS",
    "SOSA",
    "Eddington",
    "Exact",
    "FourStream",
    "Hemispheric",
    "MonteCarlo",
    "Scheme",
    "Sellers",
    "get",
    "names",
]

_SCHEMES: tuple[type[Scheme], ...] = (
    Exact,
    Sellers,
    Hemispheric,
    Eddington,
    FourStream,
    GRTS,
    SOSA,
    MonteCarlo,
)
_REGISTRY = Registry[Scheme]("scheme", Scheme, {scheme.name: scheme for scheme in _SCHEMES})


def get(scheme: Scheme | str) -> Scheme:
    """The scheme that a text form such as ``four-stream:0.34`` stands for. An object passes through."""
    return _REGISTRY.get(scheme)


def names(live: bool | None = None) -> tuple[str, ...]:
    """The schemes' names: all of them, or only those that are (or are not) fast enough for a slider."""
    return tuple(scheme.name for scheme in _SCHEMES if live in (None, scheme.live))
