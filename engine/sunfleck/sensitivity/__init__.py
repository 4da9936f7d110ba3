"""Which input matters most, and whether it matters more than the scheme."""

from sunfleck.sensitivity.sobol import sobol_indices
from sunfleck.sensitivity.study import INPUTS, Study

__all__ = ["INPUTS", "Study", "sobol_indices"]
