"""Fits the robot's stiffness, damping, toe loss and delay to what its sensors recorded."""

from jerboa_analysis.identify.fit import IDENTIFY_TOPICS, Identified, identify
from jerboa_analysis.identify.measurement import Measurement

__all__ = ["IDENTIFY_TOPICS", "Identified", "Measurement", "identify"]
