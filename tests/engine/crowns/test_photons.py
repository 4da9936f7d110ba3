import numpy as np
import pytest
from scipy.spatial import KDTree

import sunfleck as sf
from tests.stands import stand
from tests.support import shares


def test_a_seed_repeats_and_the_standard_errors_are_true():
    crowns = stand(soil=0.8)
    runs = [sf.crowns.solve(crowns, 0.5, f"monte-carlo:500,{seed}") for seed in range(40)]
    assert shares(sf.crowns.solve(crowns, 0.5, "monte-carlo:500,0")).tolist() == shares(runs[0]).tolist()
    for name in ("albedo", "transmittance", "absorptance"):
        spread = np.std([getattr(x.direct, name) for x in runs], ddof=1)
        assert spread == pytest.approx(np.mean([x.direct.standard_error[name] for x in runs]), rel=0.35)


def test_a_grazing_sun_is_raised_with_a_note():
    assert "0.001" in sf.crowns.solve(stand(), 1e-9, "monte-carlo:100").notes[0]


def test_trees_stand_apart_and_stay_put_as_more_are_added():
    sparse, half, closed = (sf.crowns.trees(stand(cover=x, radius=3)) for x in (0.2, 0.5, 0.8))
    assert KDTree(half).query(half, k=2)[0][:, 1].min() >= 6
    assert len(sparse) * np.pi * 9 / 600**2 == pytest.approx(0.2, rel=1e-3)
    assert closed[: len(sparse)] == pytest.approx(sparse, rel=1e-3)
    assert len(sf.crowns.trees(stand(cover=1))) == 0


@pytest.mark.parametrize("light", ["direct", "diffuse"])
def test_paths_turn_only_in_crowns_and_on_the_ground_and_end_as_the_shares_say(light):
    crowns = stand(soil=0.6, radius=2, depth=12)
    paths = sf.crowns.paths(crowns, 0.6, light, 3000, window=(100, 100, 300, 300))
    x, y, z = np.hstack([np.array(path[:3])[:, 1 : -1 if path.fate == "sky" else None] for path in paths])
    across = KDTree(sf.crowns.trees(crowns)).query(np.c_[x, y])[0]
    within = (np.hypot(across / 2, (z - 9) / 6) <= 1) | (z == 0)
    assert within[(np.abs(x - 200) < 190) & (np.abs(y - 200) < 190)].all()

    ends = {fate: np.array([path.z[-1] for path in paths if path.fate == fate]) for fate in ("sky", "leaf", "soil")}
    assert ends["sky"] == pytest.approx(15)
    assert ends["soil"] == pytest.approx(0)
    expected = getattr(sf.crowns.solve(crowns, 0.6), light)
    counted = [len(x) / 3000 for x in ends.values()]
    assert counted == pytest.approx([expected.albedo, expected.absorptance, expected.soil_absorptance], abs=0.03)


def test_the_beam_comes_from_the_left_through_the_window():
    (path,) = sf.crowns.paths(stand(0, soil=0), 0.6, count=1, window=(50, 7, 50, 7))
    assert np.array(path[:3]) == pytest.approx(np.array([[50 - 5 * 4 / 3, 50 + 9 * 4 / 3], [7, 7], [14, 0]]))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [({"window": (0, 0, 1)}, "window"), ({"mu0": 0}, "mu0 is 0"), ({"light": "moon"}, "light"), ({"seed": -1}, "seed")],
)
def test_bad_arguments_for_paths_are_named(arguments, said):
    with pytest.raises(ValueError, match=said):
        sf.crowns.paths(stand(), **arguments)
