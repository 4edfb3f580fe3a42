#!/usr/bin/env bash
set -e
source /jerboa/install/setup.bash --
exec "$@"
