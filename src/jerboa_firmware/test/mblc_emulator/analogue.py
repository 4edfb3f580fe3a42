"""ADC1, with the order and the waits that its start demands."""

from typing import ClassVar

from mblc_emulator.peripheral import Peripheral, insist
from mblc_emulator.timeline import US

_PINS = {6: "C0", 7: "C1", 8: "C2", 9: "C3"}  # by channel
_SUPPLY = 3.3  # V


class AdcCommon(Peripheral):
    MODELLED: ClassVar = {"CCR": "CKMODE"}


class Adc(Peripheral):
    MODELLED: ClassVar = {
        "ISR|DR|SMPR1": ".*",
        "CR": "ADEN|ADSTART|ADVREGEN|ADCAL",
        "CFGR": "CONT|OVRMOD",
        "SQR1": "SQ1",
    }
    _regulator_cleared = False  # it leaves reset as "disabled", and must pass through 0
    _settled = _calibrated = False

    def write_cr(self, value):
        rising = value & ~self.values["CR"]
        self.values["CR"] = value
        self._regulator_cleared |= value == 0
        mask = self.registers["CR"].mask
        if rising & mask("ADVREGEN"):
            insist(self._regulator_cleared, "the ADC's regulator skipped a state")
            self.after(10 * US, setattr, self, "_settled", True)
        if rising & mask("ADCAL"):
            clocked = self.chip.peripherals["ADC1_2"].field("CCR", "CKMODE")
            insist(clocked and self._settled, "the ADC has no clock, or no supply yet")
            self.after(7 * US, self._end_calibration)
        if rising & mask("ADEN"):
            insist(self._calibrated, "the ADC is not calibrated")
            self.after(2 * US, self.set_field, "ISR", "ADRDY", 1)
        if rising & mask("ADSTART"):
            insist(self.field("ISR", "ADRDY"), "the ADC is not ready")
            insist(self.field("CFGR", "CONT") and self.field("CFGR", "OVRMOD"), "not modelled")
            self._convert()

    def changed(self, register):
        insist(register == "CR" or not self.field("CR", "ADSTART"), f"ADC1 {register} is locked")

    def read_dr(self):
        self._convert()
        pin = _PINS[self.field("SQR1", "SQ1")]
        insist(self.chip.pins[pin] == "analogue", f"P{pin} is not an analogue input")
        return min(round(self.chip.outside.volts(pin) / _SUPPLY * 4095), 4095)

    def _convert(self):
        self.set_field("ISR", "EOC", 0)
        self.after(35 * US, self.set_field, "ISR", "EOC", 1)

    def _end_calibration(self):
        self.set_field("CR", "ADCAL", 0)
        self._calibrated = True
