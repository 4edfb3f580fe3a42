"""Reads rosbag2 bags into NumPy columns, without ROS."""

from jerboa_analysis.bag.files import is_bag
from jerboa_analysis.bag.recording import Recording, read_bag

__all__ = ["Recording", "is_bag", "read_bag"]
