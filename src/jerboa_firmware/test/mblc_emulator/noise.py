"""Interference on the sensors' cables."""

import itertools
import random
from collections.abc import Iterable

from mblc_emulator.board import Board
from mblc_emulator.devices import LegSensor
from mblc_emulator.timeline import US

WORDS_PER_TICK = 3  # from each leg sensor: its errors, its angle and its diagnostics


def flip_bits(leg: LegSensor, masks: Iterable[int]) -> None:
    """Flip these bits in the sensor's next words, one mask for each word."""
    remaining = itertools.chain(masks, itertools.repeat(0))
    leg.spoil = lambda word: word ^ next(remaining)


def flip_bits_at_random(board: Board, chance: random.Random, share: float) -> None:
    """Spoil this share of the SPI words. Half of those have two flipped bits, and sound parity."""

    def mask() -> int:
        if chance.random() >= share:
            return 0
        return sum(1 << bit for bit in chance.sample(range(16), chance.choice((1, 2))))

    for leg in board.legs:
        flip_bits(leg, iter(mask, None))


def spike_at_random(board: Board, chance: random.Random, rate: float) -> None:
    """Put `rate` spikes a second, from 0.2 to 100 us wide, on each position line."""

    def spike(side: int) -> None:
        board.motors[side].spike(0.2 * US * 500 ** chance.random())
        board.timeline.after(chance.expovariate(rate), spike, side)

    for side in (0, 1):
        board.timeline.after(chance.expovariate(rate), spike, side)
