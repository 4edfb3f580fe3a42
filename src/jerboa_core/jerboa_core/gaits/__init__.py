"""Steady gaits: the paper's analysis, and what the plants can reach. Start from `search`."""
