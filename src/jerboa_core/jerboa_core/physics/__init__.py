"""Kinematics, the motor, the forces in stance and the angle of attack."""
