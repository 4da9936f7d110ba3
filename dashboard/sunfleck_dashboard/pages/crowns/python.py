"""The page's headline numbers, and the code that gives them."""

from sunfleck_dashboard.pages.crowns.verdict import Verdict
from sunfleck_dashboard.results import FATES
from sunfleck_dashboard.snippets import canopy_code, snippet
from sunfleck_dashboard.state import crowns
from sunfleck_dashboard.state.clumping import is_clumped
from sunfleck_dashboard.state.scenario import Scenario

_BODY = """
stand = sf.crowns.Stand(canopy, cover={0.cover!r}, radius={0.radius!r}, depth={0.depth!r}, height={0.height!r})
names = ("albedo", "absorptance", "soil_absorptance")

def shares(result):
    return np.array([getattr(result.all_sky(diffuse_fraction), name) for name in names])

def largest_error(even):
    return float(abs(shares(sf.solve(even, mu0, scheme)) - in_crowns).max())

in_crowns = shares(sf.crowns.solve(stand, mu0))
spreading = shares(sf.solve(canopy, mu0, "exact")) - in_crowns
fit = sf.crowns.best_clumping(stand, mu0, scheme, diffuse_fraction=diffuse_fraction)
best = round(float(fit.clumping), 2)
clumped = replace(canopy, layers=[replace(layer, clumping=best) for layer in canopy.layers])

numbers = dict(zip(names, in_crowns.tolist()))
numbers |= {{f"spreading_{{name}}_error": x for name, x in zip(names, spreading.tolist())}}
numbers |= {{"even_error": largest_error(canopy), "best_clumping": best, "best_clumping_error": largest_error(clumped)}}
"""
_YOURS = """
# The trees take no notice of your clumping index. This is the even canopy that has it.
{}numbers["clumping_error"] = largest_error(yours)
"""


def numbers(verdict: Verdict) -> dict[str, float]:
    found = dict(zip(FATES, crowns.shares(verdict.scenario).tolist(), strict=True))
    found |= {f"spreading_{name}_error": x for name, x in zip(FATES, verdict.spreading.tolist(), strict=True)}
    found["even_error"] = crowns.largest(verdict.even)
    found |= {"best_clumping": verdict.best.value, "best_clumping_error": verdict.best.error}
    return found | {"clumping_error": verdict.own} if is_clumped(verdict.scenario) else found


def program(scenario: Scenario, more: str) -> str:
    body = _BODY.format(scenario.crowns)
    if is_clumped(scenario):
        body += _YOURS.format(canopy_code(scenario, "yours"))
    return "from dataclasses import replace\n\n" + snippet(scenario.with_clumping(1.0), body + more)
