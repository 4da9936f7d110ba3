"""Reflectance by direction: light scattered once, whole, and the rest by harmonics of azimuth."""
