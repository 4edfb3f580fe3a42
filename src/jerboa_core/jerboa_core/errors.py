"""The two ways in which work stops. Each message is one line that names the cause."""


class BadInput(ValueError):
    """A parameter, file or port that cannot be used. Commands exit with status 2."""


class RunFailed(RuntimeError):
    """The input was sound but the work failed: a fall, a fault, no gait. Exit status 1."""
