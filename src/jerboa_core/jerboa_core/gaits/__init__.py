"""Finding steady gaits, by any map or by simulation. Start from `search`."""
