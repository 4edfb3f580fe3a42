"""The ROS 2 nodes and their executables."""

import jerboa_core  # noqa: F401 (it finds the modules that have moved)
