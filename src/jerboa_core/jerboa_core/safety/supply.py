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

    The supply's current grows at most as the duty squared, so a steady load bounds the sag at full
    duty. If that is well clear of the limit the supply is stiff, and load excuses no low reading.
    """

    def __init__(self, limits: Safety) -> None:
        self._limits = limits
        self._duties = deque([0.0], maxlen=round(_PATIENCE / PERIOD))
        self._unloaded = self._low_for = 0.0
        self._stiff = False

    def failing(self, voltage: float, duty: float, elapsed: float) -> bool:
        """Take a sample, `elapsed` seconds after the last. `duty` is the larger hip's, 0 to 1."""
        lowest = self._limits.lowest_voltage
        self._duties.append(duty)
        self._unloaded = max(self._unloaded, voltage)
        if (
            voltage >= lowest
            and duty > _TELLING_LOAD
            and (load := min(self._duties)) > _TELLING_LOAD
        ):
            self._stiff = _MARGIN * (self._unloaded - voltage) / load**2 < self._unloaded - lowest
        if not self._stiff:
            lowest -= self._limits.voltage_sag * duty
        # Counted down and not reset, so that ripple around the limit cannot hide a flat battery.
        self._low_for = max(self._low_for + (elapsed if voltage < lowest else -elapsed), 0.0)
        return self._low_for > _PATIENCE or voltage < _DEAD
