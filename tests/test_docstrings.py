"""help() is a reference: numpydoc's linter on every public function, class and method."""

import inspect
import re
from functools import cached_property

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import sunfleck as sf
import sunfleck_dashboard

# Codes: a docstring with known sections in order; a summary; every parameter, in order, with a type and a
# description; and the result, described.
CHECKS = {"GL06", "GL07", "GL08", "SS01", "SS03", "PR01", "PR02", "PR03", "PR04", "PR07", "RT01", "RT03"}
LONGEST_SIGNATURE = 260
WITH_EXAMPLES = """Canopy Canopy.uniform Layer Leaf Result Result.all_sky Result.to_xarray as_uniform orders profile
    solve sweep angles.get halfspace.reflection land.radiation measured.read_leaf_angles presets.plant_type
    schemes.register schemes.StreamScheme schemes.FormulaScheme sensitivity.Study sensitivity.sobol_indices
    site.simulate"""
WITH_SOURCES = """solve orders halfspace.reflection halfspace.escape phase.asymmetry_zhang phase.spherical_leaves
    presets.plant_type land.radiation site.simulate"""


def exported(module):
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from exported(thing)
        elif callable(thing):
            yield f"{module.__name__}.{name}", thing


def members(cls):
    """The public methods and properties that a class or its Sunfleck bases define."""
    for owner in (x for x in cls.__mro__ if x.__module__.startswith("sunfleck")):
        for name, member in vars(owner).items():
            is_code = inspect.isfunction(member) or isinstance(member, property | cached_property | classmethod)
            # help() shows a base's docstring for a method that overrides it, and the base's is checked.
            inherits = inspect.isfunction(member) and not member.__doc__ and hasattr(super(owner, owner), name)
            if is_code and not inherits and not name.startswith("_"):
                yield name, owner


def public():
    """Each public name and its object. A member that several classes inherit comes once."""
    seen = set()
    for path, thing in (*exported(sf), *exported(sunfleck_dashboard)):
        yield path, thing
        for name, owner in members(thing) if inspect.isclass(thing) else ():
            if (name, owner) not in seen:
                seen.add((name, owner))
                home = path if owner is thing else f"{owner.__module__}.{owner.__name__}"
                yield f"{home}.{name}", getattr(owner, name)


PUBLIC = dict(public())


def sections(path):
    return NumpyDocString(inspect.getdoc(PUBLIC[path]))


def faults(path, thing):
    if not callable(thing):  # a property or a default, which a sentence describes
        return [] if inspect.getdoc(thing) else ["It has no docstring"]
    found = [(code, text) for code, text in validate(path)["errors"] if code in CHECKS]
    if inspect.isclass(thing) and not sections(path)["Parameters"]:
        # What users are given and never make, such as a Result, lists its fields as attributes.
        listed = {x.name for x in sections(path)["Attributes"]}
        if issubclass(thing, Warning) or all(x[0] == "_" or x in listed for x in inspect.signature(thing).parameters):
            found = [(code, text) for code, text in found if code != "PR01"]
    return found


@pytest.mark.parametrize("path", PUBLIC)
def test_the_docstring_is_complete_and_the_signature_short(path):
    thing = PUBLIC[path]
    assert faults(path, thing) == []
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Warning)):
        assert len(str(inspect.signature(thing))) <= LONGEST_SIGNATURE
        assert not re.search(r"_Supports|_Nested|ForwardRef|numpy\.", str(inspect.signature(thing)))


def test_the_main_ones_have_examples_and_every_scheme_a_source():
    schemes = [f"schemes.{type(sf.schemes.get(name)).__name__}" for name in sf.schemes.names()]
    assert [x for x in WITH_EXAMPLES.split() if not sections(f"sunfleck.{x}")["Examples"]] == []
    assert [x for x in WITH_SOURCES.split() + schemes if not sections(f"sunfleck.{x}")["References"]] == []
