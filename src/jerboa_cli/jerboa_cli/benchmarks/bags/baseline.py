"""The baseline: read and decode every message of a bag with `rosbags`, and keep none."""

import sys
from pathlib import Path

from rosbags.highlevel import AnyReader

if __name__ == "__main__":
    with AnyReader([Path(sys.argv[1])]) as reader:
        for connection, _, data in reader.messages():
            reader.deserialize(data, connection.msgtype)
