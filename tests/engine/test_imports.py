import importlib
import subprocess
import sys

import pytest

import sunfleck as sf


def test_slow_libraries_are_imported_only_when_needed():
    code = "import sys, sunfleck; print({'pvlib', 'panel', 'bokeh', 'scipy.stats'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


#: What programs may have imported, by the module that they named.
RELEASED = {
    "sunfleck": "Canopy Layer Leaf Light Result as_uniform orders profile solve sweep",
    "sunfleck.angles": "Cosine Ellipsoidal Fixed LeafAngles Spherical Trigonometric get names",
    "sunfleck.halfspace": "METHODS FitRangeWarning coefficients escape harmonic notes recommended reflection "
    "shadow_from_reciprocity shadow_from_thickness",
    "sunfleck.land": "Plant layered radiation",
    "sunfleck.measured": "Measured fit_ellipsoidal fit_trigonometric read_leaf_angles top_first",
    "sunfleck.phase": "asymmetry_exact asymmetry_zhang asymmetry_zhou henyey_greenstein spherical_leaves",
    "sunfleck.presets": "PlantType paper_leaf plant_type plant_types soil_albedo",
    "sunfleck.scattering": "BiLambertian HenyeyGreenstein Isotropic Law Linear get names",
    "sunfleck.schemes": "GRTS SOSA Eddington Exact FourStream Hemispheric MonteCarlo Scheme Sellers get names",
    "sunfleck.sensitivity": "INPUTS Study sobol_indices",
    "sunfleck.site": "Skill clear_sky monthly_albedo read_tower simulate skill",
    "sunfleck.canopy": "Canopy Layer",
    "sunfleck.cli": "main",
    "sunfleck.leaf": "Leaf",
    "sunfleck.profiles": "orders profile",
    "sunfleck.result": "Light Result",
    "sunfleck.simplified": "as_uniform",
    "sunfleck.solver": "solve",
    "sunfleck.sunlight": "clear_sky read_tower",
    "sunfleck.sweeps": "sweep",
}


@pytest.mark.parametrize(("module", "names"), RELEASED.items(), ids=RELEASED)
def test_released_names_can_still_be_imported(module, names):
    assert [name for name in names.split() if not hasattr(importlib.import_module(module), name)] == []


def test_a_scheme_whose_hook_has_an_underscore_is_not_taken_for_a_hemispheric_one():
    from sunfleck.directions import sectors

    from sunfleck.schemes.base import StreamScheme

    class Two(StreamScheme):
        def _directions(self, canopy):
            return sectors(0, 0.3, 1)

    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25))
    assert sf.solve(canopy, 0.5, Two()).direct.albedo == pytest.approx(
        sf.solve(canopy, 0.5, "four-stream:0.3").direct.albedo
    )
