"""The schemes by name: the built-in ones, and users' own."""

from __future__ import annotations

import inspect
import os
import re
import runpy
import sys
import traceback
import warnings
from dataclasses import MISSING, fields
from pathlib import Path
from typing import TypeVar

from sunfleck.basics.naming import Registry, plain
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.beer import Beer
from sunfleck.schemes.eddington import Eddington
from sunfleck.schemes.exact import Exact
from sunfleck.schemes.four_stream import FourStream
from sunfleck.schemes.goudriaan import Goudriaan
from sunfleck.schemes.grts import GRTS
from sunfleck.schemes.hemispheric import Hemispheric
from sunfleck.schemes.matched import Matched
from sunfleck.schemes.monte_carlo import MonteCarlo
from sunfleck.schemes.norman import Norman
from sunfleck.schemes.pinty import Pinty
from sunfleck.schemes.sellers import Sellers
from sunfleck.schemes.sosa import SOSA
from sunfleck.schemes.streams import StreamScheme

S = TypeVar("S", bound=Scheme)

BUILT_IN: tuple[type[Scheme], ...] = (
    Exact,
    Sellers,
    Hemispheric,
    Eddington,
    FourStream,
    GRTS,
    SOSA,
    MonteCarlo,
    Matched,
    Beer,
    Norman,
    Goudriaan,
    Pinty,
)
#: Users' programs may already register schemes by these names, so theirs are let take them.
_YIELDING = (Matched, Beer, Norman, Goudriaan, Pinty)
_SCHEMES = Registry[Scheme]("scheme", Scheme, {scheme.name: scheme for scheme in BUILT_IN})


def get(scheme: Scheme | str) -> Scheme:
    """Find the scheme that a text form stands for.

    Parameters
    ----------
    scheme : Scheme or str
        A name, then any options as numbers after a colon. A scheme passes through.

    Returns
    -------
    Scheme
        The scheme with those options.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.schemes.get("four-stream:0.34")
    FourStream(mu_s=0.34)
    """
    if isinstance(scheme, type) and issubclass(scheme, Scheme):
        return scheme()
    return _SCHEMES.get(scheme)


def names(live: bool | None = None) -> tuple[str, ...]:
    """List the schemes: the built-in ones, then those that were registered.

    Parameters
    ----------
    live : bool, optional
        Only those that are, or are not, fast enough to follow a slider. By default, all.

    Returns
    -------
    tuple of str
        Their names.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.schemes.names(live=False)
    ('sosa', 'monte-carlo')
    """
    return tuple(name for name, scheme in classes().items() if live is None or scheme.live == live)


def register(scheme: type[S]) -> type[S]:
    """Make a scheme of your own known by its name, to the library and to the dashboard.

    Parameters
    ----------
    scheme : type
        A subclass of `StreamScheme` or `FormulaScheme`. It replaces any of your own with the same name.
        It also hides the built-in ``matched``, ``beer``, ``norman``, ``goudriaan`` or ``pinty``, with a warning.

    Returns
    -------
    type
        The same class, so that this can be used as a decorator.

    Raises
    ------
    ValueError
        If the class is incomplete, or has any other built-in scheme's name.

    Examples
    --------
    >>> import sunfleck as sf
    >>> @sf.schemes.register
    ... class SixStream(sf.schemes.StreamScheme):
    ...     name = "six-stream"
    ...     def directions(self, canopy):
    ...         return sf.schemes.sectors(0, 1 / 3, 2 / 3, 1)
    >>> sf.schemes.names()[-1]
    'six-stream'
    """
    if not (isinstance(scheme, type) and issubclass(scheme, Scheme)):
        raise ValueError(f"the scheme is {scheme!r}, but must be a class: a subclass of StreamScheme or FormulaScheme")
    if problem := _problem(scheme):
        raise ValueError(f"{scheme.__name__} cannot be registered: {problem}")
    for name, known in classes().items():
        if known in BUILT_IN and plain(name) == plain(scheme.name):
            hiding = f"your scheme {scheme.name} hides the built-in {name}; give it another name to use both"
            warnings.warn(hiding, stacklevel=2)
            _SCHEMES.remove(name)  # so that it is listed among the user's own
    _SCHEMES.add(scheme.name, scheme)
    return scheme


def forget_users_schemes() -> None:
    """Go back to the built-in schemes alone, as a test must."""
    if tuple(classes().values()) != BUILT_IN:
        for name in classes():
            _SCHEMES.remove(name)
        for scheme in BUILT_IN:
            _SCHEMES.add(scheme.name, scheme)


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a user's Python file, which registers schemes.

    Its classes belong to no importable module, so cloudpickle sends them whole to other processes.
    """
    if not Path(path).is_file():
        raise ValueError(f"the plugin {path} is not a file")
    if (folder := str(Path(path).resolve().parent)) not in sys.path:
        sys.path.append(folder)  # so that it can import the files beside it, as a script can
    before = classes()
    try:
        runpy.run_path(str(path), run_name="sunfleck_plugin")
    except Exception as error:  # it is the user's own code, and may raise anything
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        where = f" at line {lines[-1]}" if lines else ""
        raise ValueError(f"the plugin {path} failed{where}: {type(error).__name__}: {error}") from error
    if classes() == before:
        raise ValueError(f"the plugin {path} registers no scheme; it must call sunfleck.schemes.register")


def classes() -> dict[str, type[Scheme]]:
    """Every scheme's class, by name."""
    return {name: maker for name, maker in _SCHEMES.makers.items() if isinstance(maker, type)}


def _problem(scheme: type[Scheme]) -> str:
    """What keeps a class from being found by a text form and solved, if anything."""
    if inspect.isabstract(scheme):
        missing = sorted(scheme.__abstractmethods__)
        if any(name.startswith("_") for name in missing):
            return "it must be a subclass of StreamScheme or FormulaScheme"
        return f"it lacks the method {' and the method '.join(missing)}"
    name = scheme.name
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,39}", name)):
        return f"its name is {name!r}, but must be up to 40 letters, digits and hyphens, starting with a letter"
    if any(plain(name) == plain(own.name) and (own not in _YIELDING or _keeps_name(scheme, own)) for own in BUILT_IN):
        return f"{name} is a built-in scheme; give it another name"
    if not re.fullmatch(r"(#[0-9a-fA-F]{6})?", str(scheme.colour)):
        return f"its colour is {scheme.colour!r}, but must be written #rrggbb"
    if "__init__" in vars(scheme) and "__dataclass_fields__" not in vars(scheme):
        return "a scheme with options must be a @dataclass(frozen=True), with no __init__ of its own"
    for option in fields(scheme):
        if option.default is MISSING:
            return f"its option {option.name} has no default"
        if not isinstance(option.default, int | float | None):
            return f"{option.name} has a type annotation, which makes it an option, but options are numbers"
    if issubclass(scheme, StreamScheme) and (unused := _stray_method(scheme)):
        return f"it has {unused}, which is never called; a StreamScheme overrides directions or coefficients"
    return ""


def _keeps_name(scheme: type[Scheme], built_in: type[Scheme]) -> bool:
    """Whether it is that built-in scheme, or a subclass that was given no name of its own."""
    return next(base for base in scheme.__mro__ if "name" in vars(base)) is built_in


def _stray_method(scheme: type[StreamScheme]) -> str:
    """A misspelt hook would leave the hemispheric scheme under another name."""
    if scheme.directions is not StreamScheme.directions or scheme.coefficients is not StreamScheme.coefficients:
        return ""
    methods = (name for name, _ in inspect.getmembers(scheme, inspect.isfunction))
    return next((name for name in methods if not hasattr(StreamScheme, name) and not name.startswith("_")), "")
