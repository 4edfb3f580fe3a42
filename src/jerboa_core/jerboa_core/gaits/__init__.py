"""Steady gaits."""
