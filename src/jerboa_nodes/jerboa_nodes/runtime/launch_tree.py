"""Looks through a running launch, to learn which of its files each argument belongs to."""

import inspect
from collections.abc import Iterable, Sequence
from typing import Any

from launch import LaunchContext, LaunchDescription, LaunchDescriptionEntity
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from jerboa_nodes.runtime.launch_names import LaunchFile, Surroundings


class JerboaDescription(LaunchDescription):
    """The description of one of our launch files, which can be told from others in a launch."""

    def __init__(self, file: LaunchFile, entities: Iterable[LaunchDescriptionEntity]) -> None:
        super().__init__(entities)
        self.file = file


class LaunchTree:
    """The launch around the action that is now being executed."""

    def __init__(self, context: LaunchContext) -> None:
        self._context = context
        self._enclosing = _enclosing_entities()
        self._claimed: set[str] = set()
        self.typed = [word.partition(":=")[0] for word in context.argv]
        """The names on the command line."""
        self.passed: list[str] = []
        """The names that are given to the file that is being executed."""
        self.other_files: list[tuple[LaunchFile, list[str]]] = []
        """Our other files that are sure to run, each with the names that are given to it."""
        # The event that began the launch holds its root. Under a timer that root does not enclose
        # this action, and under the handler of another event it cannot be reached at all.
        root = getattr(context.get_locals_as_dict().get("event"), "launch_description", None)
        self._complete = root is not None and bool(self._enclosing)
        if root is not None and root not in self._enclosing:
            self._search(root, passed=[], sure=False)
        for outermost in list(self._enclosing)[-1:]:
            self._search(outermost, passed=[], sure=True)

    def surroundings(self, passed: list[str]) -> Surroundings:
        """Return the launch as it looks from a file that is given these names."""
        return Surroundings(passed, self.typed, self._claimed, self._complete)

    def _search(self, entity: Any, passed: list[str], sure: bool) -> None:
        encloses = entity in self._enclosing
        sure = encloses or (sure and getattr(entity, "condition", None) is None)
        if isinstance(entity, JerboaDescription):
            self._claimed.update(entity.file.arguments)
            if encloses:
                self.passed = passed
            elif sure:
                self.other_files.append((entity.file, passed))
            return
        children, passed = entity.describe_sub_entities(), []
        if isinstance(entity, DeclareLaunchArgument | SetLaunchConfiguration):
            self._claimed.update(self._names([entity.name]))
        elif isinstance(entity, IncludeLaunchDescription):
            passed = self._names(name for name, _ in entity.launch_arguments)
            self._complete &= bool(children)  # its path may rest on a value that is not yet set
            if not encloses and not any(isinstance(each, JerboaDescription) for each in children):
                self._claimed.update(passed)
        elif isinstance(entity, OpaqueFunction):
            children = self._enclosing.get(entity, [])
            self._complete &= encloses  # what any other function returns is hidden from us
        for child in children:
            self._search(child, passed, sure)
        for _, conditional in entity.describe_conditional_sub_entities():
            for child in conditional:
                self._search(child, [], sure=False)

    def _names(self, names: Iterable[Any]) -> list[str]:
        """Return names as text. A name may be made of substitutions."""
        texts = []
        for name in names:
            try:
                parts = normalize_to_list_of_substitutions(name)
                texts.append(perform_substitutions(self._context, parts))
            except Exception:  # a substitution may raise anything before its turn has come
                self._complete = False
        return texts


def _enclosing_entities() -> dict[Any, Sequence[Any]]:
    """Return the entities that led to this call, innermost first, each with what it returned.

    launch keeps no record of these, but it visits them by recursion, so they are on the stack.
    """
    entities: dict[Any, Sequence[Any]] = {}
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            variables = frame.f_locals
            returned = variables.get("sub_entities")
            # Reading a generator here would take its actions away from the launch.
            entities[variables["entity"]] = returned if isinstance(returned, list | tuple) else []
        frame = frame.f_back
    return entities
