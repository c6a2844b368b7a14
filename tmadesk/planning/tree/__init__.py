"""Dynamic arrival trees: for each period, the cheapest merge tree on a grid on which the flights stay separated."""
