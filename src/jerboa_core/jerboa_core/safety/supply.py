"""Tells a flat battery or a brown-out from the sag of a healthy battery under load."""

from jerboa_core.config.safety import Safety

_PATIENCE = 0.015  # s; longer than any delay between a duty and the sag that it causes
_FULL_LOAD = 0.9  # duty
_HEADROOM = 1.0  # V; what back-EMF and a tenth more duty can add to the sag
_DEAD = 1.0  # V; no sag goes this low, and the laws divide by the voltage


class SupplyMonitor:
    """The voltage may sag under the limit in proportion to the duty, and briefly by any amount.

    A supply that has just carried a full load well above the limit is stiff. If it then reads
    low, the load is no excuse.
    """

    def __init__(self, limits: Safety) -> None:
        self._limits = limits
        self._loaded_for = self._low_for = 0.0
        self._stiff = False

    def failing(self, voltage: float, duty: float, elapsed: float) -> bool:
        """Take a sample, `elapsed` seconds after the last. `duty` is the larger hip's, 0 to 1."""
        lowest = self._limits.lowest_voltage
        self._loaded_for = self._loaded_for + elapsed if duty > _FULL_LOAD else 0.0
        if voltage >= lowest and self._loaded_for > _PATIENCE:
            self._stiff = voltage > lowest + _HEADROOM
        if not self._stiff:
            lowest -= self._limits.voltage_sag * duty
        # Counted down and not reset, so that ripple around the limit cannot hide a flat battery.
        self._low_for = max(self._low_for + (elapsed if voltage < lowest else -elapsed), 0.0)
        return self._low_for > _PATIENCE or voltage < _DEAD
