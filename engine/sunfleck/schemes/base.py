"""What a scheme is, and what it declares about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Set
from dataclasses import astuple, dataclass, fields, replace
from typing import ClassVar

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.naming import choose, text_form
from sunfleck.canopy import Canopy
from sunfleck.canopy.uniform import merges_alike, one_face, one_layer
from sunfleck.scattering import BiLambertian
from sunfleck.transport.fluxes import Field, Outcome

ABILITIES = ("arrays", "layers", "two-faces", "two-soils", "scattering", "sunlit", "profile")
INVARIANTS = ("energy", "non-negative", "bare-soil", "beers-law", "clumping", "layer-splitting", "soil-adding")


@dataclass(frozen=True)
class Scheme(ABC):
    """A way to solve the transfer equation. To write one, subclass `StreamScheme` or `FormulaScheme`.

    A scheme with options is a frozen dataclass. Its fields are numbers with defaults, in the order of its text form.

    Attributes
    ----------
    name : str
        What it is called in `solve`, in tables and in links. This alone is required.
    label : str
        What it is called in menus, legends and notes. By default, its name.
    closure, reference : str
        One sentence on what it assumes, and its source.
    models : tuple of str
        The land and crop models that run it, for the menus.
    equations : tuple of str
        Its defining equations, in TeX.
    colour : str
        Its colour in the dashboard, as ``#rrggbb``. By default the dashboard gives it one of its own.
    live : bool
        Whether it is fast enough to follow a slider.
    directional : bool
        Whether its streams are intensities in known directions, and not just fitted fluxes.
    abilities : set of str
        What it can do. Whatever a canopy has beyond these is simplified first, with a note.

        - ``arrays``: takes arrays. Otherwise it is given one case at a time.
        - ``layers``: takes several layers. Otherwise it is given them merged.
        - ``two-faces``: tells a leaf's faces apart. Otherwise it is given their mean.
        - ``two-soils``: uses the soil's own albedo for the beam. Otherwise that is dropped.
        - ``scattering``: follows the layer's scattering law.
        - ``sunlit``: gives sunlit absorption. Otherwise that is NaN.
        - ``profile``: gives the light by depth. Otherwise `profile` refuses.
    invariants : set of str
        What it keeps. The shared tests hold it to these, and to no others.

        - ``energy``: white leaves absorb nothing, and the shares sum to 1.
        - ``non-negative``: no share is below 0.
        - ``bare-soil``: with no leaves, the albedo is the soil's.
        - ``beers-law``: black spherical leaves pass exp(−LAI/2μ0) of the beam.
        - ``clumping``: clumping acts as less leaf area.
        - ``layer-splitting``: cutting a layer in two changes nothing.
        - ``soil-adding``: soil adds to the black-soil result as in eq. 12 of [1]_.

    References
    ----------
    .. [1] Tian, Dickinson and Zhou (2007), J. Geophys. Res. 112, D04107, doi:10.1029/2006JD007545.
    """

    name: ClassVar[str] = ""
    label: ClassVar[str]
    closure: ClassVar[str] = ""
    reference: ClassVar[str] = ""
    models: ClassVar[tuple[str, ...]] = ()
    equations: ClassVar[tuple[str, ...]] = ()
    colour: ClassVar[str] = ""
    live: ClassVar[bool] = True
    directional: ClassVar[bool] = False
    abilities: ClassVar[Set[str]] = frozenset(ABILITIES)
    invariants: ClassVar[Set[str]] = frozenset(INVARIANTS)
    _ignored_law: ClassVar[str] = "{label} ignores the scattering law {law}."

    def __init_subclass__(cls) -> None:
        if "label" not in vars(cls) and ("name" in vars(cls) or not cls.name):
            cls.label = cls.name or cls.__name__
        if isinstance(cls.equations, str):
            cls.equations = (cls.equations,)
        if isinstance(cls.models, str):
            cls.models = (cls.models,)
        cls.abilities = _declared("ability", cls.abilities, ABILITIES)
        cls.invariants = _declared("invariant", cls.invariants, INVARIANTS)

    def __post_init__(self) -> None:
        # A text form gives floats, but an option that counts something needs a whole number.
        for option in fields(self):
            if type(option.default) is int and isinstance(value := getattr(self, option.name), float):
                object.__setattr__(self, option.name, int(value) if value.is_integer() else value)

    def __str__(self) -> str:
        name = vars(type(self)).get("name") or type(self).__name__  # a subclass is not the scheme that it inherits from
        if all(getattr(self, option.name) == option.default for option in fields(self)):
            return str(name)
        return text_form(name, *astuple(self))

    def notes(self, canopy: Canopy) -> list[str]:
        """Say what else the scheme clamps or simplifies in a canopy. Override it to add to a result's notes.

        Parameters
        ----------
        canopy : Canopy
            The user's canopy, before it is reduced to the scheme's abilities. Its numbers may be plain arrays.

        Returns
        -------
        list of str
            Whole sentences. What follows from the scheme's `abilities` is said already.
        """
        return []

    def _notes(self, canopy: Canopy) -> list[str]:
        """All that the scheme has to simplify or clamp in this canopy."""
        notes, layers = [], canopy.layers
        if "layers" not in self.abilities and len(layers) > 1:
            notes.append(f"{self.label} knows one layer, so it takes the canopy as uniform.")
        if "two-faces" not in self.abilities and any(layer.leaf.two_faced for layer in layers):
            notes.append(f"{self.label} cannot see two leaf faces, so it takes their mean.")
        if "two-soils" not in self.abilities and np.any(np.subtract(*canopy.soil_albedos)):
            notes.append(f"{self.label} knows one soil albedo, so it ignores soil_albedo_direct.")
        notes += self._law_notes(canopy)
        own = self.notes(canopy)
        return notes + ([own] if isinstance(own, str) else list(own or ()))

    def _law_notes(self, canopy: Canopy) -> list[str]:
        if "scattering" in self.abilities:
            return [note for x in canopy.layers for note in x.scattering.notes(x.leaf, x.angles)]
        laws = [x.scattering for x in canopy.layers if not isinstance(x.scattering, BiLambertian)]
        return [self._ignored_law.format(label=self.label, law=law) for law in laws]

    def _as_seen(self, canopy: Canopy) -> Canopy:
        """The canopy without what the scheme cannot take."""
        if "two-faces" not in self.abilities:
            canopy = one_face(canopy)
        if "layers" not in self.abilities:
            canopy = one_layer(canopy)
        if "two-soils" not in self.abilities and canopy.soil_albedo_direct is not None:
            canopy = replace(canopy, soil_albedo_direct=None)
        return canopy

    def _block_width(self, canopy: Canopy) -> int:
        """The size of each case's matrices, or 0 if the cases must come one at a time."""
        if "arrays" not in self.abilities or ("layers" not in self.abilities and not merges_alike(canopy)):
            return 0
        return self._width(canopy)

    def _width(self, canopy: Canopy) -> int:
        return 1

    @abstractmethod
    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        """The results for μ0 > 0."""

    @abstractmethod
    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values: ...

    def _beam_extinctions(self, canopy: Canopy, mu0: Array) -> list[float]:
        """Each layer's K, in a single canopy."""
        return [float(layer.angles._g_function(mu0) / mu0) for layer in canopy.layers]

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        """Direct and diffuse light by depth, in a single canopy, and any notes that arise."""
        raise NotImplementedError


def _declared(kind: str, given: Iterable[str], known: tuple[str, ...]) -> frozenset[str]:
    return frozenset(choose(kind, word, known) for word in ([given] if isinstance(given, str) else given))
