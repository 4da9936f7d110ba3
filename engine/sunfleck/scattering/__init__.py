"""Scattering laws: where the light that a leaf intercepts goes next.

Every law is normalised on the directions it is given, so it conserves energy however few they are.
"""

from __future__ import annotations

from sunfleck.basics.naming import Registry
from sunfleck.scattering.base import Law
from sunfleck.scattering.bi_lambertian import BiLambertian
from sunfleck.scattering.phase_laws import HenyeyGreenstein, Isotropic, Linear

__all__ = ["BiLambertian", "HenyeyGreenstein", "Isotropic", "Law", "Linear", "get", "names"]

_LAWS = Registry[Law]("scattering", Law, {law.name: law for law in (BiLambertian, Isotropic, HenyeyGreenstein, Linear)})


def get(law: Law | str) -> Law:
    """Find the scattering law that a text form stands for.

    Parameters
    ----------
    law : Law or str
        ``bi-lambertian``, ``isotropic``, ``hg`` or ``linear``. The last two may have g after a colon.
        A law passes through.

    Returns
    -------
    Law
        The law.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.scattering.get("hg:0.3")
    HenyeyGreenstein(g=0.3)
    """
    return _LAWS.get(law)


def names() -> tuple[str, ...]:
    """List the scattering laws.

    Returns
    -------
    tuple of str
        Their names.
    """
    return tuple(_LAWS)
