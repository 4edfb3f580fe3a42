"""Least squares in plain Python.

A linear-algebra library gives other last bits on another processor, and a replay must match bit
for bit.
"""

import math
from collections.abc import Sequence
from operator import itemgetter, mul
from typing import NamedTuple

Column = Sequence[float]


class Line(NamedTuple):
    """A straight line in time, fitted to a column."""

    slope: float
    rest: list[float]  # what the line leaves unexplained


def dot(first: Column, second: Column) -> float:
    """Return the sum of the products."""
    return math.fsum(map(mul, first, second))


def rms(values: Column) -> float:
    """Return the root of the mean square."""
    return math.sqrt(dot(values, values) / len(values))


def fit_lines(columns: Sequence[Column], times: Column, rows: Sequence[int]) -> list[Line]:
    """Fit a straight line in time to these rows of each column. It takes two rows or more."""
    pick = itemgetter(*rows)
    middle = math.fsum(pick(times)) / len(rows)
    spread = [time - middle for time in pick(times)]
    norm, lines = dot(spread, spread), []
    for values in map(pick, columns):
        mean, slope = math.fsum(values) / len(rows), dot(spread, values) / norm
        rest = [v - mean - slope * t for v, t in zip(values, spread, strict=True)]
        lines.append(Line(slope, rest))
    return lines


def normal_equations(columns: Sequence[Column]) -> list[list[float]]:
    """Return the equations that fit the last column by the others. Each row ends in its side."""
    rows: list[list[float]] = []
    for i, column in enumerate(columns[:-1]):
        rows.append([row[i] for row in rows] + [dot(column, other) for other in columns[i:]])
    return rows


def solve(equations: Sequence[Column], ridge: Column = ()) -> list[float] | None:
    """Solve normal equations with `ridge` added to their diagonal. None if they are singular."""
    rows = [list(row) for row in equations]
    for i, each in enumerate(ridge):
        rows[i][i] += each
    for i, pivot in enumerate(rows):  # Gauss-Jordan, with no exchanges: the matrix is positive
        if not pivot[i] > 0.0:
            return None
        for row in rows:
            if row is not pivot:
                share = row[i] / pivot[i]
                row[:] = [a - share * b for a, b in zip(row, pivot, strict=True)]
    return [row[-1] / row[i] for i, row in enumerate(rows)]
