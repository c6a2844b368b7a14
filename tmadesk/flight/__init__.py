"""Atmosphere, weather, aircraft performance and descents."""
