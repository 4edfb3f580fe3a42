"""Decides what to do about a launch argument that one of our launch files does not have.

`ros2 launch` takes any `name:=value`, so `dry-run:=true` alone would leave the motors live. Yet all
the files of a launch share one set of names, and a name that we do not know may be another file's.
"""

import difflib
import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from jerboa_core.config import DECLARATIONS
from jerboa_core.errors import BadInput

# launch and launch_ros keep these among the arguments, for their own use.
_LAUNCH_OWN = (
    *("launch-prefix", "launch-prefix-filter", "emulate_tty", "sigterm_timeout", "sigkill_timeout"),
    *("ros_namespace", "ros_remaps", "global_params"),
)
_USUAL_NAMES = {"ns": "namespace", "params": "config", "params_file": "config", "device": "port"}
_LONG_NAME = 7  # letters; from this length on, two slips of the keys still count as a typo


@dataclass(frozen=True)
class LaunchFile:
    """One of our launch files, as its user sees it."""

    name: str
    arguments: Collection[str]
    command_flags: Mapping[str, str] = field(default_factory=dict)
    """The flags of the matching `jerboa` command that it lacks, each with what to do instead."""


@dataclass(frozen=True)
class Surroundings:
    """Where the names of a launch come from, as seen from one of our files."""

    passed: Collection[str] = ()
    """Given to this very file, by the include or the command line that names it."""
    typed: Collection[str] = ()
    """Given on the command line, perhaps to a file that includes ours."""
    claimed: Collection[str] = ()
    """Declared or set by some file of the launch, or passed to another include."""
    complete: bool = True
    """False if a part of the launch could not be looked into, and may claim more names."""


class _Likeness(IntEnum):
    """How sure it is that a name was meant for our file."""

    NONE = 0
    SHARED_WORD = 1  # `serial_port`
    NEAR = 2  # `prot`, `mass` or `hops`
    CERTAIN = 3  # `Port`, `model.mass`, or any near miss of `dry_run`


def review_names(given: Mapping[str, object], file: LaunchFile, around: Surroundings) -> list[str]:
    """Raise `BadInput` for a near miss. Return a remark on each other name that has no effect."""
    remarks = []
    for name, value in given.items():
        passed, claimed = name in around.passed, name in around.claimed
        if name in file.arguments or name in _LAUNCH_OWN or (claimed and not passed):
            continue
        likeness, advice = _compare(name, str(value), file)
        if passed:
            refused_from = _Likeness.CERTAIN if claimed else _Likeness.SHARED_WORD
        else:
            refused_from = _Likeness.NEAR if around.complete else _Likeness.CERTAIN
        if claimed and any(_plain(name) == _plain(each) for each in {*around.passed} - {name}):
            continue  # the including file has its own spelling, and passes ours as well
        unknown = f"{file.name} has no argument {name[:100]!r}"
        if likeness >= refused_from:
            own = "" if passed else " If it belongs to your own launch file, declare it there."
            raise BadInput(f"{unknown}.{own} {advice}")
        if passed or name in around.typed or likeness >= _Likeness.NEAR:
            remarks.append(f"{unknown}, and ignores it. {advice}")
    return remarks


def review_repeats(command_line: Sequence[str], file: LaunchFile) -> list[str]:
    """Remark on an argument that is given twice, since `ros2 launch` keeps only the last.

    The flags `--set` and `--config` can be repeated. Here that would drop settings such as a limit,
    so it raises `BadInput`.
    """
    remarks = []
    for name in file.arguments:
        words = [word for word in command_line if word.startswith(f"{name}:=")]
        if len(set(words)) < 2:
            continue
        repeated = f"{name}:= is given more than once, and only the last would count"
        if separator := {"set": " ", "config": ","}.get(name):
            joined = separator.join(word.partition(":=")[2] for word in words)
            raise BadInput(f"{repeated}. Write {name}:={shlex.quote(joined)}")
        remarks.append(f"{name}:= is given more than once, and only {words[-1]} counts")
    return remarks


def _compare(name: str, value: str, file: LaunchFile) -> tuple[_Likeness, str]:
    """Return how like one of ours the name is, and a sentence that says what to write."""
    plain = _plain(name)
    for parameter in DECLARATIONS:
        if "." in name and plain == _plain(parameter):
            return _Likeness.CERTAIN, _parameter_advice([parameter], value, file)
    for argument in file.arguments:
        if plain == _plain(argument) or (argument == "dry_run" and _means_dry_run(plain)):
            return _Likeness.CERTAIN, f"Did you mean {argument}:=?"
    if "dry_run" in file.arguments and "dryrun" in plain:
        return _Likeness.NEAR, "Did you mean dry_run:=?"
    # The exact name of something else comes before a guess at a typo.
    for matches in (str.__eq__, _is_typo):
        for flag, instead in file.command_flags.items():
            if matches(plain, _plain(flag)):
                return _Likeness.NEAR, instead
        for argument in file.arguments:
            if matches(plain, _plain(argument)):
                return _Likeness.NEAR, f"Did you mean {argument}:=?"
        parameters = [
            each
            for each in DECLARATIONS
            if matches(plain, _plain(each)) or matches(plain, _plain(each.partition(".")[2]))
        ]
        if parameters:
            return _Likeness.NEAR, _parameter_advice(parameters, value, file)
    group, dot, _ = name.lower().partition(".")
    if dot and any(each.startswith(group + dot) for each in DECLARATIONS):
        nearest = difflib.get_close_matches(name.lower(), DECLARATIONS, n=1, cutoff=0)
        return _Likeness.NEAR, _parameter_advice(nearest, value, file)
    words = {_USUAL_NAMES.get(name), *re.split(r"[\W_]+", name.lower())}
    for argument in file.arguments:
        if argument in words or (len(plain) >= 3 and _plain(argument).startswith(plain)):
            return _Likeness.SHARED_WORD, f"Did you mean {argument}:=?"
    return _Likeness.NONE, f"Its arguments are {', '.join(file.arguments)}."


def _parameter_advice(parameters: Iterable[str], value: str, file: LaunchFile) -> str:
    if "set" not in file.arguments:
        return "That is a parameter, and this file takes none."
    ways = []
    for parameter in parameters:
        leaf = parameter.partition(".")[2]
        if leaf in file.arguments and not parameter.endswith(".namespace"):
            ways.append(f"{leaf}:={shlex.quote(value[:100])}")
        ways.append(f"set:={shlex.quote(f'{parameter}={value[:100]}')}")
    return f"To give a parameter, write {' or '.join(ways)}"


def _means_dry_run(plain: str) -> bool:
    """A miss of this one argument leaves the motors live, so it is given a wider margin."""
    return plain == "dry" or _slips(plain, "dryrun") <= 2


def _plain(name: str) -> str:
    """Return a name in lower case, without its hyphens, underscores and dots."""
    return re.sub(r"[\W_]", "", name.lower())


def _is_typo(typed: str, meant: str) -> bool:
    allowed = 2 if len(meant) >= _LONG_NAME else 1
    return abs(len(typed) - len(meant)) <= allowed and _slips(typed, meant) <= allowed


def _slips(typed: str, meant: str) -> int:
    """Count the letters that are added, dropped, changed or swapped with their neighbour."""
    # rows[i][j] is the count for the first i letters of `typed` and the first j of `meant`.
    rows = [list(range(len(meant) + 1))]
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, wanted in enumerate(meant, 1):
            count = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != wanted))
            if i > 1 and j > 1 and (letter, typed[i - 2]) == (meant[j - 2], wanted):
                count = min(count, rows[-2][j - 2] + 1)
            row.append(count)
        rows.append(row)
    return rows[-1][-1]
