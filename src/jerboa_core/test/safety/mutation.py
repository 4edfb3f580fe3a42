"""Runs mutmut on `jerboa_core.safety` against this folder's tests: `make mutation`.

It fails on a survivor that `equivalent_mutants.txt` does not list, and on an entry that no longer
survives. Arguments, such as `bounds`, limit the run to those modules.
"""

import os
import shutil
import sys
from collections import Counter
from pathlib import Path

import libcst as cst
import libcst.matchers as match
from mutmut.mutation.mutators import mutation_operators, operator_assignment

HERE = Path(__file__).resolve().parent
PACKAGE = HERE.parents[1]
WORK = PACKAGE.parents[1] / "build" / "mutation"
EQUIVALENT = HERE / "equivalent_mutants.txt"
FALSE = match.Name("False") | match.Integer("0") | match.Float("0.0") | match.SimpleString('""')

# pytest starts afresh for each mutant, so all that it need not load is left out.
SETTINGS = """
[mutmut]
source_paths = jerboa_core
only_mutate = {files}
also_copy = safety
use_git_change_detection = false
disable_mutation_types = string

[tool:pytest]
testpaths = safety
pythonpath = .
addopts = --import-mode=importlib --assert=plain --tb=no --capture=no -p no:cacheprovider
    -p no:logging -p no:faulthandler -p no:unraisableexception -p no:threadexception
"""


def blank_text(node):
    """A message must name its cause. Its wording is free, so mutmut's own changes are left out."""
    if isinstance(node, cst.SimpleString):
        if len(node.quote) == 1:  # no docstring
            yield node.with_changes(
                value=node.quote + ("" if node.raw_value else "text") + node.quote
            )
    else:
        yield cst.SimpleString('""')


def assign_none(node):
    """As mutmut's own, but None for False, 0 or "" is left out: it reads as false too."""
    if not match.matches(node.value, FALSE):
        yield from operator_assignment(node)


def drop_abs(node):
    if match.matches(node.func, match.Name("abs")):
        yield node.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def swap_min_and_max(node):
    if other := {"min": "max", "max": "min"}.get(node.value):
        yield node.with_changes(value=other)


def stage(modules):
    """Copy the package and the tests to where paths are module names, as mutmut needs."""
    shutil.rmtree(WORK, ignore_errors=True)
    skipped = shutil.ignore_patterns("__pycache__", "test_state_machine.py")
    shutil.copytree(PACKAGE / "jerboa_core", WORK / "jerboa_core", ignore=skipped)
    shutil.copytree(HERE, WORK / "safety", ignore=skipped)
    files = "\n    ".join(f"jerboa_core/safety/{module}.py" for module in modules)
    (WORK / "setup.cfg").write_text(SETTINGS.format(files=files))


def run(modules):
    """Return how many mutants were tried, and a description of each that was not killed."""
    from mutmut.__main__ import cli
    from mutmut.mutation.data import SourceFileMutationData
    from mutmut.mutation.diff_apply import get_diff_for_mutant
    from mutmut.stats import status_by_exit_code

    mutation_operators[:] = [
        *(each for each in mutation_operators if each[2] is not operator_assignment),
        (cst.Assign | cst.AnnAssign, "assignment", assign_none),
        (cst.SimpleString | cst.FormattedString, "text", blank_text),
        (cst.Call, "abs", drop_abs),
        (cst.Name, "extreme", swap_min_and_max),
    ]
    cli(["run", "--max-children", "1"], standalone_mode=False)

    tried, survivors = 0, []
    for module in modules:
        results = SourceFileMutationData(path=Path("jerboa_core", "safety", f"{module}.py"))
        results.load()
        for name, code in results.exit_code_by_key.items():
            tried += 1
            if (status := status_by_exit_code[code]) != "killed":
                change = describe(name, get_diff_for_mutant(name, path=results.path))
                survivors.append(change if status == "survived" else f"{change}  ({status})")
    return tried, survivors


def describe(name, diff):
    """Name a mutant by its function and its new text, which other edits leave as they are."""
    module, function = name.partition("__mutmut_")[0].split(".")[-2:]
    function = function.removeprefix("x")[1:].replace("ǁ", ".")
    lines = diff.splitlines()[2:]
    added = " ".join(line[1:].strip() for line in lines if line.startswith("+"))
    removed = " ".join(line[1:].strip() for line in lines if line.startswith("-"))
    return f"{module}.{function}: {(added or f'without {removed}').partition('  # ')[0]}"


def main(modules):
    known = sorted(path.stem for path in (PACKAGE / "jerboa_core" / "safety").glob("[a-z]*.py"))
    if set(modules) - set(known):
        return f"expected any of {', '.join(known)}"
    modules = modules or known
    lines = EQUIVALENT.read_text().splitlines()
    listed = [line for line in lines if line.partition(".")[0] in modules]
    stage(modules)
    os.chdir(WORK)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.path.remove(str(HERE))
    tried, survivors = run(modules)

    new, gone = Counter(survivors) - Counter(listed), Counter(listed) - Counter(survivors)
    for title, mutants in (("Survivors:", new), (f"In {EQUIVALENT.name}, but gone:", gone)):
        if mutants:
            print(title, *mutants.elements(), sep="\n")
    killed, equivalent = tried - len(survivors), len(survivors) - new.total()
    print(f"{tried} mutants: {killed} killed, {equivalent} equivalent, {new.total()} survived")
    return 1 if new or gone else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
