"""`jerboa trials`."""

import contextlib
import functools
import multiprocessing
import os
import shlex
import signal
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import asdict
from pathlib import Path
from statistics import median

import click
import numpy as np

from jerboa_cli.options import common_options, print_json, setpoint_options, start_option
from jerboa_cli.outputs import new_file, unused_name
from jerboa_core.config import Config, Value
from jerboa_core.errors import RunFailed
from jerboa_core.power import describe_time
from jerboa_core.simulation import Simulation
from jerboa_core.trials import MEAN_HOPS, Tolerance, Trial, random_robot, run_trial

_MOST_SHOWN = 10  # failures, in the text


@click.command()
@common_options
@setpoint_options
@start_option
@click.option("--robots", default=20, type=click.IntRange(1, 10_000), show_default=True)
@click.option(
    "--seed",
    default=0,
    type=click.IntRange(0, 2**31),
    show_default=True,
    help="Of the first robot; the others count up from it.",
)
@click.option("--plant", type=click.Choice(["multibody", "robot"]), help="[default: multibody]")
@click.option("--hops", default=30, type=click.IntRange(1, 1000), show_default=True)
@click.option("--reverse", is_flag=True, help="Then turn round, and make as many hops back.")
@click.option("--no-boom", is_flag=True, help="The boom has no encoders.")
@click.option("--rigid-boom", is_flag=True, help="The boom and the motors have no flaws.")
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE.png",
    help="The picture.  [default: trials.png, numbered if that exists]",
)
def command(
    values: dict[str, Value],
    as_json: bool,
    robots: int,
    seed: int,
    plant: str | None,
    hops: int,
    reverse: bool,
    no_boom: bool,
    rigid_boom: bool,
    plot: Path | None,
) -> None:
    """Drop or start many random simulated robots: each makes its hops, and comes to a stand.

    The controller is told nothing of them. A plant.* that you set is the same for all; with a
    file from `jerboa identify`, they are drawn around that robot. Their booms bend, twist and
    lean, and their motors are not quite as declared. Exit status 1 means that none finished.
    """
    values = values | {"model.kind": plant or values.get("model.kind", "multibody")}
    values |= {"plant.boom_encoders": "missing"} if no_boom else {}
    config = Config().with_values(values | random_robot(seed, values, rigid_boom))
    Simulation(config)  # bad input shows now, and the workers inherit the table of gaits
    setpoint, request = config.setpoint, None
    if setpoint.mode == "speed":
        request = -setpoint.speed if reverse else setpoint.speed, setpoint.height
    tolerances = Tolerance.close(config), Tolerance.near(config)
    plot = plot or unused_name("trials.png")
    with new_file(plot, (".png",)) as picture:
        from jerboa_analysis.trials_figure import save_trials_figure

        run = functools.partial(
            run_trial, values=values, hops=hops, reverse=reverse, rigid_boom=rigid_boom
        )
        trials = _run_all(run, range(seed, seed + robots))
        failed = [trial for trial in trials if trial.failure]
        headline = (
            f"{robots - len(failed)} of {robots} simulated robots ({config.model.kind} plant) made "
            f"{hops} hops{' each way' * reverse} and stood"
        )
        save_trials_figure(trials, request, tolerances, headline, picture)
    again = ["jerboa", "trials", *_settings(values), "--hops", str(hops), *["--reverse"] * reverse]
    again += ["--rigid-boom"] * rigid_boom
    repeats = {t.seed: shlex.join([*again, "--robots", "1", "--seed", str(t.seed)]) for t in failed}
    finished = [trial for trial in trials if not trial.failure]
    errors, costs = _errors(finished, request, tolerances), _costs(finished)
    if as_json:
        outcome: dict[str, object] = {"robots": robots, "finished": len(finished), "errors": errors}
        failures = dict(Counter(trial.cause for trial in failed).most_common())
        runs = [asdict(trial) | {"repeat": repeats.get(trial.seed)} for trial in trials]
        outcome |= {"failures": failures, "runs": runs, "plot": str(plot), "simulated": True}
        print_json(outcome | {"costs": costs})
    else:
        click.echo(f"{headline}.")
        _print_gaits(finished, errors, tolerances)
        _print_costs(costs, len(finished))
        _print_endings(trials, repeats)
        if robots == 1:
            words = ["jerboa", "sim", *_settings(values | random_robot(seed, values, rigid_boom))]
            click.echo(f"To plot or record this robot:\n  {shlex.join(words)}")
        click.echo(f"Picture: {plot}")
    if len(failed) == robots:
        raise RunFailed("no robot finished")


def _run_all(run: Callable[[int], Trial], seeds: range) -> list[Trial]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from jerboa_cli.bag_io import progress

    console, plainly = Console(stderr=True), progress("trials")
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    workers = min(len(os.sched_getaffinity(0)), len(seeds))
    with contextlib.ExitStack() as stack:
        fork, ignore = multiprocessing.get_context("fork"), (signal.SIGINT, signal.SIG_IGN)
        pool = ProcessPoolExecutor(workers, fork, signal.signal, ignore)
        stack.callback(pool.shutdown, cancel_futures=True)
        futures = [pool.submit(run, seed) for seed in seeds]
        bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        if console.is_terminal:
            stack.enter_context(bar)
        task = bar.add_task("robots", total=len(seeds))
        for done, _ in enumerate(as_completed(futures), 1):
            bar.advance(task)
            if not console.is_terminal:
                plainly(done / len(seeds))
        try:
            return [future.result() for future in futures]
        except BrokenProcessPool:
            raise RunFailed("a worker's process was killed, or crashed") from None


def _errors(
    finished: Sequence[Trial], request: tuple[float, float] | None, tolerances: Sequence[Tolerance]
) -> dict[str, float] | None:
    """Return how many are close and near, and the errors' median and 95th percentile."""
    if request is None or not finished:
        return None
    misses = np.abs(np.array([(trial.speed, trial.height) for trial in finished], float) - request)
    limits = [(each.speed * abs(request[0]), each.height) for each in tolerances]
    close, near = (int((misses <= limit).all(axis=1).sum()) for limit in limits)
    figures = np.quantile(misses, [0.5, 0.95], axis=0).ravel().tolist()
    names = ("speed_median", "height_median", "speed_p95", "height_p95")
    return {"close": close, **dict(zip(names, figures, strict=True)), "near": near}


def _costs(finished: Sequence[Trial]) -> dict[str, float | None] | None:
    """Return the medians of the power, and how many robots would get too hot, and how soon."""
    if not finished:
        return None
    costs: dict[str, float | None] = {}
    for name in ("winding_loss", "power", "cost_of_transport"):
        known = [figure for trial in finished if (figure := getattr(trial, name)) is not None]
        costs[f"{name}_median"] = median(known) if known else None
    limited = [trial.endurance for trial in finished if trial.endurance is not None]
    shortest = min(limited, default=None)
    return costs | {"for_ever": len(finished) - len(limited), "shortest_endurance": shortest}


def _print_gaits(
    finished: Sequence[Trial], errors: Mapping[str, float] | None, tolerances: Sequence[Tolerance]
) -> None:
    if apexes := [(trial.speed, trial.height) for trial in finished]:
        (slow, low), (fast, high) = np.quantile(np.array(apexes, float), [0, 1], axis=0)
        gaits = f"{slow:.2f} to {fast:.2f} m/s, {low:.3f} to {high:.3f} m"
        click.echo(f"Over their last {MEAN_HOPS} hops: {gaits}.")
    if errors:
        for within, name in zip(tolerances, ("close", "near"), strict=True):
            click.echo(f"Within {within} of the request: {errors[name]}.")
        usual, tail = (
            _pair(errors[f"speed_{q}"], errors[f"height_{q}"]) for q in ("median", "p95")
        )
        click.echo(f"Errors: {usual} at the median; {tail} at the 95th percentile.")


def _print_costs(costs: Mapping[str, float | None] | None, finished: int) -> None:
    if costs is None:
        return
    transport, shortest = costs["cost_of_transport_median"], costs["shortest_endurance"]
    click.echo(
        f"At the median: {costs['power_median']:.0f} W from the supply, "
        f"{costs['winding_loss_median']:.0f} W lost in both windings together"
        + ("." if transport is None else f", cost of transport {transport:.2f}.")
    )
    heat = f"{costs['for_ever']} of {finished} would stay under their heat limit for ever."
    if shortest is not None:
        heat += f" From cold, the hottest would have to stand after {describe_time(shortest)}."
    click.echo(heat)


def _print_endings(trials: Sequence[Trial], repeats: Mapping[int, str]) -> None:
    for notice, count in Counter(trial.notice for trial in trials if trial.notice).most_common():
        click.echo(f"{count:4d} said: {notice}")
    failed = [trial for trial in trials if trial.failure]
    for cause, count in Counter(trial.cause for trial in failed).most_common():
        click.echo(f"{count:4d} failed: {cause}")
    for trial in failed[:_MOST_SHOWN]:
        click.echo(
            f"Robot {trial.seed}, after {trial.hops} hops: {trial.failure}\n  {repeats[trial.seed]}"
        )
    if len(failed) > _MOST_SHOWN:
        click.echo(f"--json has the commands for the other {len(failed) - _MOST_SHOWN}.")


def _pair(speed: float, height: float) -> str:
    return f"{speed:.3f} m/s and {1000 * height:.1f} mm"


def _settings(values: Mapping[str, Value]) -> list[str]:
    return [word for name, value in values.items() for word in ("--set", f"{name}={value}")]
