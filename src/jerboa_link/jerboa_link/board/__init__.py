"""A simulated mainboard: the plant behind a pseudo-terminal, on a line that can fail."""
