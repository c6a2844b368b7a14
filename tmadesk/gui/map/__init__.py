"""The map: a view of the airspace's plane, and the layers that are drawn on it."""
