"""Every scheme, the docs' examples and any from --plugin too, is held to what it declares."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sunfleck as sf
from sunfleck.schemes.registry import forget_users_schemes, load_plugin
from tests.support import LAYERED, canopies, example_schemes, number, shares

suns = number(0.001, 1)


def on_examples(**strategies):
    """Try a property on 20 examples. Drawing them costs more than solving them, so all schemes share one draw."""

    @cache
    def examples():
        drawn = []
        settings(max_examples=20)(given(st.fixed_dictionaries(strategies))(lambda example: drawn.append(example)))()
        return drawn

    def decorate(check):
        def test(scheme):
            for example in examples():
                try:
                    check(scheme, **example)
                except Exception as error:
                    error.add_note(f"The example was {example}")
                    raise

        return test

    return decorate


@cache
def every_scheme(*plugins):
    exec(example_schemes(), {"__name__": "__main__"})
    for path in plugins:
        load_plugin(path)
    schemes = [sf.schemes.get({"monte-carlo": "monte-carlo:1500"}.get(name, name)) for name in sf.schemes.names()]
    forget_users_schemes()
    return schemes


def declaring(*words):
    """Run a test on the schemes that declare all these abilities or invariants."""

    def mark(test):
        test.needs = set(words)
        return test

    return mark


def pytest_generate_tests(metafunc):
    needs = getattr(metafunc.function, "needs", set())
    schemes = [x for x in every_scheme(*metafunc.config.getoption("plugin")) if needs <= x.abilities | x.invariants]
    metafunc.parametrize("scheme", schemes, ids=[x.name for x in schemes])


def outputs(scheme, *names):
    return [name for name in names if name != "absorbed_sunlit" or "sunlit" in scheme.abilities]


def tolerance(*results):
    """Rounding for a closed form, the mesh and cut-off for SOSA, and five standard errors for a sample."""
    if results[0].direct.standard_error:
        return (
            5 * max(x for r in results for light in (r.direct, r.diffuse) for x in light.standard_error.values()) + 5e-3
        )
    return 1e-7


def slack(scheme, *results):
    return 2e-5 if scheme.name == "sosa" else tolerance(*results)


@declaring("energy")
@on_examples(canopy=canopies(omega=st.just(1.0), lai=number(0, 1)), mu0=suns)
def test_white_leaves_absorb_nothing(scheme, canopy, mu0):
    absorbed = shares(sf.solve(canopy, mu0, scheme), outputs(scheme, "absorptance", "absorbed_sunlit"))
    np.testing.assert_allclose(absorbed, 0, atol=2e-7 if scheme.name == "sosa" else 2e-8)


@declaring("layer-splitting")
@on_examples(canopy=canopies(), mu0=suns, tenths=st.integers(0, 20))
def test_splitting_a_layer_changes_nothing(scheme, canopy, mu0, tenths):
    top, *rest = canopy.layers
    upper = min(tenths, int(top.lai * 10)) / 10  # on a boundary between GRTS's slices
    halves = [replace(top, lai=upper), replace(top, lai=max(top.lai - upper, 0))]
    whole, split = sf.solve(canopy, mu0, scheme), sf.solve(replace(canopy, layers=halves + rest), mu0, scheme)
    names = outputs(scheme, "albedo", "transmittance", "absorbed_sunlit")
    np.testing.assert_allclose(shares(split, names), shares(whole, names), atol=slack(scheme, whole, split))


@declaring("clumping")
@on_examples(canopy=canopies(), mu0=suns, clumping=number(0.2, 1))
def test_clumping_acts_as_less_leaf_area(scheme, canopy, mu0, clumping):
    clumped = sf.solve(replace(canopy, layers=[replace(x, clumping=clumping) for x in canopy.layers]), mu0, scheme)
    thinned = sf.solve(canopy.with_lai(canopy.lai * clumping), mu0, scheme)
    np.testing.assert_allclose(shares(clumped), shares(thinned), atol=slack(scheme, clumped, thinned))


@declaring("soil-adding")
@on_examples(canopy=canopies(), mu0=suns)
def test_soil_adds_as_in_tians_equation_12(scheme, canopy, mu0):
    # The equation needs a canopy that looks the same from below: one-faced leaves, and whole GRTS slices.
    top = canopy.layers[0]
    layer = replace(top, lai=round(top.lai, 1), leaf=sf.Leaf(*top.leaf.upper))
    soil = canopy.soil_albedo
    black, bright = (sf.solve(sf.Canopy([layer], albedo), mu0, scheme) for albedo in (0, soil))
    bounces = 1 / (1 - soil * black.diffuse.albedo)
    for over_black, over_bright in ((black.direct, bright.direct), (black.diffuse, bright.diffuse)):
        transmittance = over_black.transmittance * bounces
        albedo = over_black.albedo + soil * transmittance * black.diffuse.transmittance
        margin = slack(scheme, black, bright) * bounces
        assert (over_bright.albedo, over_bright.transmittance) == pytest.approx((albedo, transmittance), abs=margin)


@on_examples(canopy=canopies(), lai=number(0, 3), mu0=suns)
def test_a_map_equals_its_points(scheme, canopy, lai, mu0):
    scheme = replace(scheme, photons=200) if scheme.name == "monte-carlo" else scheme
    maps = sf.sweep(canopy, scheme, sunlit=True, lai=[0.4, lai], mu0=[mu0, 0.5, 1])
    names = ["albedo", "transmittance", "absorptance", "absorbed_sunlit"]
    point = shares(sf.solve(canopy.with_lai(lai), mu0, scheme), names)
    np.testing.assert_allclose(maps[names].isel(lai=1, mu0=0).to_dataarray().T, point, atol=1e-7)


@declaring("bare-soil")
def test_bare_soil_shows_its_own_albedos(scheme):
    result = sf.solve(LAYERED.with_lai(0), 0.3, scheme)
    direct = 0.6 if "two-soils" in scheme.abilities else 0.3
    np.testing.assert_allclose(shares(result), [[direct, 1, 0], [0.3, 1, 0]], atol=1e-10)


@declaring("beers-law")
def test_black_leaves_follow_beers_law(scheme):
    result = sf.solve(sf.Canopy.uniform(1.7, sf.Leaf(0, 0), "spherical"), 0.5, scheme)
    assert result.direct.transmittance == pytest.approx(np.exp(-1.7), abs=tolerance(result))
    if "sunlit" in scheme.abilities:
        assert result.direct.absorbed_sunlit == pytest.approx(result.direct.absorptance, abs=1e-9)


@declaring("profile")
def test_the_profile_closes_the_budget(scheme):
    result = sf.solve(LAYERED, 0.4, scheme)
    depth = np.linspace(0, LAYERED.lai, 2731)
    profile = sf.profile(LAYERED, 0.4, scheme, depth)
    from_profile = [
        profile.up.isel(depth=0),
        (profile.down + profile.beam).isel(depth=-1),
        *(profile[f"absorption{part}"].integrate("depth") for part in ("", "_sunlit", "_shaded")),
    ]
    totals = shares(result, ["albedo", "transmittance", "absorptance", "absorbed_sunlit", "absorbed_shaded"]).T
    np.testing.assert_allclose(from_profile[:2], totals[:2], atol=1e-5)
    # The trapezoid rule steps over the jumps between layers, and Monte Carlo counts over a window.
    np.testing.assert_allclose(from_profile[2:], totals[2:], atol=1e-2 if scheme.name == "monte-carlo" else 2e-4)


@declaring("profile")
def test_k_times_the_sunlit_lai_is_the_beam_that_is_intercepted(scheme):
    canopy = sf.Canopy.uniform(4, sf.Leaf(0.1, 0.05), "spherical", clumping=0.6)
    inside = sf.profile(canopy, 0.5, scheme, [0, 1.25, 4]).sel(light="direct")
    sampled = 0.04 if scheme.name == "monte-carlo" else 0  # its beam is counted
    K = 1 if sampled else -np.log(inside.beam[-1].item()) / (0.6 * 4)
    np.testing.assert_allclose(K * inside.sunlit_lai, 1 - inside.beam, atol=sampled + 1e-9)
    if "beers-law" in scheme.invariants or scheme.name == "grts":
        assert inside.sunlit_lai[-1] == pytest.approx(0.909, abs=1e-3)


def test_without_a_sun_only_the_diffuse_result_stands(scheme):
    result = sf.solve(LAYERED, [-0.2, 0, 0.5], scheme)
    assert np.isnan(result.direct.albedo).tolist() == [True, True, False]
    assert result.diffuse.absorbed_sunlit[0] == 0 or "sunlit" not in scheme.abilities
    assert result.all_sky(1).albedo == pytest.approx(
        result.diffuse.albedo[2], abs=tolerance(sf.solve(LAYERED, 1, scheme))
    )
    assert any("horizon" in note for note in result.notes)


@declaring("non-negative")
@on_examples(canopy=canopies(), mu0=suns)
def test_no_share_is_negative(scheme, canopy, mu0):
    result = sf.solve(canopy, mu0, scheme)
    assert shares(result, ["albedo", "transmittance", "absorptance", "soil_absorptance"]).min() >= 0


@declaring("energy")
def test_the_shares_sum_to_one(scheme):
    # A formula may state all three. Where leaves take the remainder, the profile's test is what can fail.
    fates = shares(sf.solve(LAYERED, 0.4, scheme), ["albedo", "absorptance", "soil_absorptance"])
    np.testing.assert_allclose(fates.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("ability", "words"),
    [
        ("layers", "knows one layer"),
        ("two-faces", "cannot see two leaf faces"),
        ("two-soils", "ignores soil_albedo_direct"),
        ("scattering", "ignores the scattering law"),
        ("sunlit", "gives only totals"),
    ],
)
def test_a_note_names_just_what_the_scheme_cannot_do(scheme, ability, words):
    said = " ".join(sf.solve(LAYERED, 0.4, scheme).notes)
    assert (words in said) == (ability not in scheme.abilities)
