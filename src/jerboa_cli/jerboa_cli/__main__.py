"""`python -m jerboa_cli` is `jerboa`."""

from jerboa_cli.main import main

main(prog_name="jerboa")
