"""Measures and studies of flown and planned traffic."""
