"""Parameters of the safety layer."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Safety:
    """The limits at which a fault latches, the bounds on a command, and who may start."""

    stale_time: float = parameter(0.05, "s", "Longest gap between samples.", (0.005, 1))
    angle_limit: float = parameter(1.05, "rad", "Largest leg angle.", (0.2, 1.5), assumed=True)
    split_limit: float = parameter(
        0.4, "rad", "Largest angle between the legs, beyond what is commanded.", (0.05, 3)
    )
    longest_stance: float = parameter(0.25, "s", "Longest stance of a hop.", (0.1, 2), scaled=True)
    lowest_voltage: float = parameter(13.2, "V", "Lowest bus voltage, with no load.", (1, 60))
    voltage_sag: float = parameter(
        3.0, "V", "How far below that a healthy battery may sag at full duty.", (0, 15)
    )
    highest_temperature: float = parameter(
        110.0, "degC", "Highest winding temperature.", (30, 200), assumed=True
    )
    deadman_button: int = parameter(
        -1, "", "The button on `joy` that must be held to arm and to hop; -1 for none.", (-1, 255)
    )
    deadman_timeout: float = parameter(0.25, "s", "Longest silence of `joy`.", (0.02, 60))
    start_by: str = parameter(
        "any",
        "",
        "What starts a standing robot: `any` fresh request for motion, or only the `start` "
        "`service`.",
        choices=("any", "service"),
    )
    longest_stop: float = parameter(
        15.0, "s", "Longest time from a stop to the stand that ends it.", (1, 600), scaled=True
    )
    angle_gain_limit: float = parameter(
        10.0, "1/rad", "Largest angle gain that a command may have.", (0, 16)
    )
    rate_gain_limit: float = parameter(
        0.2, "s/rad", "Largest rate gain that a command may have.", (0, 0.65)
    )
