"""From recorded positions to flights."""
