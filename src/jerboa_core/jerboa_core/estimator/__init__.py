"""From sensors to motion: contact, the velocity at liftoff, the estimator and boom odometry."""

from jerboa_core.estimator.estimator import Estimator
from jerboa_core.estimator.leg import contact_thresholds

__all__ = ["Estimator", "contact_thresholds"]
