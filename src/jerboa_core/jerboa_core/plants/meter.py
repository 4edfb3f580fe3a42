"""Averages the motors' power from one hop to the next."""

from dataclasses import replace

from jerboa_core.signals import TrueHop


class PowerMeter:
    """Sums the heat in the windings and the supply's power. What braking returns is negative."""

    def __init__(self) -> None:
        self.restart(0)

    def restart(self, sample: int) -> None:
        """Forget the periods before this sample."""
        self._since, self._loss, self._power = sample, 0.0, 0.0

    def add(self, loss: float, power: float) -> None:
        """Take the heat and the supply's power during one period, in W."""
        self._loss += loss
        self._power += power

    def fill(self, hop: TrueHop, sample: int) -> TrueHop:
        """Return the hop with the means up to this sample, and start again."""
        periods = sample - self._since
        hop = replace(hop, winding_loss=self._loss / periods, power=self._power / periods)
        self.restart(sample)
        return hop
