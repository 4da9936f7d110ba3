"""Every symbol under Equations is defined there."""

import re
from html import unescape

import pytest

import sunfleck as sf
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.views.equations import equations
from sunfleck_dashboard.views.symbols import symbols_in
from tests.dashboard.test_pages import opened

LINKS = [*({"page": page} for page in PAGES if page != "lessons"), {"page": "layers", "layers.view": "sun-and-shade"}]
LINKS += [{"page": "compare", "compare.view": view} for view in ("costs", "ranking", "split")]
#: TeX that needs no definition. Any other command must come out of `symbols_in`.
MATHEMATICS = (
    "frac int sum sqrt left right quad qquad mathrm text bar hat sin cos tan exp ln max pi pm cdot approx geq to rangle"
)


def groups(**link):
    """Each group on screen, as its sentence, the TeX that it draws, and its definitions by symbol."""
    for section in str(equations(opened(**link).page())).split("<section")[1:]:
        entries = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", section.replace("<sub>", "_").replace("</sub>", ""))
        defined = {symbol: meaning for names, meaning in entries for symbol in names.split(", ")}
        yield section, [unescape(tex) for tex in re.findall("aria-label='(.*?)'", section)], defined


@pytest.mark.parametrize(
    ("tex", "symbols"),
    [
        (r"\bar\mu\,\frac{dF^\downarrow}{dL} = \omega K\beta_0e^{-KL}", "μ\u0304 F↓ L ω K β_0 K L"),
        (r"\sum_k \rho'\cos k\theta\,F^\uparrow_{n,\,j+1}", "k ρ′ k θ F↑_n,j+1"),
        (r"\mathrm{Var}(X_{\sim i}) \propto \langle\hat{n}\rangle \mathrm{in\ all}", "Var X_~i ∝ ⟨⟩ n\u0302"),
        (r"\rho_\infty \text{ or } R_\mathrm{sky}\,\Delta L", "ρ_∞ R_sky ΔL"),
    ],
)
def test_symbols_are_read_with_their_marks(tex, symbols):
    assert symbols_in(tex) == symbols.split()


@pytest.mark.parametrize("link", LINKS, ids=lambda link: "-".join(link.values()))
def test_every_symbol_on_screen_is_defined_under_its_own_equation(link):
    shown = list(groups(**link))
    assert shown
    for section, drawn, defined in shown:
        assert drawn
        assert "<pre>" not in section
        for tex in drawn:
            assert set(symbols_in(tex)) <= set(defined), tex
            commands = set(re.findall(r"\\([A-Za-z]+)", tex)) - {
                *MATHEMATICS.split(),
                "uparrow",
                "downarrow",
                "sim",
                "infty",
            }
            assert all(symbols_in(f"\\{command}") for command in commands), tex


def test_compares_ranking_has_every_scheme_and_a_letter_may_differ_between_them():
    ranking = groups(page="compare", **{"compare.view": "ranking"})
    shown = dict(zip(sf.schemes.names(), (defined for _, _, defined in ranking), strict=True))
    assert "upper face" in shown["grts"]["ρ"]
    assert shown["sellers"]["ρ"] == "leaf reflectance"
    assert all("clumping" in defined["Ω"] for defined in shown.values() if "Ω" in defined)  # and never a direction


def test_a_users_letters_are_given_no_meaning_unless_the_equations_are_inherited():
    own = {"name": "mine", "equations": (r"K = \left(\omega \quad f\right)",)}
    sf.schemes.register(type("Mine", (sf.schemes.Sellers,), own))
    sf.schemes.register(type("Heir", (sf.schemes.Sellers,), {"name": "heir"}))
    _, (section, drawn, defined), (_, _, inherited) = groups(page="layers", scheme="mine", **{"layers.beside": "heir"})
    assert (tuple(drawn), defined) == (own["equations"], {})
    assert "not defined here" in section
    assert "β_0" in inherited


@pytest.mark.parametrize("scheme", ["exact", "sellers"])
def test_explore_defines_the_sector_edge_whatever_the_scheme(scheme):
    assert any("μ_s" in defined for _, _, defined in groups(scheme=scheme))
