"""The link's health as a REP 107 diagnostic status."""

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

from jerboa_core.config import Config
from jerboa_core.signals import Drive, LegSensors
from jerboa_link.health import LinkReport

STATUS_NAME = "motor_bridge: mainboard link"

_MOST_LOSS = 0.05
_MOST_HELD = 0.005  # of the samples; one spike on a cable costs up to three of them
_MOST_DELAY = 0.01  # s
_RATES = (900, 1100)  # Hz
_VOLTAGE_MARGIN = 0.8  # V above the fault limit
_HEAT_MARGIN = 15.0  # K below the fault limit
_DRIVES = {
    Drive.TRIPPED: "the motors are locked off until a controller answers",
    Drive.UNCALIBRATED: "not calibrated: run `jerboa calibrate`, and give its file as config",
}


def link_status(
    config: Config, report: LinkReport, sensors: LegSensors | None, problem: str, warning: str
) -> DiagnosticStatus:
    """`problem` is why no frames come, and `warning` what else is known to be amiss."""
    values = {
        "port": config.link.port,
        "rate (Hz)": f"{report.rate:.0f}",
        "sensor loss (%)": f"{100 * report.loss:.1f}",
        "command loss (%)": f"{100 * report.command_loss:.1f}",
        "bunched (%)": f"{100 * report.superseded:.1f}",
        "held samples (%)": f"{100 * report.held:.1f}",
        "bad readings": str(report.bad_readings),
        "impossible jumps": str(report.jumps),
    }
    if report.delay is not None:
        values["longest delay (ms)"] = f"{1000 * report.delay:.0f}"
    if problem or sensors is None:
        level, message = DiagnosticStatus.ERROR, problem or "waiting for the board"
    else:
        values |= {
            "bus voltage (V)": f"{sensors.bus_voltage:.2f}",
            "estimated winding temperature (degC)": f"{sensors.winding_temperature:.1f}",
            "drive": sensors.drive.name.lower(),
            "simulated": str(sensors.simulated).lower(),
        }
        message = "; ".join(filter(None, (*_concerns(config, report, sensors), warning)))
        level = DiagnosticStatus.WARN if message else DiagnosticStatus.OK
    return DiagnosticStatus(
        level=level,
        name=STATUS_NAME,
        message=message or "ok",
        hardware_id="mainboard",
        values=[KeyValue(key=key, value=value) for key, value in values.items()],
    )


def _concerns(config: Config, report: LinkReport, sensors: LegSensors) -> list[str]:
    safety = config.safety
    found = {
        "frames are being lost": max(report.loss, report.command_loss) > _MOST_LOSS,
        "sensor readings are often bad: check the sensors' cables": report.held > _MOST_HELD,
        "the rate is not 1 kHz": not _RATES[0] < report.rate < _RATES[1],
        "commands are late": (report.delay or 0.0) > _MOST_DELAY,
        "the voltage is low": sensors.bus_voltage < safety.lowest_voltage + _VOLTAGE_MARGIN,
        "the motors are hot": sensors.winding_temperature
        > safety.highest_temperature - _HEAT_MARGIN,
    }
    return [_DRIVES.get(sensors.drive, ""), *(text for text, holds in found.items() if holds)]
