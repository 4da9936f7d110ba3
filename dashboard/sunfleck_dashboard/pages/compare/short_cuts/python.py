"""The code that gives the view's numbers."""

from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.pages.compare.short_cuts.errors import PARTS, in_each_band, with_both_bands
from sunfleck_dashboard.snippets import IMPORTS, canopy_code, registering
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.spectra import spectra_of

_BODY = """mu0, diffuse_fraction, two_stream = {case.mu0!r}, {case.diffuse_fraction!r}, {two_stream!r}
crowns = dict(cover={crowns.cover!r}, radius={crowns.radius!r}, depth={crowns.depth!r}, height={crowns.height!r})
sunlight = float(simplified_solis(np.degrees(np.arcsin(mu0)))["ghi"])  # W/m² under a clear sky
shares = {shares!r}
{spectra}spectrum = sf.spectra.solve(visible, mu0, leaf=leaf, soil=soil, wavelength=grid)

def albedo(result):
    return result.all_sky(diffuse_fraction).albedo

def simplified_less_full(canopy, band):
    exact = albedo(sf.solve(canopy, mu0))
    even = replace(canopy, layers=[replace(layer, clumping=1) for layer in canopy.layers])
    averaged = spectrum.averaged_first(band, diffuse_fraction)
    return {{
        "two streams": albedo(sf.solve(canopy, mu0, two_stream)) - exact,
        "one layer": albedo(sf.solve(sf.as_uniform(canopy), mu0)) - exact,
        "no crowns": albedo(sf.solve(even, mu0)) - albedo(sf.crowns.solve(sf.crowns.Stand(even, **crowns), mu0)),
        "two bands": averaged.albedo - spectrum.band(band, diffuse_fraction).albedo,
    }}

errors = {{band: simplified_less_full(canopy, band) for band, canopy in zip(shares, (visible, near_infrared))}}
errors["all sunlight"] = {{name: sum(shares[x] * errors[x][name] for x in shares) for name in errors["visible"]}}
numbers = {{"sunlight (W/m²)": sunlight}}
for band, costs in errors.items():
    for name, error in costs.items():
        numbers[f"{{name}}, {{band}} (albedo)"] = float(error)
        numbers[f"{{name}}, {{band}} (W/m²)"] = float(error * shares.get(band, 1) * sunlight)
print(numbers)
"""
_IMPORTS = (
    "from dataclasses import replace\n\n" + IMPORTS.rstrip() + "\nfrom pvlib.clearsky import simplified_solis\n\n"
)


def _spectra(scenario: Scenario) -> str:
    """Lines that set ``leaf``, ``soil`` and ``grid``."""
    lines = ["# The spectra take the place of the canopy's optics, for the two bands' cost alone."]
    given = {"leaf": (scenario.own_leaf, scenario.leaf_spectrum), "soil": (scenario.own_soil, scenario.soil_spectrum)}
    for kind, (own, name) in given.items():
        if own:
            lines.append(f"{kind} = sf.spectra.read_{kind}({own.name!r})  # add any options that Spectrum's Python has")
        else:
            lines.append(f"{kind} = sf.spectra.{kind}({name!r})")
    grid = spectra_of(scenario).grid.tolist() if scenario.has_uploads else "sf.spectra.COARSE_GRID"
    return "\n".join([*lines, f"grid = {grid}\n"])


def program(scenario: Scenario, two_stream: str) -> str:
    canopies = "".join(canopy_code(case, case.band.replace("-", "_")) for case in in_each_band(scenario))
    shares = {band: PARTS[band] for band in BANDS}
    body = _BODY.format(
        case=scenario,
        crowns=scenario.crowns,
        two_stream=two_stream,
        shares=shares,
        spectra=_spectra(with_both_bands(scenario)),
    )
    return _IMPORTS + registering() + canopies + body
