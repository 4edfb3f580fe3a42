"""Fits the robot's spring, losses, delay and supply to what its sensors recorded."""

from jerboa_analysis.identify.fit import DECIMALS, IDENTIFY_TOPICS, Identified, identify
from jerboa_analysis.identify.measurement import Measurement

__all__ = ["DECIMALS", "IDENTIFY_TOPICS", "Identified", "Measurement", "identify"]
