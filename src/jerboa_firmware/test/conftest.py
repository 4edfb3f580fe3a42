"""Lets the tests import the emulator, under `make test` and under colcon alike."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
