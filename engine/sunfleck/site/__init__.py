"""A canopy through a day or a year, under clear-sky or measured light (after Qiu et al. 2016, sections 3 and 5.1)."""

from sunfleck.site.runs import simulate
from sunfleck.site.scores import Skill, monthly_albedo, skill
from sunfleck.site.sun import clear_sky, read_tower

__all__ = ["Skill", "clear_sky", "monthly_albedo", "read_tower", "simulate", "skill"]
