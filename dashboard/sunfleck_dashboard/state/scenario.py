"""The one canopy that every page shares, in both bands. It is immutable, so a pin is just a reference."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sunfleck as sf
from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.state.schemes import is_users, label, users_schemes

MOST_LAYERS = 6
HIGHEST_LAI = 8.0
LOWEST_SUN = 0.02
LOWEST_COVER = 0.02
LOWEST_CLUMPING, HIGHEST_CLUMPING = 0.01, 1.2
#: The setting that is a scheme's option, by the scheme's name.
SCHEME_OPTIONS = {"four-stream": "mu_s", "matched": "streams"}


def takes_option(name: str) -> bool:
    """A user's scheme that has taken a built-in one's name does not take its setting too."""
    return name in SCHEME_OPTIONS and not is_users(name)


@lru_cache(maxsize=256)
def _solver(text: str, _registered: object) -> sf.schemes.Scheme:
    return sf.schemes.get(text)


@dataclass(frozen=True)
class Stratum:
    """A layer with its share of the leaf area, and a leaf for each band."""

    share: float = 1.0
    angles: str = "chi:0.25"
    leaves: tuple[sf.Leaf, ...] = (sf.Leaf(0.1, 0.05), sf.Leaf(0.45, 0.25))
    clumping: float = 1.0
    snow: float = 0.0


@dataclass(frozen=True)
class Soil:
    albedo: float
    direct: float | None = None


@dataclass(frozen=True)
class Crowns:
    """The trees that hold the leaves on the Crowns page and in Compare's four short cuts, in metres."""

    cover: float = 0.3
    radius: float = 5.0
    depth: float = 10.0
    height: float = 9.0

    @property
    def lowest(self) -> float:
        """The height of their centres at which they touch the ground."""
        return self.depth / 2


@dataclass(frozen=True)
class Scenario:
    """Everything in the sidebar."""

    layers: tuple[Stratum, ...] = (Stratum(),)
    lai: float = 3.0
    mu0: float = 0.7
    diffuse_fraction: float = 0.2
    soils: tuple[Soil, ...] = (Soil(0.1), Soil(0.2))
    band: str = BANDS[0]
    scheme: str = "exact"
    mu_s: float = 0.501
    scattering: str = "bi-lambertian"
    streams: int = 4
    crowns: Crowns = Crowns()
    #: The names of the spectra that take the place of the leaf optics and the soil albedo, where a page asks for them.
    leaf_spectrum: str = "green"
    soil_spectrum: str = "dry"
    #: Leaf size over canopy height. It plays a part only in reflectance by direction.
    hot_spot: float = 0.05
    #: A visitor's own spectra, named after their files, in place of those two. A pin holds them, but a link cannot.
    own_leaf: sf.spectra.LeafSpectrum | None = None
    own_soil: sf.spectra.SoilSpectrum | None = None

    @property
    def has_uploads(self) -> bool:
        return bool(self.own_leaf or self.own_soil)

    @property
    def band_index(self) -> int:
        return BANDS.index(self.band)

    @property
    def soil(self) -> Soil:
        return self.soils[self.band_index]

    @cached_property
    def stand(self) -> sf.Canopy:
        """The canopy at an LAI of 1. It is the key of whatever does not depend on LAI."""

        def layer(stratum: Stratum) -> sf.Layer:
            leaf = stratum.leaves[self.band_index]
            leaf = leaf.with_snow(stratum.snow, self.band) if stratum.snow else leaf
            return sf.Layer(stratum.share, leaf, stratum.angles, self.scattering, stratum.clumping)

        return sf.Canopy(map(layer, self.layers), self.soil.albedo, self.soil.direct)

    @cached_property
    def canopy(self) -> sf.Canopy:
        return self.stand.with_lai(self.lai)

    def method(self, name: str = "") -> str:
        """The text form of a scheme, by default the chosen one, with this scenario's options."""
        name = name or self.scheme
        return str(self.solver(name)) if takes_option(name) else name

    def label(self, name: str = "") -> str:
        """What a page calls it. More streams soon change no printed digit, so their number is said."""
        name = name or self.scheme
        return f"{label(name)} ({self.streams} streams)" if name == "matched" and takes_option(name) else label(name)

    def solver(self, name: str = "") -> sf.schemes.Scheme:
        """The same as an object. Caches are keyed on this, since a user can give a name to a new scheme."""
        name = name or self.scheme
        text = f"{name}:{getattr(self, SCHEME_OPTIONS[name])}" if takes_option(name) else name
        return _solver(text, users_schemes())

    def with_layers(self, chosen: int, change: Callable[[Stratum], Stratum]) -> "Scenario":
        """Change layer number `chosen`, counted from 1, or every layer if it is 0."""
        layers = (change(x) if chosen in (0, number) else x for number, x in enumerate(self.layers, start=1))
        return replace(self, layers=tuple(layers))

    def with_clumping(self, index: float) -> "Scenario":
        if all(layer.clumping == index for layer in self.layers):
            return self  # with the canopy that it has already built
        return self.with_layers(0, lambda layer: replace(layer, clumping=index))

    def stacked(self, layers: list[Stratum]) -> "Scenario":
        """With these layers, their shares rescaled to sum to 1."""
        total = sum(layer.share for layer in layers)
        if abs(total - 1) > 1e-12:
            layers = [replace(x, share=x.share / total if total else 1 / len(layers)) for x in layers]
        return replace(self, layers=tuple(layers))
