import numpy as np
import pytest

import sunfleck as sf
from sunfleck.measured import Measured, fit_ellipsoidal, fit_trigonometric, read_leaf_angles
from sunfleck.measured.fitting import misfit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LEAVES = (
    b"N,Species,Level,Angle_degree\n1,birch,top,70\n2,Birch ,TOP,50\n3,birch,low,20\n4,oak,low,10\n5,birch,low,-9999\n"
)


def sample(text, count=4000):
    return Measured(sf.angles.get(text).quantile((np.arange(count) + 0.5) / count))


def test_leaves_are_grouped_and_filtered_whatever_the_case():
    with pytest.warns(UserWarning, match=r"1 row was left out: a missing value of Angle_degree \(row 6\)"):
        levels = read_leaf_angles(LEAVES, group_by="level", where={"species": "BIRCH"})
    assert {name: x.mean_angle for name, x in levels.items()} == pytest.approx({"top": 60, "low": 20})
    assert read_leaf_angles(LEAVES)["all"].mean_angle == pytest.approx(37.5)


@pytest.mark.parametrize(
    "text",
    [
        "angle,count\n15,6\n45,3\n75,1",
        "Class;Share (%)\n0-30;60\n30–60;30\n60 to 90;10",
        "from,to,leaves\n0,30,6\n30,60,3\n60,90,1",
        "inclination,n\n30,6\n60,3\n90,1",
        "inclination\tbirch\n0\t0,6\n30\t0,3\n60\t0,1",
        "angle (rad),frequency\n0.261799,6\n0.785398,3\n1.308997,1",
        "plot,angle,count\na,15,4\na,45,3\na,75,0\nb,15,2\nb,45,0\nb,75,1",
    ],
)
def test_a_histogram_is_read_however_its_classes_are_labelled(text):
    angles = read_leaf_angles(text.encode())["all"]
    assert angles.mean_angle == pytest.approx(30, abs=1e-3)
    assert angles.cumulative([15, 30, 60]) == pytest.approx([0.3, 0.6, 0.9], abs=0.021)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("angle,n\n5,6\n15,3\n85,1", 16),
        ("angle,%\n5,60\n15,30\n85,10", 16),
        ("height_from,height_to,leaf_angle\n0,5,30\n5,10,45\n10,15,60", 45),
        ("leaf_id,angle\n1,30\n2,45\n3,60", 45),
        ("N,angle,species\n1,20,oak\n2,40,oak\n3,60,birch", 40),
        ("from,to,density\n0,10,1\n10,30,1\n30,90,1", 45),
    ],
)
def test_weights_and_angles_are_told_from_their_neighbours(text, mean):
    assert read_leaf_angles(text.encode())["all"].mean_angle == pytest.approx(mean)


def test_one_column_with_decimal_commas_and_a_title():
    assert read_leaf_angles(b"Plot 7\nNeigung\n10,5\n20,5\n")["all"].mean_angle == pytest.approx(15.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle\n0.3\n1.2\n0.7", "radians or in degrees"),
        ("angle,cumulative frequency\n30,0.1\n60,0.5\n90,1", "is cumulative"),
        ("angle\n30\n120", "row 3: angle is 120°"),
        ("a,b\n1,20\n3,40", "which column holds the inclinations"),
        ("angle,oak,birch\n15,1,2\n45,3,4\n75,5,6", "which column holds its weights: oak, birch"),
    ],
)
def test_an_ambiguous_file_gets_a_question(text, message):
    with pytest.raises(ValueError, match=message):
        read_leaf_angles(text.encode())


def test_the_answer_to_the_question_is_used():
    assert read_leaf_angles(b"angle\n0.5\n1.5", unit="radians")["all"].mean_angle == pytest.approx(np.degrees(1))


@pytest.mark.parametrize("scheme", sf.schemes.names(live=True))
def test_many_leaves_from_a_family_behave_as_that_family(scheme):
    def albedo(angles):
        return sf.solve(sf.Canopy.uniform(3, sf.Leaf(0.5, 0.2), angles), 0.4, scheme).direct.albedo

    # Measured leaves take the χL of their mean tilt, which is a family's own χL only if it is ellipsoidal.
    family = "ellipsoidal:3" if scheme in ("sellers", "eddington", "beer", "norman", "goudriaan") else "planophile"
    leaves = sample(family)
    assert sf.angles.get(str(leaves)) == leaves
    assert albedo(leaves) == pytest.approx(albedo(family), abs=3e-4)
    assert albedo(leaves.pooled(2.5)) == pytest.approx(albedo(leaves), abs=1e-4)


def test_the_fits_recover_their_own_families():
    assert str(fit_ellipsoidal(sample("ellipsoidal:2.5"))).startswith("ellipsoidal:2.5")
    theta = np.arange(5, 90, 10)
    for text in ("cosine:3", "trigonometric:1,0,0.4,0,-0.5"):
        np.testing.assert_allclose(
            fit_trigonometric(sample(text)).density(theta), sf.angles.get(text).density(theta), atol=0.02
        )


@pytest.mark.parametrize("angles", [[0], [90], [20, 21, 70], [45]])
def test_the_trigonometric_fit_stays_non_negative_on_spikes(angles):
    coefficients = [float(x) for x in str(fit_trigonometric(Measured(angles))).partition(":")[2].split(",")]
    assert (np.cos(np.outer(np.linspace(0, np.pi / 2, 999), range(7))) @ coefficients).min() >= -1e-12


@pytest.mark.parametrize(
    ("text", "options", "mean"),
    [
        ("angle,area,other\n20,3,1\n61,1,1", {"weights": "area"}, 30.25),
        ("angle,count\n20,3\n61,1", {"weights": "none"}, 40.5),
        ("from,to,count\n0,2,1\n2,90,1", {}, 23.5),
        ("from,to,density\n0,30,1\n30,90,1", {}, 45),
        ("angle (rad)\n0.5\n1.571", {}, (np.degrees(0.5) + 90) / 2),
        ("angle,n\n10,5\n11,1\n13,2", {}, 34 / 3),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_weights_and_units_give_the_right_mean(text, options, mean):
    assert read_leaf_angles(text.encode(), **options)["all"].mean_angle == pytest.approx(mean)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("class,count\n0-10,1\nsteep,2", {}, "row 3: 'steep' is not a class"),
        ("angle,tree\n10,a", {"where": {"tree": "b"}}, "no row has tree = 'b'; it has a"),
        ("angle,tree\nNA,a", {}, "holds no numbers"),
        ("angle,count\n10,1\n33,-1", {}, "row 3: the weight is -1"),
        ("angle,count\n10,0\n33,0", {}, "hold no leaves"),
    ],
)
def test_a_file_with_no_usable_leaves_says_why(text, options, message):
    with pytest.raises(ValueError, match=message):
        read_leaf_angles(text.encode(), **options)


def test_a_misfit_is_the_largest_gap_in_the_cumulative_share():
    tilt = np.arcsin(2 / np.pi)  # where the two densities cross
    expected = 2 * tilt / np.pi - 1 + np.cos(tilt)
    assert misfit(sf.angles.get("spherical"), sf.angles.get("uniform")) == pytest.approx(expected, abs=1e-4)
