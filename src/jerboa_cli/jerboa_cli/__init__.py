"""The `jerboa` command."""
