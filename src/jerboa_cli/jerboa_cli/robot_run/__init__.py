"""What `jerboa robot` adds to the nodes: an operator, and their processes."""
