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

import click
import numpy as np

from jerboa_cli.options import common_options, print_json, setpoint_options, start_option
from jerboa_cli.outputs import new_file, unused_name
from jerboa_core.config import Config, Value
from jerboa_core.errors import RunFailed
from jerboa_core.simulation import Simulation
from jerboa_core.trials import (
    CLOSE,
    CLOSE_HEIGHT,
    CLOSE_SPEED,
    MEAN_HOPS,
    Trial,
    random_robot,
    run_trial,
)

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
    file from `jerboa identify`, they are drawn around that robot. Exit status 1 means that none
    finished.
    """
    values = values | {"model.kind": plant or values.get("model.kind", "multibody")}
    values |= {"plant.boom_encoders": "missing"} if no_boom else {}
    config = Config().with_values(values | random_robot(seed, values, rigid_boom))
    Simulation(config)  # bad input shows now, and the workers inherit the table of gaits
    setpoint, request = config.setpoint, None
    if setpoint.mode == "speed":
        request = -setpoint.speed if reverse else setpoint.speed, setpoint.height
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
        save_trials_figure(trials, request, headline, picture)
    again = ["jerboa", "trials", *_settings(values), "--hops", str(hops), *["--reverse"] * reverse]
    again += ["--rigid-boom"] * rigid_boom
    repeats = {t.seed: shlex.join([*again, "--robots", "1", "--seed", str(t.seed)]) for t in failed}
    errors = _errors([trial for trial in trials if not trial.failure], request)
    if as_json:
        outcome = {"robots": robots, "finished": robots - len(failed), "errors": errors}
        failures = dict(Counter(trial.cause for trial in failed).most_common())
        runs = [asdict(trial) | {"repeat": repeats.get(trial.seed)} for trial in trials]
        print_json(
            outcome | {"failures": failures, "runs": runs, "plot": str(plot), "simulated": True}
        )
    else:
        click.echo(f"{headline}.")
        _print(trials, errors, repeats)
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
    finished: Sequence[Trial], request: tuple[float, float] | None
) -> dict[str, float] | None:
    """Return how many are close, and the errors' median and 95th percentile in m/s and m."""
    if request is None or not finished:
        return None
    misses = np.abs(np.array([(trial.speed, trial.height) for trial in finished], float) - request)
    close = (misses <= (CLOSE_SPEED * abs(request[0]), CLOSE_HEIGHT)).all(axis=1)
    figures = np.quantile(misses, [0.5, 0.95], axis=0).ravel().tolist()
    names = ("speed_median", "height_median", "speed_p95", "height_p95")
    return {"close": int(close.sum()), **dict(zip(names, figures, strict=True))}


def _print(
    trials: Sequence[Trial], errors: Mapping[str, float] | None, repeats: Mapping[int, str]
) -> None:
    if finished := [(trial.speed, trial.height) for trial in trials if not trial.failure]:
        (slow, low), (fast, high) = np.quantile(np.array(finished, float), [0, 1], axis=0)
        gaits = f"{slow:.2f} to {fast:.2f} m/s, {low:.3f} to {high:.3f} m"
        click.echo(f"Over their last {MEAN_HOPS} hops: {gaits}.")
    if errors:
        click.echo(f"Within {CLOSE} of the request: {errors['close']}.")
        median, tail = (
            _pair(errors[f"speed_{q}"], errors[f"height_{q}"]) for q in ("median", "p95")
        )
        click.echo(f"Errors: {median} at the median; {tail} at the 95th percentile.")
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
