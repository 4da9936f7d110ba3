"""What each symbol under Equations means. A letter has no meaning but in the table of its page or its scheme.

Symbols are spelt as `symbols.symbols_in` gives them. A test fails on any that a page shows and that is not here.
"""

from collections.abc import Mapping

from sunfleck.schemes.registry import BUILT_IN
from sunfleck_dashboard.state.schemes import users_schemes

_LEAVES = {
    "μ_0": "cosine of the sun’s angle from overhead",
    "G": "leaf area projected across the light’s direction, for unit leaf area",
    "K": "the beam’s extinction for unit leaf area",
    "Ω": "clumping index: 1 for random leaves, less for bunched",
    "θ": "a leaf’s tilt from level",
    "χ_L": "Ross index: −1 for upright leaves, 0 for spherical, 1 for flat",
    "ρ": "leaf reflectance",
    "τ": "leaf transmittance",
    "ω": "share of the light on a leaf that it reflects or transmits",
    "σ": "share of the scattered light that goes through the leaf",
    "g": "asymmetry factor: the mean cosine of the scattering angle",
    "φ_1, φ_2": "intercept and slope of the Ross–Goudriaan line",
    "s\u0302": "unit vector along the light",
    "n\u0302": "unit vector at right angles to a leaf",
    "⟨⟩": "the mean over all the leaves",
    "∝": "is proportional to",
}
_TRANSFER = _LEAVES | {
    "L": "leaf area above, in m²/m², times the clumping index",
    "μ": "cosine of the light’s angle from straight up",
    "μ′": "μ before the light is scattered",
    "I": "intensity: the brightness of diffuse light in one direction",
    "S": "light scattered from direction μ′ into μ by unit leaf area",
    "F↓, F↑": "diffuse flux going down and up, as a share of the incoming",
    "β_0": "share of the scattered beam that goes up",
}
_TOTALS = _LEAVES | {
    "L": "leaf area index, in m²/m²",
    "a": "soil albedo",
    "t": "transmittance: the share of the light that lands on the soil",
    "R": "albedo of canopy and soil together",
    "A": "share of the light that the leaves absorb",
    "T_d": "share of an even sky’s light that crosses so much leaf area untouched",
}
_NINE_ANGLES = _TOTALS | {
    "μ": "cosine of the light’s angle from the vertical",
    "K": "extinction of light in one direction, for unit leaf area",
    "K_b": "the beam’s extinction",
    "j, Z_j": "nine rings of sky, and their angles from overhead: 5°, 15° … 85°",
    "K_j": "one ring’s extinction",
    "W_j": "one ring’s share of the light from an even sky",
}
_SCHEMES = {
    "exact": _TRANSFER,
    "hemispheric": _TRANSFER,
    "sellers": _TRANSFER
    | {
        "μ": "cosine of the light’s angle from the vertical",
        "μ\u0304": "mean leaf area that diffuse light passes before it is caught",
        "β": "share of scattered diffuse light that is turned back",
        "χ_L": f"{_LEAVES['χ_L']}; fixed, measured, Verhoef and beta leaves count by their mean tilt",
        "a_s": "albedo of an endless canopy for the beam, scattered once",
    },
    "eddington": _TRANSFER
    | {
        "I_0, I_1": "mean intensity, and its slope with μ",
        "α_i, α_0, α_1, α_2": "moments of G",
        "P": "phase function: how scattered light is spread from μ′ over μ",
        "i": "a moment’s order: 0, 1 or 2",
        "u": "rate at which leaves even out the two fluxes",
        "v": "half the rate at which leaves absorb each flux",
    },
    "four-stream": _TRANSFER
    | {
        "I_i, I_j": "the intensity in one sector",
        "i, j": "the four sectors of direction; the integrals run over them",
        "μ_s": "sector edge: the cosine that divides each hemisphere",
        "B_i": "what the beam scatters into sector i",
    },
    "grts": _TRANSFER
    | {
        "M_k, M_n": "share of one class’s light that a slice catches",
        "dL": "a slice’s leaf area, times the clumping index",
        "β_k": "elevation of class k above the horizon",
        "k": "class of direction before scattering; n is that after",
        "B_n": "share of the scattered light that goes into class n",
        "W_n, W_k": "a class’s share of the light from an even sky",
        "F↓_n,j+1, F↓_n,j, F↓_k,j": "flux going down in a class, at the top of slice j or j + 1",
        "ρ": "reflectance of a leaf’s upper face",
        "τ": "transmittance of the upper face",
        "ρ′": "reflectance of the underside",
        "τ′": "transmittance of the underside",
        "ζ_f, ζ_b": "shares that arrive and leave by the upper face, and by the underside",
        "ξ_f, ξ_b": "shares that cross from upper face to underside, and the other way",
        "…": "like terms for rising light and for the beam",
    },
    "matched": _TRANSFER
    | {
        "k": "extinction: what unit leaf area catches of the light in one direction",
        "s_j": "fixed numbers, set by the leaf angles",
        "c_0, c_j": "how much of each term the light holds at one depth",
        "i, j": "i counts the streams each way, and j the terms: one fewer",
        "I_i": "one stream’s intensity",
        "ℓ_i": "how stream i is spread over the directions",
        "B_i": "what the beam scatters into stream i",
    },
    "beer": _NINE_ANGLES,
    "norman": _NINE_ANGLES
    | {
        "ΔL": "a slice’s leaf area",
        "c_d": "share of the diffuse light that a slice catches",
        "c_b": "share of the beam that a slice catches",
        "F↓_i, F↓_i+1": "diffuse flux going down, at the top and the bottom of slice i",
        "F↑_i, F↑_i+1": "diffuse flux going up, at the top and the bottom of slice i",
        "L_i": "leaf area above slice i",
    },
    "goudriaan": _NINE_ANGLES
    | {
        "K": "extinction for unit leaf area in one direction; in t, it is the beam’s or the sky’s",
        "s": "how much scattering slows the fading of light",
        "ρ_h": "albedo of an endless canopy of flat leaves",
        "K_d": "the whole sky’s extinction",
        "ρ_∞": "albedo of an endless canopy of these leaves, for the beam or for the sky",
    },
    "pinty": _TOTALS
    | {
        "δ": "how much more a leaf reflects than it transmits",
        "γ_1": "rate at which a diffuse flux is lost",
        "γ_2": "rate at which it is turned back",
        "γ_3": "share of the scattered beam that goes up",
        "μ_sky": "cosine of the one beam that scatters in place of the whole sky",
        "E_3": "the third exponential integral",
        "T_0, R_0": "transmittance and albedo over black soil, for the light that comes in",
        "T_sky, R_sky": "transmittance and albedo over black soil, for an even sky",
    },
    "sosa": _TRANSFER
    | {"I_n, I_n-1": "intensity of light scattered n times, and once fewer", "n": "order: the number of scatterings"},
    "monte-carlo": _LEAVES | {"P": "the chance that a photon hits a given leaf", "N": "number of photons"},
}
_PAGES = {
    "compare": _SCHEMES["sellers"]
    | {
        "E_b, E": "error in albedo: in band b, and over all the sunlight",
        "α_simple, α_full": "albedo with the one short cut, and without it",
        "b": "a band: visible or near-infrared",
        "s_b": "that band’s share of the sunlight",
        "S": "sunlight on level ground, in W/m²",
        "W_b, W": "error in the reflected flux, in W/m²: in band b, and over all the sunlight",
        "α": "the canopy’s exact albedo, for the leaf and soil in brackets",
        "ρ\u0304, τ\u0304, r\u0304": "the leaf’s and the soil’s means over a band, weighted by daylight",
        "λ": "wavelength",
        "w_λ": "share of the band’s daylight at that wavelength; sun and sky each have their own",
        "ρ_λ, τ_λ, r_λ": "leaf reflectance, leaf transmittance and soil albedo at that wavelength",
    },
    "explore": {"μ_s": "sector edge, as a cosine", "θ_s": "the edge’s angle from the vertical"},
    "basics": _LEAVES
    | {
        "G_1": "one leaf’s area across the beam",
        "G": "the leaves’ mean area across the beam",
        "θ_0": "the sun’s angle from overhead",
        "S": "area of the shadow on level ground",
        "φ": "the way a leaf faces, measured round from the sun",
        "K": "the leaves’ stopping power, clumping included",
        "T": "share of the beam that no leaf has touched",
        "L": "leaf area above the sensor, in m²/m²",
        "i": "a layer’s number",
        "K_i, L_i": "one layer’s own K, and its leaf area above the sensor",
    },
    "leaves": _LEAVES
    | {
        "f": "share of the leaf area for each radian of tilt",
        "x": "the ball’s width over its height",
        "F": "share of the leaf area that is flatter than θ",
        "a, b": "Verhoef’s flatness and spread, which the PROSAIL model calls LIDFa and LIDFb",
        "u, y": "two angles that solve these equations together, for each tilt",
        "p, q": "the beta distribution’s pulls to flat and to upright",
        "t": "tilt as a share of a right angle",
        "μ": "cosine of the light’s angle from overhead",
        "L": "leaf area index (LAI) of the canopy, or of the layer on show",
        "τ_b": "share of the beam that crosses the leaves untouched",
        "τ_d": "share of an even sky’s light that crosses the leaves untouched",
        "K_d": "the sky’s extinction for unit leaf area",
        "j, Z_j": "nine rings of sky, and their angles from overhead: 5°, 15° … 85°",
        "P": "phase function: light scattered one way, over the mean of all ways",
        "Θ": "angle through which light is turned, in radians",
    },
    "layers": _LEAVES
    | {
        "f_sun": "share of the leaves at a depth that are sunlit",
        "L": "leaf area above, in m²/m²",
        "L_sun": "sunlit leaf area index",
        "LAI": "leaf area index of the whole canopy",
        "a_sun, a_shade": "share of the incoming light that unit area of sunlit or shaded leaf absorbs",
        "f": "diffuse fraction of the incoming light",
        "W": "watts absorbed by 1 m² of leaf",
        "F_0": "this band’s incoming flux on level ground, in W/m²",
        "A": "share of the incoming light that the group absorbs",
        "L_A": "the group’s leaf area index",
        "Q": "photons absorbed by 1 m² of leaf, in µmol/s; for visible light only",
    },
    "crowns": _LEAVES
    | {
        "F_c, F_g": "flux along one direction, in the crowns and in the gaps",
        "z": "height that the light has crossed, in metres",
        "u": "leaf area in a cubic metre of crown",
        "μ": "cosine of the light’s angle from the vertical",
        "m": "how fast light passes through the crowns’ edges; each direction has its own",
        "P_cylinder, P_crown": "light from one direction that a lone cylinder stops, and that a rounded crown stops",
        "a": "share of the ground under the cylinders, which is close to the cover",
        "S": "light that the leaves scatter into this direction",
        "c": "crown cover",
        "L": "leaf area index, in m²/m²",
        "X": "an even canopy’s albedo, or the share that its leaves or its soil absorb",
        "X_tiles": "a share of the light, for two tiles",
        "X_crowns": "that share, for the leaves in crowns",
        "Q": "light from an even sky that one crown stops",
        "Q_0": "what its leaves would stop if none shaded another",
        "ω′": "the darker leaves’ ω",
        "E": "the sum of the three shares’ squared errors",
    },
    "above": {
        "R": "reflectance factor, 1 for matt white ground",
        "I": "intensity of the light that leaves towards the viewer",
        "F": "the sunbeam’s flux on level ground",
        "A": "albedo for the sunbeam",
        "μ": "cosine of the view’s angle from overhead",
        "μ_0": _LEAVES["μ_0"],
        "φ": "azimuth of the view: 0° faces the sun, and 180° has the sun behind you",
        "w": "π times what unit leaf area scatters from a unit beam into unit solid angle about the view",
        "L": "leaf area index, in m²/m², times the clumping index",
        "x": "depth, as a share of the canopy’s",
        "P": "chance that a point at that depth is both sunlit and in view",
        "a": "the soil’s albedo for the sunbeam",
        "R_m": "the part of R that is scattered more than once",
        "K, k": "extinction for unit leaf area, along the sunbeam and along the view",
        "α": "how soon with depth the two paths stop sharing their gaps",
        "D": "how far apart the two paths are, for each unit of height",
        "q": "hot spot size: leaf size over canopy height",
        "Z, Z_0": "the view’s and the sun’s angles from overhead",
    },
    "spectrum": {
        "X": "albedo or another share of the light, for some leaf and soil",
        "X\u0304": "its mean over a band",
        "X_direct, X_diffuse": "that share at one wavelength, for the sunbeam and for an even sky",
        "E_sun, E_sky": "the spectra of the sunbeam and of the sky, in W/m²/nm",
        "λ": "wavelength; the integrals run over the band",
        "f": "diffuse fraction of the band’s light",
        "ε": "the error of two bands",
        "ρ\u0304, τ\u0304, a\u0304": "the band’s mean leaf reflectance, leaf transmittance and soil albedo",
        "NDVI": "normalised difference vegetation index",
        "N, R": "albedo from 841 to 876 nm, and from 620 to 670 nm",
        "ζ": "red to far-red ratio",
        "Q_660, Q_730": "photons that land on the soil within 5 nm of 660 nm, and of 730 nm",
    },
    "sensitivity": _LEAVES
    | {
        "S_i": "first-order index of input i",
        "T_i": "total index of input i",
        "Var": "variance",
        "E": "mean, with whatever follows the bar held fixed",
        "Y": "the result, such as albedo",
        "X_i": "input i",
        "X_~i": "every input but that one",
    },
    "measured": _LEAVES
    | {
        "f": "share of the leaf area for each radian of tilt",
        "k": "a term’s number, from 0 to 6",
        "c_k": "the trigonometric fit’s seven coefficients",
        "x": "the ellipsoidal fit’s ratio of width to height",
    },
    "site": {
        "α": "albedo under sun and sky together",
        "f": "diffuse fraction of the incoming light",
        "α_black": "black-sky albedo, for the sunbeam alone",
        "α_white": "white-sky albedo, for an even sky alone",
        "α\u0304": "albedo over a day or a month",
        "SW↑, SW↓": "shortwave flux that is reflected, and that comes in, in W/m²",
    },
    "thick": {
        "ρ": "reflectance factor, 1 for a matt white surface; ρ⁰ is its mean over azimuth",
        "m": "a harmonic’s number; ρᵐ is that harmonic, and not a power",
        "φ": "azimuth of the view: 0° is forward, and 180° has the sun behind you",
        "a, b, c": "fitted coefficients, which depend on m and on the asymmetry factor",
        "μ": "cosine of the view’s angle from overhead",
        "μ_0": _LEAVES["μ_0"],
        "H": "Ambartsumian’s function for isotropic scattering",
        "g": _LEAVES["g"],
        "r": "shadow parameter: share of the sunlight that a rough top has made diffuse",
    },
}


def meanings(page: str, equations: tuple[str, ...]) -> Mapping[str, str] | None:
    """The table for one group of a page's equations. A user's scheme has none, since its letters are its own."""
    for scheme in BUILT_IN:
        if scheme.equations == equations:
            return _SCHEMES.get(scheme.name, {})
    if any(tuple(scheme.equations) == equations for scheme in users_schemes()):
        return None
    return _PAGES.get(page, {})
