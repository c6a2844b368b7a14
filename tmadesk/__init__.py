"""Design a terminal area and schedule its arrivals on conflict-free idle descents."""

__version__ = "0.1.0"
