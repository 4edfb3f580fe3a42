"""With the legs apart: standing, starting and hopping in place."""
