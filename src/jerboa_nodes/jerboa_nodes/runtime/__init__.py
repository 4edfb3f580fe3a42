"""What the nodes run on: the process, wiring, topics, encoding, discovery and launching."""
