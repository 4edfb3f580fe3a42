"""Runs the estimator and the controller again on a bag's sensors, and compares every command."""

from jerboa_analysis.replay.comparison import Difference, Replay, replay
from jerboa_analysis.replay.rerun import COMMAND_FIELDS, REPLAY_TOPICS

__all__ = ["COMMAND_FIELDS", "REPLAY_TOPICS", "Difference", "Replay", "replay"]
