"""The ROS 2 nodes, and the serial link to the mainboard."""
