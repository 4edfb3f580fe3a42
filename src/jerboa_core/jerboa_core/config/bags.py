"""Parameters of the nodes that record and play bags."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Bag:
    """The recorder and the player."""

    folder: str = parameter(
        "", "", "The bag to play, or the new one to record. Empty records to a folder in `bags/`."
    )
    namespace: str = parameter("", "", "Which robot to play, if the bag holds several.")
    rate: float = parameter(1.0, "", "Speed of playing; 1 is real time.", (0.001, 10))
    loop: bool = parameter(False, "", "Play again from the start at the end.")
    start_paused: bool = parameter(False, "", "Wait for the `resume` service before playing.")
