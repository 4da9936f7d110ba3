"""What a land model stores for a plant type, to run the matched scheme."""

import numpy as np
import xarray as xr

from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import describe
from sunfleck.canopy import Layer, Leaf
from sunfleck.transport.coefficients import on_directions
from sunfleck.transport.matching import MatchedDirections

_GRAZING = 1e-12  # K is infinite on the horizon, but G and e have limits there
_MEANINGS = {
    "mu": "Cosine of the direction along which the intensity is the stream's own",
    "sky": "w, the stream's share of an even sky's flux, and of the soil's",
    "extinction": "k, what unit leaf area catches of the stream",
    "even": "E, what white leaves scatter into a stream from a source, in the mean of both hemispheres",
    "odd": "o, what goes on less what goes back, halved, for unit flux and unit τ − ρ",
    "g_function": "G(μ0)",
    "beam_even": "e, the same as E for the beam that is caught",
}


def constants(angles: LeafAngles, directions: MatchedDirections, mu0: Array) -> xr.Dataset:
    """Leaves that reflect half and pass half have no odd part, so their coefficients are the even one."""
    white = on_directions(Layer(1, Leaf(0.5, 0.5), angles), np.maximum(mu0, _GRAZING), directions)
    K = white.beam_extinction
    values = {
        "mu": ("stream", directions.centres),
        "sky": ("stream", directions.sky),
        "extinction": ("stream", directions.rates),
        "even": (("stream", "source"), white.down.back),
        "odd": ("stream", angles.mean_cos2 * directions.sky / 2),
        "g_function": ("mu0", angles._g_function(mu0)),
        "beam_even": (("mu0", "stream"), white.beam.back / K[:, None]),
    }
    variables = {name: (dims, np.array(x), {"long_name": _MEANINGS[name]}) for name, (dims, x) in values.items()}
    numbers = np.arange(1, directions.streams + 1)
    elevation = ("mu0", np.degrees(np.arcsin(mu0)), {"long_name": "The sun's elevation", "units": "degrees"})
    axes = {"stream": numbers, "source": numbers, "mu0": ("mu0", mu0, describe("mu0")), "elevation": elevation}
    return xr.Dataset(variables, axes, {"angles": str(angles)})
