"""`jerboa bench core`."""

import time

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value
from jerboa_core.errors import RunFailed
from jerboa_core.simulation import Simulation


@click.command()
@common_options
@click.option("--hops", default=200, type=click.IntRange(1, 100_000), show_default=True)
def command(values: dict[str, Value], as_json: bool, hops: int) -> None:
    """Time the closed loop without ROS, against the time that it simulates."""
    simulation = Simulation(Config().with_values(values))
    start = time.perf_counter()
    simulation.run(hops)
    elapsed = time.perf_counter() - start
    if simulation.failure:
        raise RunFailed(f"the run ended early: {simulation.failure}")
    simulated = simulation.state.stamp * 1e-9
    ratio = simulated / elapsed
    if as_json:
        print_json({"simulated": simulated, "elapsed": elapsed, "ratios": {"to_real_time": ratio}})
    else:
        click.echo(f"{simulated:.1f} s simulated in {elapsed:.2f} s: {ratio:.1f} times real time")
