"""The counts of held values, from a frame's flags to the diagnostics."""

import pytest

from jerboa_core.config import Config
from jerboa_link.health import LinkHealth
from jerboa_link.mainboard import Mainboard
from jerboa_link.protocol import (
    BAD_READING_FLAG,
    INCREMENTAL_BOOM_FLAG,
    JUMP_FLAG,
    SIMULATED_FLAG,
    ZEROED_FLAG,
    SensorFrame,
)

FRAME = SensorFrame(*[0] * 15)._replace(flags=SIMULATED_FLAG | ZEROED_FLAG, bus_voltage=16800)


def one_second(health, second, flags):
    """Count 1000 frames, of which the first have these flags, and report."""
    for index, each in enumerate(flags + [0] * (1000 - len(flags))):
        health.count(FRAME._replace(sequence=1000 * second + index, flags=each), False)
    return health.report(second + 1.0)


def test_a_board_that_never_sets_the_flags_has_no_counts():
    others = SIMULATED_FLAG | ZEROED_FLAG | INCREMENTAL_BOOM_FLAG | 0xE0
    report = one_second(LinkHealth(0.0), 0, [others] * 1000)
    assert (report.held, report.bad_readings, report.jumps) == (0, 0, 0)


def test_the_counts_add_up_and_the_share_is_that_of_the_last_interval():
    health = LinkHealth(0.0)
    report = one_second(health, 0, [BAD_READING_FLAG, JUMP_FLAG, BAD_READING_FLAG | JUMP_FLAG])
    assert (report.held, report.bad_readings, report.jumps) == (0.003, 2, 2)
    health.forget()
    report = one_second(health, 1, [JUMP_FLAG])
    assert (report.held, report.bad_readings, report.jumps) == (0.001, 2, 3)


@pytest.mark.parametrize(("bad", "jumps", "warns"), [(3, 1, False), (9, 0, True), (0, 9, True)])
def test_the_diagnostics_show_both_counts_and_warn_while_they_are_frequent(bad, jumps, warns):
    diagnostics = pytest.importorskip("jerboa_nodes.runtime.link_diagnostics")
    config, health = Config(), LinkHealth(0.0)
    sensors = Mainboard(config).sense(FRAME, 0)
    noisy = [BAD_READING_FLAG] * bad + [JUMP_FLAG] * jumps
    for second, (flags, warning) in enumerate([(noisy, warns), ([], False)]):
        status = diagnostics.link_status(config, one_second(health, second, flags), sensors, "", "")
        values = {each.key: each.value for each in status.values}
        assert (values["bad readings"], values["impossible jumps"]) == (str(bad), str(jumps))
        assert (status.level == status.WARN) == ("cables" in status.message) == warning
