"""Return maps, their fixed points, and the table of reachable gaits."""
