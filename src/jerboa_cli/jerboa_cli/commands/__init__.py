"""One module for each subcommand, each with a Click command named `command`."""
