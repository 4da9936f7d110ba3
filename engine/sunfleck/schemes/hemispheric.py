"""The hemispheric-constant two-stream scheme."""

from dataclasses import dataclass

from sunfleck.schemes.base import StreamScheme


@dataclass(frozen=True)
class Hemispheric(StreamScheme):
    """One sector in each hemisphere, with the true G and scattering law."""

    name = "hemispheric"
    label = "Hemispheric"
    directional = True
    closure = "Intensity is the same in every downward direction, and in every upward one."
    reference = "Coakley and Chýlek (1975); Dickinson (1983)"
    equations = (r"I(L, \mu) = F^\uparrow/\pi \;\; (\mu > 0), \quad I(L, \mu) = F^\downarrow/\pi \;\; (\mu < 0)",)
