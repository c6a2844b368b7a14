"""Arrival noise by the segment method of ECAC Doc 29. `exposure.noise_maps` is the way in."""
