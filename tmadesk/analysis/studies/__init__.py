"""Studies: many solves of variations of one project."""
