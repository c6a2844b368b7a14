"""Required times of arrival: each flight gets a time at one fix, inside the window of its idle descents."""
