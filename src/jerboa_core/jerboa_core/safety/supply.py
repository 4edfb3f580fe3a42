"""Tells a flat battery or a brown-out from the sag of a healthy battery under load."""

from collections import deque

from jerboa_core.config.safety import Safety
from jerboa_core.constants import PERIOD

_PATIENCE = 0.015  # s; longer than any delay between a duty and the sag that it causes
_TELLING_LOAD = 0.3  # duty; the sag under less is lost in noise and back-EMF
_MARGIN = 2.0  # on a predicted sag
_DEAD = 1.0  # V; no sag goes this low, and the laws divide by the voltage


class SupplyMonitor:
    """The voltage may sag under the limit in proportion to the duty, and briefly by any amount.

    The supply's current grows at most as the duty squared, so the worst sag so far and the highest
    duty that planted legs have held bound the sag at full duty. If that is well clear of the limit
    the supply is stiff, and load excuses no low reading. A swinging leg's duty proves nothing: its
    back-EMF may leave hardly any current.
    """

    def __init__(self, limits: Safety) -> None:
        self._limits = limits
        self._loads = deque([0.0], maxlen=round(_PATIENCE / PERIOD))
        self._unloaded = self._low_for = self._sag = self._load = 0.0

    def failing(self, voltage: float, duty: float, planted: bool, elapsed: float) -> bool:
        """Take a sample, `elapsed` seconds after the last. `duty` is the larger hip's, 0 to 1."""
        lowest = self._limits.lowest_voltage
        self._loads.append(duty if planted else 0.0)
        if voltage > self._unloaded:
            self._unloaded = voltage
        if voltage >= lowest:
            if self._unloaded - voltage > self._sag:
                self._sag = self._unloaded - voltage
            if planted and duty > self._load:
                self._load = max(self._load, min(self._loads))
        elif (
            self._load < _TELLING_LOAD
            or _MARGIN * self._sag >= (self._unloaded - lowest) * self._load**2
        ):
            lowest -= self._limits.voltage_sag * duty
        # Counted down and not reset, so that ripple around the limit cannot hide a flat battery.
        low_for = self._low_for + (elapsed if voltage < lowest else -elapsed)
        self._low_for = low_for if low_for > 0.0 else 0.0
        return self._low_for > _PATIENCE or voltage < _DEAD
