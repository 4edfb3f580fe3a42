"""Limits on a number. NaN stays NaN in them, for the guard to find."""


def clamp(value: float, limit: float) -> float:
    """Limit `value` to +-`limit`."""
    return limit if value > limit else -limit if value < -limit else value
