"""Physics, estimation and control of angle-of-attack hopping. No ROS, no clock, no I/O.

Notation, fixed once: the body is at ``x = -r sin(theta)``, ``y = r cos(theta)`` from the toe.
Forward hopping lands with ``theta > 0`` and has a negative momentum ``p = m r^2 theta_dot``.
"""

import sys

from jerboa_core.moved import MovedModules

__version__ = "0.3.0"

sys.meta_path.insert(0, MovedModules())
