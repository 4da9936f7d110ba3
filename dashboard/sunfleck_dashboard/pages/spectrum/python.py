"""The code that gives the page's headline numbers."""

from collections.abc import Collection
from dataclasses import replace

from sunfleck_dashboard.pages.spectrum.indices import NDVI, RATIO
from sunfleck_dashboard.pages.spectrum.verdict import TWO_STREAM
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.scenario import Scenario

_WHOLE_GRID = "wavelength = sf.spectra.COARSE_GRID  # or None, for every nanometre"
_OWN_GRID = f"""low, high = max(leaf.wavelength[0], soil.wavelength[0]), min(leaf.wavelength[-1], soil.wavelength[-1])
wavelength = np.unique(np.append(sf.spectra.COARSE_GRID, {spectra.BEFORE_EDGE}).clip(low, high))"""
_BODY = """
# These take the place of the canopy's own leaf optics and soil albedo.
leaf = {leaf}
soil = {soil}
{grid}
result = sf.spectra.solve(canopy, mu0, scheme, leaf=leaf, soil=soil, wavelength=wavelength)
albedo = result.all_sky(diffuse_fraction).albedo  # along result.wavelength

numbers = {{}}
for band in {bands!r}:
    numbers[f"{{band}} albedo"] = result.band(band, diffuse_fraction).albedo
    numbers[f"{{band}} albedo, averaged first"] = result.averaged_first(band, diffuse_fraction).albedo
    mean_leaf, mean_soil = sf.spectra.band_optics(leaf, soil, band, diffuse_fraction)
    averaged = sf.Canopy([replace(layer, leaf=mean_leaf) for layer in canopy.layers], mean_soil)
    rough, exact = (sf.solve(averaged, mu0, x).all_sky(diffuse_fraction) for x in ({two_stream!r}, "exact"))
    numbers[f"{{band}} two-stream error"] = rough.albedo - exact.albedo
"""
_INDICES = {NDVI.name: "ndvi", RATIO.name: "red_to_far_red"}
_COLOUR = 'print("The canopy\'s colour is", sf.spectra.colour(result.wavelength, albedo.clip(0)))\n'


def program(scenario: Scenario, calls: dict[str, str], numbers: Collection[str], has_colour: bool) -> str:
    """`calls` has the reader's arguments for an uploaded ``leaf`` or ``soil``."""
    named = {"leaf": scenario.leaf_spectrum, "soil": scenario.soil_spectrum}
    sources = {
        kind: f"sf.spectra.read_{kind}({calls[kind]})" if kind in calls else f"sf.spectra.{kind}({name!r})"
        for kind, name in named.items()
    }
    grid = _OWN_GRID if scenario.has_uploads else _WHOLE_GRID
    body = _BODY.format(**sources, grid=grid, bands=list(spectra.spectra_of(scenario).bands), two_stream=TWO_STREAM)
    body += "".join(
        f'numbers["{name}"] = result.{method}(diffuse_fraction)\n'
        for name, method in _INDICES.items()
        if name in numbers
    )
    body += "numbers = {name: float(value) for name, value in numbers.items()}\n"
    without_snow = scenario.with_layers(0, lambda layer: replace(layer, snow=0.0))
    return "from dataclasses import replace\n\n" + snippet(without_snow, body + _COLOUR * has_colour)
