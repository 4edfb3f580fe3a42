"""A simulated run as a small GIF: a side view that follows the robot."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import BinaryIO

from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from jerboa_core.physics.kinematics import hip_position
from jerboa_core.signals import GroundTruth

_LONGEST = 12_000  # samples: the end of a longer run is shown
_FRAME_SAMPLES, _FRAME_MS = 20, 40  # half speed
_WIDTH, _HEIGHT, _GROUND = 720, 240, 212  # px
_AHEAD = 160  # px from the middle to the hip, in a run that goes one way
_FINE = 3  # drawn this many times larger, then shrunk, for smooth edges
_COLOURS = 32
_METRES_PER_NEWTON = 0.0008
_INK, _ACCENT, _GREY, _TRAIL, _FLOOR = "#1f4e79", "#d9622b", "#555b63", "#9db7d1", "#e4e9ef"
_FAR_LEG = "#a3aab3"
_LEVEL = 0.003  # m; toes this near in height are both on the floor

_Point = tuple[float, float]


def save_animation(truths: Sequence[GroundTruth], title: str, file: BinaryIO) -> None:
    """Draw the true state at each period, at half speed, and write it as a looping GIF."""
    shown = list(truths)[-_LONGEST:]
    scale = min(520.0, (_GROUND - 30) / (max(truth.height for truth in shown) + 0.05))
    distances = [truth.distance for truth in shown]
    heading = (distances[-1] - distances[0]) / max(max(distances) - min(distances), 1.0)
    column = round(_WIDTH / 2 + _AHEAD * heading)
    font = ImageFont.truetype(findfont("DejaVu Sans"), 13 * _FINE)
    frames = [
        _Frame(shown[end], scale, column).draw(shown[: end + 1], title, font)
        for end in range(0, len(shown), _FRAME_SAMPLES)
    ]
    # One palette for all frames, from one that has every colour, keeps the file small and steady.
    loaded = max(range(len(frames)), key=lambda i: shown[i * _FRAME_SAMPLES].vertical_force)
    palette = frames[loaded].quantize(_COLOURS, method=Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(file, "GIF", save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)


def _legs(truth: GroundTruth) -> tuple[_Point, _Point]:
    """Return the length and angle of the left leg and of the right. 0.1.0 gave only their mean."""
    if not truth.left_length:
        return ((truth.leg_length, truth.leg_angle),) * 2
    return (truth.left_length, truth.left_angle), (truth.right_length, truth.right_angle)


class _Frame:
    """One picture, drawn in metres."""

    def __init__(self, truth: GroundTruth, scale: float, column: int) -> None:
        self._truth, self._scale, self._column = truth, scale, column
        self._image = Image.new("RGB", (_WIDTH * _FINE, _HEIGHT * _FINE), "white")
        self._pen = ImageDraw.Draw(self._image)

    def draw(
        self, past: Sequence[GroundTruth], title: str, font: ImageFont.FreeTypeFont
    ) -> Image.Image:
        truth, pen = self._truth, self._pen
        pen.rectangle((0, _GROUND * _FINE, *self._image.size), _FLOOR)
        for mark in range(round(truth.distance * 4) - 12, round(truth.distance * 4) + 12):
            self._line([(mark / 4, 0), (mark / 4, -0.01)], _GREY, 1)
            if mark % 2 == 0:
                pen.text(self._place((mark / 4, -0.014)), f"{mark / 4:g} m", _GREY, font, "ma")
        self._line([(each.distance, each.height) for each in [*past[::4], truth]], _TRAIL, 2)
        self._robot()
        pen.text((10 * _FINE, 8 * _FINE), f"{title}, half speed", _GREY, font)
        numbers = f"{truth.stamp * 1e-9:.1f} s    {truth.speed:+.1f} m/s"
        pen.text(((_WIDTH - 10) * _FINE, 8 * _FINE), numbers, _GREY, font, "ra")
        return self._image.reduce(_FINE)

    def _robot(self) -> None:
        truth = self._truth
        x, y = truth.distance, truth.height
        far, near = _legs(truth)
        toes = [(x - back, y - up) for back, up in (hip_position(*far), hip_position(*near))]
        if truth.contact:
            lowest = min(toe[1] for toe in toes)
            start = fmean(toe[0] for toe in toes if toe[1] < lowest + _LEVEL), lowest
            push = (
                _METRES_PER_NEWTON * truth.forward_force,
                _METRES_PER_NEWTON * truth.vertical_force,
            )
            self._line([start, (start[0] + push[0], start[1] + push[1])], _ACCENT, 3)
        self._leg(*far, _FAR_LEG)
        corners = (*self._place((x - 0.085, y + 0.04)), *self._place((x + 0.085, y - 0.015)))
        self._pen.rounded_rectangle(corners, 8 * _FINE, _INK)
        self._leg(*near, _GREY)
        self._dot((x, y), 0.026, _GREY)
        self._dot((x, y), 0.007, "white")

    def _leg(self, length: float, angle: float, colour: str) -> None:
        x, y = self._truth.distance, self._truth.height
        back, up = hip_position(length, angle)
        cos, sin = math.cos(angle), math.sin(angle)
        coils = [(0.36 + 0.04 * turn, 0.011 * (-1) ** turn) for turn in range(11)]
        spring = [
            (x - share * back + side * cos, y - share * up + side * sin)
            for share, side in [(0, 0), (0.34, 0), *coils, (0.78, 0), (1, 0)]
        ]
        self._line(spring, colour, 2.5)
        self._dot((x - back, y - up + 0.005), 0.006, colour)

    def _line(self, points: list[_Point], colour: str, width: float) -> None:
        self._pen.line(
            [self._place(each) for each in points], colour, round(width * _FINE), "curve"
        )

    def _dot(self, centre: _Point, radius: float, colour: str) -> None:
        (x, y), size = self._place(centre), radius * self._scale * _FINE
        self._pen.ellipse((x - size, y - size, x + size, y + size), colour)

    def _place(self, point: _Point) -> _Point:
        ahead = point[0] - self._truth.distance
        return (self._column + ahead * self._scale) * _FINE, (
            _GROUND - point[1] * self._scale
        ) * _FINE
