"""Immutable data shared by every layer. SI units, degrees for angles, and seconds since 1970 in UTC."""
