"""Fits the robot's spring, losses, delay and supply to what its sensors recorded."""

from jerboa_analysis.identify.fit import IDENTIFY_TOPICS, Identified, identify
from jerboa_analysis.identify.measurement import Measurement

__all__ = ["IDENTIFY_TOPICS", "Identified", "Measurement", "identify"]
