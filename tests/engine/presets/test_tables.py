import numpy as np
import pytest

import sunfleck as sf


def test_presets_hold_the_technical_notes_values():
    assert [len(sf.presets.plant_types(source)) for source in ("clm5", "CTSM 5.4")] == [23, 25]
    plant = sf.presets.plant_type("bet tropical", "ctsm5.4")
    assert (plant.chi, plant.leaf("visible"), plant.stem("nir")) == (0.45, sf.Leaf(0.11, 0.06), sf.Leaf(0.49, 0.001))
    assert sf.presets.soil_albedo(1, "visible", np.array([0, 0.1, 0.5])) == pytest.approx([0.36, 0.32, 0.25])


def test_a_plant_makes_its_canopy_and_soil_differs_by_band():
    canopy = sf.presets.plant_type("BDT temperate").canopy("nir", 2, 0.3)
    assert canopy == sf.Canopy.uniform(2, sf.Leaf(0.45, 0.25), "chi:0.25", 0.3)
    assert sf.presets.soil_albedo(20, "near-infrared", [0, 0.2, 1]) == pytest.approx([0.16, 0.11, 0.08])


def test_the_papers_leaves():
    assert sf.presets.paper_leaf("tian", "visible") == sf.presets.paper_leaf("zhang", "vis") == sf.Leaf(0.05, 0.05)
    assert sf.presets.paper_leaf("tian", "nir") == sf.presets.paper_leaf("zhang", "nir") == sf.Leaf(0.45, 0.45)
    assert [sf.presets.paper_leaf("qiu", x) for x in ("vis", "nir")] == [
        sf.Leaf(0.11, 0.1, 0.07),
        sf.Leaf(0.5, 0.1, 0.3),
    ]
