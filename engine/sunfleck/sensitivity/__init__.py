"""Which input matters most, and whether it matters more than the scheme."""

from sunfleck.sensitivity.study import INPUTS, Study, sobol_indices

__all__ = ["INPUTS", "Study", "sobol_indices"]
