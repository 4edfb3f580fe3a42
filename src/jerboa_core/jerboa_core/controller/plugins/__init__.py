"""A lab's own class, as a control law."""
