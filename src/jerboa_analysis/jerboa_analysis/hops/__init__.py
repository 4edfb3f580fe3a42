"""The hop table: a row for each stance and the flight that follows it."""

from jerboa_analysis.hops.coverage import shortfalls
from jerboa_analysis.hops.from_bag import HOP_TOPICS, bag_hops
from jerboa_analysis.hops.from_log import LogHops, analyse_log, log_hops
from jerboa_analysis.hops.hop import UNITS, Hop
from jerboa_analysis.hops.thresholds import find_levels

__all__ = [
    "HOP_TOPICS",
    "UNITS",
    "Hop",
    "LogHops",
    "analyse_log",
    "bag_hops",
    "find_levels",
    "log_hops",
    "shortfalls",
]
