"""One page in a notebook, or in a Panel app of your own, with a state that Python can drive."""

from sunfleck_dashboard.embedding.layout import Embedded
from sunfleck_dashboard.embedding.state import State

__all__ = ["Embedded", "State"]
