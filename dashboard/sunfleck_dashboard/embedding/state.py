"""The public state of an embedded page: the session's store, shown as one parameter for each setting."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from numbers import Real
from typing import Any

import param
from param.parameterized import batch_call_watchers

import sunfleck as sf
from sunfleck.basics.naming import choose
from sunfleck_dashboard.controls import Control, select
from sunfleck_dashboard.embedding.parameters import parameter
from sunfleck_dashboard.internals import Parameters
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.state import drawn
from sunfleck_dashboard.state.presets import matching
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.store import LAYER, Store

_PAGE = select("page", "Page", "The page on show.", {key: page.title for key, page in PAGES.items()})
_CONTROLS: dict[str, Control] = {"page": _PAGE, "layer": LAYER} | {key: x.control for key, x in SETTINGS.items()}
_CONTROLS["drawn"] = drawn.CONTROL
#: The parts of the store that the state shows.
_SHOWN = ("scenario", "layer", "preset", "page", "options")
#: These decide what the other names mean, so they are set first.
_FIRST = ("stand", "preset", "layer", "band")
#: Others change these in passing, so they are set last. A contradiction then shows in a number that did not hold.
_LAST = ("angles", "two_faced", "two_soils", "crown_height")
_DEFAULTS = Store()  # type: ignore[no-untyped-call]


def _get(store: Store, name: str) -> Any:
    if name == "drawn":
        return drawn.names(store.options.get(drawn.KEY, drawn.CONTROL.default))
    if name == "page":
        return str(store.page)
    if name == "layer":
        return store.chosen_layer
    if name == "preset":
        return matching(store.scenario, store.preset)
    return store.get(name)


def _set(store: Store, name: str, value: object) -> None:
    control = _CONTROLS[name]
    if control.kind in ("slider", "number") and not isinstance(value, Real):
        raise ValueError(f"{name} is {value!r}, but must be a number from {control.low:g} to {control.high:g}")
    if name == "page":
        store.page = str(_PAGE.read(value))
    elif name == "drawn":
        store.options = {**store.options, drawn.KEY: control.read(value)}
    elif name == "layer":
        count = len(store.scenario.layers)
        if value not in range(count + 1):
            raise ValueError(f"layer is {value!r}, but must be a whole number from 0 to {count}")
        store.choose_layer(value)
    else:
        store.set(name, value)


def _setting(name: str) -> Any:
    return parameter(_CONTROLS[name], _get(_DEFAULTS, name))


class _Namespace(Parameters):
    """A state's ``.param``. Param's own `update` would keep the values that came before a bad one."""

    def update(self_, values: Any = (), /, **more: Any) -> Any:
        """Set several parameters as one change. In a ``with`` block, the change is undone at its end."""
        state = self_.self
        assert isinstance(state, State)
        undo = ExitStack()
        undo.callback(state._change(dict(values, **more)))
        return undo

    def trigger(self_, *names: str) -> None:
        """Call some parameters' watchers, and change nothing."""
        state = self_.self
        assert isinstance(state, State)
        state._triggering = True
        try:
            Parameters(type(state), self=state).trigger(*names)
        finally:
            state._triggering = False


class State(param.Parameterized):
    """The settings of an embedded page, as Param parameters. It is ``embed(...).state``.

    Setting one moves the page, and a move in the browser sets it and calls its watchers. Each parameter has the
    bounds or choices, the label and the help of its control. ``state.param.update(...)`` sets several as one change.

    Parameters
    ----------
    store : Store
        The page's own state, of which this is a view. `embed` supplies it.

    Attributes
    ----------
    canopy : sunfleck.Canopy
        The canopy on show, in the present band. It can be watched, but not set.
    page : str
        The page on show, such as ``"compare"``.
    preset : str
        The plant type or layered canopy that the leaves match, or ``"custom"``.
    band : str
        ``"visible"`` or ``"near-infrared"``. Each keeps its own leaf optics and soil albedo.
    layer : int
        The layer that the leaf settings read and change, from 1 at the top. With 0, they read the top layer and
        change all.
    lai, layer_lai : float
        The leaf area index of the whole canopy, and of that layer, in m²/m².
    leaf_reflectance, leaf_transmittance : float
        ρ and τ. If their sum would pass 1, the one that was not set gives way, as on the page.
    two_faced : bool
        Whether the leaves' undersides have optics of their own.
    underside_reflectance, underside_transmittance : float
        ρ′ and τ′. Setting either makes the leaves two-faced.
    angles : str
        The leaf-angle distribution's text form, such as ``"fixed:40"``.
    chi : float
        Its Ross index χL, or for fixed, measured, Verhoef and beta leaves that of their mean tilt.
        Setting it gives the leaves an ellipsoidal distribution.
    clumping, snow : float
        The clumping index Ω, and the share of the leaves that snow covers.
    scattering : str
        The scattering law.
    mu0, diffuse_fraction : float
        The cosine of the solar zenith angle, and the share of the light that is diffuse.
    zenith : float
        That angle itself, to a hundredth of a degree. It and `mu0` follow each other.
    soil_albedo, soil_albedo_direct : float
        The soil's albedo, and its albedo for the unscattered beam.
    two_soils : bool
        Whether those two may differ.
    soil_colour : str
        CLM's colour class, which sets the soil in both bands, or ``"custom"``.
    scheme : str
        The scheme that solves the canopy. The choices include those that you register.
    mu_s : float
        The four-stream scheme's sector edge.
    streams : int
        The matched scheme's number of streams, which is even.
    stand : str
        The example stand that the crowns, leaves and soil match, or ``"custom"``.
    cover, crown_radius, crown_depth, crown_height : float
        The Crowns page's trees: the share of the ground that they cover, and their size in metres. The height is a
        crown's centre's. It must be at least half the depth, and a greater depth lifts it.
    leaf_spectrum, soil_spectrum : str
        The Spectrum page's leaf and soil, by their names in `sunfleck.spectra`. Setting one puts it in place of any
        that was uploaded.
    hot_spot : float
        Leaf size over canopy height, which sets the width of the hot spot on the page From above.
    drawn : list of str
        The schemes that Compare's curves draw, besides the one that they are set against.

    Raises
    ------
    ValueError
        On setting a value that the page would refuse, values that contradict each other, or an unknown name.
        Nothing is changed.

    Examples
    --------
    >>> from sunfleck_dashboard import embed
    >>> state = embed(lai=5).state
    >>> watcher = state.param.watch(lambda event: print("LAI is now", event.new.lai), "canopy")
    >>> state.lai = 2
    LAI is now 2.0
    >>> state.lai = 20
    Traceback (most recent call last):
    ValueError: lai is 20, but must be a number from 0 to 8
    """

    page: str = _setting("page")
    preset: str = _setting("preset")
    band: str = _setting("band")
    layer: int = _setting("layer")
    lai: float = _setting("lai")
    layer_lai: float = _setting("layer_lai")
    leaf_reflectance: float = _setting("leaf_reflectance")
    leaf_transmittance: float = _setting("leaf_transmittance")
    two_faced: bool = _setting("two_faced")
    underside_reflectance: float = _setting("underside_reflectance")
    underside_transmittance: float = _setting("underside_transmittance")
    angles: str = _setting("angles")
    chi: float = _setting("chi")
    clumping: float = _setting("clumping")
    snow: float = _setting("snow")
    scattering: str = _setting("scattering")
    mu0: float = _setting("mu0")
    zenith: float = _setting("zenith")
    diffuse_fraction: float = _setting("diffuse_fraction")
    soil_albedo: float = _setting("soil_albedo")
    two_soils: bool = _setting("two_soils")
    soil_albedo_direct: float = _setting("soil_albedo_direct")
    soil_colour: str = _setting("soil_colour")
    scheme: str = _setting("scheme")
    mu_s: float = _setting("mu_s")
    streams: int = _setting("streams")
    stand: str = _setting("stand")
    cover: float = _setting("cover")
    crown_radius: float = _setting("crown_radius")
    crown_depth: float = _setting("crown_depth")
    crown_height: float = _setting("crown_height")
    leaf_spectrum: str = _setting("leaf_spectrum")
    soil_spectrum: str = _setting("soil_spectrum")
    hot_spot: float = _setting("hot_spot")
    drawn: list[str] = _setting("drawn")
    #: The negative precedence keeps it out of `panel.Param`, which has no widget for it.
    canopy = param.ClassSelector(
        class_=sf.Canopy, default=Store.scenario.canopy, constant=True, precedence=-1, doc="The canopy on show."
    )

    _triggering = False

    def __init__(self, store: Store) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._store = store
        self._follow()
        store.param.watch(self._follow, list(_SHOWN))

    def __getattribute__(self, name: str) -> Any:
        return _Namespace(type(self), self=self) if name == "param" else super().__getattribute__(name)

    def __setattr__(self, name: str, value: object) -> None:
        # To trigger a parameter, Param sets it to itself. That is no change: setting chi would replace the angles.
        triggered = self._triggering and value is getattr(self, name, None)
        if name.startswith("_") or name == "name" or triggered:
            super().__setattr__(name, value)
        else:
            self._change({name: value})

    def _change(self, given: Mapping[str, object]) -> Callable[[], object]:
        """Write to the store, which `_follow` then shows. Returns a way to undo it."""
        names = [name for name in self.param if name in _CONTROLS]
        for name in given:
            if name == "canopy":
                raise TypeError("canopy is read-only; change it through the settings, such as lai")
            if name not in names:
                raise ValueError(f"unknown setting {name!r}; did you mean {choose('setting', name, names)!r}?")
        before = {name: getattr(self._store, name) for name in _SHOWN}
        trial = Store()  # type: ignore[no-untyped-call]
        trial.param.page.objects = list(PAGES)
        trial.param.update(before)
        for name in (*_FIRST, *(name for name in given if name not in _FIRST + _LAST), *_LAST):
            if name in given:
                _set(trial, name, given[name])
        _check_all_hold(trial, given)
        self._store.param.update({name: getattr(trial, name) for name in _SHOWN}, notices=())
        return lambda: self._store.param.update(before)

    def _follow(self, *_: object) -> None:
        """The only place where the parameters are written, so they cannot drift from the store."""
        with batch_call_watchers(self):
            for name in self.param:
                if name in _CONTROLS:
                    super().__setattr__(name, _get(self._store, name))
            if self.canopy != self._store.scenario.canopy:
                self.param.canopy.constant = False
                super().__setattr__("canopy", self._store.scenario.canopy)
                self.param.canopy.constant = True


def _check_all_hold(store: Store, given: Mapping[str, Any]) -> None:
    """One setting can undo another, as ρ and τ do if their sum passes 1."""
    for name, value in given.items():
        if name != "zenith" and _CONTROLS[name].kind != "slider":
            continue
        rounding = _CONTROLS[name].step if name == "zenith" else 1e-3
        if not math.isclose(float(_get(store, name)), value, abs_tol=rounding):
            others = ", ".join(other for other in given if other != name)
            raise ValueError(f"{name} cannot be {value:g} with these values of {others}")
