"""The one table of quantities: it feeds validation, sliders, axis labels, exports and the glossary."""

from dataclasses import dataclass
from math import inf

from sunfleck.basics.bounds import Bounds

LIGHTS = ("direct", "diffuse")
SHARES = ("albedo", "transmittance", "absorptance", "soil_absorptance")
SUNLIT = ("absorbed_sunlit", "absorbed_shaded")


@dataclass(frozen=True)
class Quantity(Bounds):
    """A named physical quantity with its limits and a sentence of help."""

    label: str
    symbol: str
    help: str
    unit: str = "–"

    @property
    def axis(self) -> str:
        """A name with a unit, for an axis or a column head."""
        return " ".join(part for part in (self.label, self.symbol, f"({self.unit})") if part)


# fmt: off
_TABLE = (
    Quantity("lai", "Leaf area index", "LAI",
             "One-sided leaf area over each square metre of ground.", "m²/m²", high=1e6),
    Quantity("depth", "Leaf area above", "L",
             "Depth in the canopy, as the leaf area index counted down from its top.", "m²/m²", high=inf),
    Quantity("mu0", "Sun cosine", "μ₀",
             "Cosine of the sun's zenith angle: 1 is overhead and 0 is on the horizon.", low=-1),
    Quantity("mu", "Direction cosine", "μ", "Cosine of a direction's zenith angle.", low=-1),
    Quantity("diffuse_fraction", "Diffuse fraction", "f",
             "Share of the incoming light that comes from the sky and not straight from the sun."),
    Quantity("leaf_reflectance", "Leaf reflectance", "ρ",
             "Share of the light on a leaf's upper face that bounces back."),
    Quantity("leaf_transmittance", "Leaf transmittance", "τ",
             "Share of the light on a leaf's upper face that passes through."),
    Quantity("underside_reflectance", "Underside reflectance", "ρ′",
             "Share of the light on a leaf's lower face that bounces back."),
    Quantity("underside_transmittance", "Underside transmittance", "τ′",
             "Share of the light on a leaf's lower face that passes through."),
    Quantity("omega", "Leaf albedo", "ω", "Share of the light on a leaf that is not absorbed: ρ + τ."),
    Quantity("sigma", "Transmitted share", "σ",
             "Share of a leaf's scattered light that passes through it: τ/(ρ + τ)."),
    Quantity("soil_albedo", "Soil albedo", "", "Share of the light on the ground that it reflects."),
    Quantity("soil_albedo_direct", "Soil albedo, direct", "",
             "Share of the unscattered sunbeam that the ground reflects."),
    Quantity("clumping", "Clumping index", "Ω",
             "Multiplies leaf area where light is caught: 1 for random leaves, less for bunched.", high=2),
    Quantity("snow", "Snow cover", "", "Share of the leaves' upper faces that lies under snow."),
    Quantity("cover", "Crown cover", "c", "Share of the ground that lies straight under a crown."),
    Quantity("crown_radius", "Crown radius", "r", "Half the width of a crown.", "m", low=0.001, high=1000),
    Quantity("crown_depth", "Crown depth", "d", "From the bottom of a crown to its top.", "m", low=0.001, high=1000),
    Quantity("crown_height", "Crown height", "h", "From the ground to the centre of a crown.", "m", high=1000),
    Quantity("chi", "Ross index", "χL",
             "How leaf angles depart from random: −1 is upright, 0 spherical and +1 flat.", low=-1),
    Quantity("inclination", "Leaf inclination", "θ",
             "A leaf's tilt: 0° is flat and 90° is upright.", "°", high=90),
    Quantity("g", "Asymmetry factor", "g",
             "Mean cosine of the scattering angle: positive forward, negative backward.",
             low=-1, open_ends=True),
    Quantity("mu_s", "Sector edge", "μs",
             "Direction cosine at which the four-stream scheme divides each hemisphere.", open_ends=True),
    Quantity("latitude", "Latitude", "", "Degrees north; south is negative.", "°", low=-90, high=90),
    Quantity("longitude", "Longitude", "", "Degrees east; west is negative.", "°", low=-180, high=180),
    Quantity("utc_offset", "UTC offset", "", "Hours that a file's clock is ahead of UTC.", "h", low=-12, high=14),
    Quantity("shadow", "Shadow parameter", "r", "Share of the sunlight that a rough top has already made diffuse."),
    Quantity("albedo", "Albedo", "", "Share of the incoming light that leaves the top, soil included."),
    Quantity("transmittance", "Transmittance", "",
             "All light that falls on the soil, as a share of the incoming. Bright soil can lift it past 1.",
             high=inf),
    Quantity("absorptance", "Absorptance", "", "Share of the incoming light that leaves absorb."),
    Quantity("soil_absorptance", "Soil absorptance", "", "Share of the incoming light that soil absorbs."),
    Quantity("absorbed_sunlit", "Absorbed by sunlit leaves", "",
             "Share of the incoming light that leaves in the sunbeam absorb."),
    Quantity("absorbed_shaded", "Absorbed by shaded leaves", "",
             "Share of the incoming light that leaves in shadow absorb."),
    Quantity("beam", "Sunbeam", "", "Unscattered sunlight at a depth, as a share of the incoming light."),
    Quantity("down", "Downward diffuse flux", "", "Sky light and scattered light going down.", high=inf),
    Quantity("up", "Upward flux", "", "Scattered light going up.", high=inf),
    Quantity("sunlit_share", "Sunlit share", "", "Share of the leaves at a depth that lie in the sunbeam."),
    Quantity("sunlit_lai", "Sunlit leaf area", "", "Leaf area above a depth that lies in the sunbeam.", "m²/m²",
             high=inf),
    Quantity("absorption", "Absorption", "",
             "Share of the incoming light that unit leaf area absorbs at a depth.", "per LAI", high=inf),
    Quantity("absorption_sunlit", "Absorption by sunlit leaves", "",
             "The part of that which sunlit leaves take.", "per LAI", high=inf),
    Quantity("absorption_shaded", "Absorption by shaded leaves", "",
             "The part of that which shaded leaves take.", "per LAI", high=inf),
    Quantity("absorption_per_sunlit_leaf", "Absorption per sunlit leaf", "",
             "Share of the incoming light that unit area of sunlit leaf absorbs at a depth.", "per LAI", high=inf),
    Quantity("absorption_per_shaded_leaf", "Absorption per shaded leaf", "",
             "The same for unit area of shaded leaf.", "per LAI", high=inf),
    Quantity("intensity", "Intensity", "πI",
             "Brightness of the diffuse light in one direction. An even sky that gives all the light is 1.",
             high=inf),
    Quantity("reflectance_factor", "Reflectance factor", "R",
             "How bright the canopy looks from one direction, beside matt white ground in the same sun.",
             high=inf),
    Quantity("view_zenith", "View zenith angle", "Z",
             "How far the viewer is from overhead: 0° looks straight down.", "°", high=90),
    Quantity("azimuth", "View azimuth", "φ",
             "Which way the viewer faces: 0° is towards the sun, and 180° has the sun behind.", "°",
             low=-360, high=360),
    Quantity("hot_spot", "Hot spot size", "q",
             "Leaf size over canopy height. Larger leaves widen the bright spot opposite the sun."),
    Quantity("wavelength", "Wavelength", "λ",
             "Visible light runs from 400 to 700 nm, and near-infrared beyond it.", "nm", high=inf),
)
# fmt: on

QUANTITIES = {quantity.name: quantity for quantity in _TABLE}


def describe(name: str) -> dict[str, str]:
    """A quantity's attributes in a dataset."""
    quantity = QUANTITIES[name]
    return {"long_name": quantity.label, "units": "m2 m-2" if quantity.unit == "m²/m²" else "1"}
