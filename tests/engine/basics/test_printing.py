import numpy as np
import xarray as xr

import sunfleck as sf
from tests.support import LAYERED


def test_a_result_shows_ranges_dimensions_and_notes():
    lai = xr.DataArray([0, 1, np.nan], dims="<site>")
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0, 0), "horizontal"))
    lines = repr(result).splitlines()
    assert lines[0] == "Result of exact, in <site> 3 cells"
    assert lines[3] == "transmittance     0.3679 to 1.0000  0.3679 to 1.0000"
    assert lines[-1] == "Note: lai is missing in 1 of 3 cells, so their results are NaN."
    html = result._repr_html_()
    assert "<td>transmittance</td><td>0.3679 to 1.0000</td>" in html
    assert "&lt;site&gt;" in html
    assert "absorptance       0.0000 to 0.6321" in repr(result.all_sky(0.5))


def test_a_sampled_result_shows_its_errors():
    assert "0.0000 ± 0.0000" in repr(sf.solve(sf.Canopy.uniform(1, sf.Leaf(0, 0)), scheme="monte-carlo:100"))


def test_a_canopy_shows_whatever_is_not_a_default():
    title, header, top, *_ = repr(LAYERED).splitlines()
    assert title == "Canopy of LAI 2.73 over soil of albedo 0.3 (0.6 for the beam)"
    assert header.endswith("angles  underside ρ′, τ′     scattering  clumping")
    assert top.split() == ["1", "1.23", "0.5", "0.3", "fixed:50", "0.2,", "0.1", "bi-lambertian", "0.8"]
    assert "<td>hg:0.4</td>" in LAYERED._repr_html_()


def test_a_huge_canopy_prints_small():
    layer = sf.Layer(np.linspace(0, 1, 5000), sf.Leaf(0.1, 0.1), sf.measured.Measured(np.arange(90)))
    text = repr(sf.Canopy([layer] * 200))
    assert len(text) < 1000
    assert text.endswith("down to layer 200")
