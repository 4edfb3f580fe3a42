"""The `bag_player` executable. It is here because it joins the bag reader to a ROS node."""

import functools
import sys
from pathlib import Path

from jerboa_analysis.bag.playlist import PLAYED_TOPICS, playlist
from jerboa_cli.bag_io import load_bag
from jerboa_core.config.bags import Bag
from jerboa_core.errors import BadInput
from jerboa_nodes.bag_player import BagPlayer, Playlist
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import Wiring


def load(settings: Bag) -> Playlist:
    """Read the bag that the parameters name."""
    if not settings.folder:
        raise BadInput("name the bag with the parameter bag.folder")
    path = Path(settings.folder)
    return functools.partial(playlist, load_bag(path, PLAYED_TOPICS, settings.namespace or None))


def main() -> None:
    """Play the bag to its end, or until a signal."""
    try:
        with Process(Wiring(), namespace="replay", ros_arguments=sys.argv) as process:
            player = process.add(BagPlayer, load=load)
            process.spin(lambda: player.finished)
    except BadInput as error:
        print(f"{BagPlayer.NAME}: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
