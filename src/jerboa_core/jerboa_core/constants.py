"""Numbers that are not parameters."""

GRAVITY = 9.81  # m/s^2
PERIOD_NS = 1_000_000  # the mainboard samples at 1 kHz
PERIOD = PERIOD_NS * 1e-9  # s
FORMAT_VERSION = 1  # of the topics' layout and meaning, as bags store them
