"""`jerboa import`."""  # noqa: N999 (the module is named for its command)

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import progress, warn
from jerboa_cli.log_options import log_options
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import unused_name
from jerboa_core import __version__
from jerboa_core.config import Config, Value
from jerboa_core.constants import FORMAT_VERSION
from jerboa_core.errors import BadInput, RunFailed
from jerboa_core.signals import LegSensors, NodeParameters

if TYPE_CHECKING:
    from jerboa_analysis.logs import Log, Signals

_LATEST = 2**31 - 1  # s, that a header holds


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@log_options
@click.option("--metres", is_flag=True, hidden=True, expose_value=False)  # as for hops; implied
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="BAG",
    help="The new folder.  [default: imported, numbered if that exists]",
)
@common_options
def command(
    file: Path, signals: "Signals", output: Path | None, values: dict[str, Value], as_json: bool
) -> None:
    """Turn a log, or a bag of JointState, into a bag for report and identify.

    A column is given by name, or by number from 1; in a bag it is a joint's name. The length is hip
    to toe, in m unless a unit is stated. Two columns are the left and the right leg. The bag keeps
    the parameters of --config and --set, such as model.mass.
    """
    import numpy as np

    from jerboa_analysis.bag.recording import Origin
    from jerboa_analysis.hops import analyse_log
    from jerboa_analysis.hops.from_log import leg_values
    from jerboa_analysis.logs import read_log
    from jerboa_nodes.recording.bag_writer import check_unused

    output = output or unused_name("imported")
    check_unused(output)
    log = read_log(file, signals, progress(f"reading {file}"))
    if log.angle is None:
        note = "no --angle was given, so the leg is taken to point straight down"
        log = replace(log, angle=np.zeros(len(log.time)), warnings=(*log.warnings, note))
    found = analyse_log(log, Config().with_values(values), progress("checking the stances"))
    log, warnings = found.log, list(found.warnings)
    values = leg_values(found.levels) | values
    if found.others:
        warnings.append(
            f"Jerboa's estimator sees {found.others} stances that the table leaves out, "
            "which may mislead identify"
        )
    if not -_LATEST < log.time.min() <= log.time.max() < _LATEST:
        raise BadInput(f"{file}: its times are beyond those of a ROS header; check --time-unit")
    for text in warnings:
        warn(file, text)
    origin = Origin(file.resolve().name, tuple(warnings))
    _write(output, log, origin.as_json(values), progress(f"writing {output}"))
    if as_json:
        facts = {"samples": len(log.time), "hops": len(found.hops), "warnings": warnings}
        print_json({"output": str(output), **facts})
    else:
        click.echo(f"{len(log.time)} samples with {len(found.hops)} hops.\nBag: {output}")


def _write(folder: Path, log: "Log", parameters: str, show: Callable[[float], None]) -> None:
    from rclpy.serialization import serialize_message

    from jerboa_analysis.bag.recording import IMPORTER
    from jerboa_analysis.hops.from_log import log_sensors
    from jerboa_nodes.recording.bag_writer import BagTopic, BagWriter
    from jerboa_nodes.runtime import topics
    from jerboa_nodes.runtime.cdr import fixed_codec
    from jerboa_nodes.runtime.messages import to_message

    sensors = BagTopic("/leg_sensors", topics.LEG_SENSORS.message, 100)
    starts = BagTopic("/node_parameters", topics.NODE_PARAMETERS.message, 1, latched=True)
    start = NodeParameters(IMPORTER, __version__, FORMAT_VERSION, parameters)
    codec = fixed_codec(LegSensors)
    lift = max(-math.floor(log.time.min()), 0) * 10**9  # a log time cannot be negative
    assert codec is not None
    writer, done = BagWriter(folder, [sensors, starts], live=False), False
    try:
        for sample in log_sensors(log):
            time = sample.stamp + lift
            if not sample.sample:
                writer.write(starts.name, serialize_message(to_message(start)), time, time, 1)
            writer.write(sensors.name, codec.encode(sample), time, time, sample.sample + 1)
            if not sample.sample % 1024:
                writer.flush_if_due()
                show(sample.sample / len(log.time))
        writer.close()
        done = not writer.failure
    finally:
        if not done:
            writer.discard()
    if not done:
        raise RunFailed(writer.failure)
