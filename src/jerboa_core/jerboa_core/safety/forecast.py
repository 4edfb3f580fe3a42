"""Foresees the windings' and the battery's limits, so that a run can end in a stand."""

import math
from collections import deque

from jerboa_core.config import Config
from jerboa_core.signals import HopState

_WINDOW = 0.25  # s between forecasts
_SPAN = 4  # windows over which a slope is taken: several hops, so that their ripple drops out
STOP_TIME = 5.0  # s: nearly twice what a stop from full speed takes
_WARNING = 3.0  # a warning comes with this many times the reserve that a stop needs
_HEAT_RESERVE, _HEAT_SHARE = 10.0, 0.125  # K, or this share of the allowed rise if that is less
_VOLTAGE_RESERVE = 0.15  # V
_LIGHT_LOAD = 0.15  # duty; the supply's current, and so its sag, goes with the square of this
_SMOOTHING = 0.015  # s; a shorter dip of the voltage is no fault either


def heat_reserve(config: Config) -> float:
    """Return how many kelvin below their limit the windings make the robot stand, at least."""
    rise = config.safety.highest_temperature - config.motor.ambient_temperature
    return min(_HEAT_RESERVE, _HEAT_SHARE * rise)


class Reserve:
    """The room that a stop needs: a fixed amount, or what the trend would use up meanwhile."""

    def __init__(self, least: float) -> None:
        self._least = self.needed = least
        self._levels: deque[float] = deque(maxlen=2 * _SPAN + 1)

    def follow(self, level: float) -> None:
        """Take a window's level, which rises towards the limit."""
        levels = self._levels
        levels.append(level)
        if len(levels) == levels.maxlen:
            # Only what lasts through both spans is a trend. A single step is not.
            rise = min(levels[_SPAN] - levels[0], level - levels[_SPAN])
            self.needed = max(self._least, STOP_TIME * rise / (_SPAN * _WINDOW))


class Forecast:
    """Says when the robot must stand, and warns before that. It lasts for one arming."""

    def __init__(self, config: Config, state: HopState) -> None:
        self._limits = limits = config.safety
        self._heat = Reserve(heat_reserve(config))
        self._cooling = self._heat.needed / 2  # K that hot windings must lose to have cooled
        self._battery = Reserve(_VOLTAGE_RESERVE)
        self._unloaded = state.bus_voltage  # V, the mean under a light load
        self._spare = state.bus_voltage - limits.lowest_voltage  # V above the limit at that duty
        self._cooled_at = math.inf  # degC, while they are hot
        self._flat = False
        self.spent = ""
        """Why the robot must stand, or empty."""
        self.warning = ""
        """What will soon make it stand, or empty."""
        self._judge(state.winding_temperature, self._spare)
        self._begin_window()

    def _begin_window(self) -> None:
        self._lasted, self._least_spare = 0.0, math.inf
        self._light_loads: list[float] = []

    def step(self, state: HopState, elapsed: float) -> None:
        """Take a sample that comes `elapsed` seconds after the last."""
        limits, voltage = self._limits, state.bus_voltage
        spare = voltage - limits.lowest_voltage + limits.voltage_sag * state.duty
        self._spare += (spare - self._spare) * elapsed / (_SMOOTHING + elapsed)
        if self._spare < self._least_spare:
            self._least_spare = self._spare
        if state.duty < _LIGHT_LOAD:
            self._light_loads.append(voltage)
        self._lasted += elapsed
        if self._lasted >= _WINDOW:
            if self._light_loads:
                self._unloaded = sum(self._light_loads) / len(self._light_loads)
            self._heat.follow(state.winding_temperature)
            self._battery.follow(-self._unloaded)
            self._judge(state.winding_temperature, self._least_spare)
            self._begin_window()

    def _judge(self, temperature: float, spare_voltage: float) -> None:
        hottest, lowest = self._limits.highest_temperature, self._limits.lowest_voltage
        heat, needed = hottest - temperature, self._heat.needed
        if heat < needed:
            self._cooled_at = min(self._cooled_at, temperature - self._cooling)
        elif temperature < self._cooled_at:
            self._cooled_at = math.inf
        self._flat |= spare_voltage < self._battery.needed  # it only seems to recover at rest
        self.spent = self.warning = ""
        if self._flat:
            self.spent = f"the battery is close to its limit of {lowest:g} V: change it"
        elif self._cooled_at < math.inf:
            self.spent = f"the windings are close to overheating at {hottest:g} degC: let them cool"
        elif heat < _WARNING * needed:
            self.warning = f"the windings are getting hot: it will stand before {hottest:g} degC"
        elif spare_voltage < _WARNING * self._battery.needed:
            self.warning = f"the battery is running low: it will stand before {lowest:g} V"
