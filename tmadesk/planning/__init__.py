"""The planners, and the checker that every schedule passes."""
