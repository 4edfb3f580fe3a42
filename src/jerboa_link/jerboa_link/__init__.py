"""The serial link to the mainboard, with no ROS in it. docs/protocol.md specifies the bytes."""
