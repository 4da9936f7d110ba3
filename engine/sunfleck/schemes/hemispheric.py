"""The hemispheric-constant two-stream scheme."""

from __future__ import annotations

from dataclasses import dataclass

from sunfleck.schemes.streams import StreamScheme


@dataclass(frozen=True)
class Hemispheric(StreamScheme):
    """The two-stream scheme with one sector in each hemisphere, and the true G and scattering law.

    References
    ----------
    .. [1] Coakley and Chýlek (1975), J. Atmos. Sci. 32, 409.
    .. [2] Dickinson (1983), Adv. Geophys. 25, 305.
    """

    name = "hemispheric"
    label = "Hemispheric"
    directional = True
    closure = "Intensity is the same in every downward direction, and in every upward one."
    reference = "Coakley and Chýlek (1975); Dickinson (1983)"
    equations = (r"I(L, \mu) = F^\uparrow/\pi \;\; (\mu > 0), \quad I(L, \mu) = F^\downarrow/\pi \;\; (\mu < 0)",)
