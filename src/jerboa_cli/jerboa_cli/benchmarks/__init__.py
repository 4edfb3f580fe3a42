"""One module for each benchmark, each with a Click command named `command`."""
