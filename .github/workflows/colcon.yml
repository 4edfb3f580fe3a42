name: colcon

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Build the image
        run: docker build -f docker/Dockerfile --target stack -t jerboa .
      # One package at a time, so that the real-time tests have the cores to themselves.
      - name: Test, launch files included
        run: >
          docker run --rm --shm-size 512m jerboa
          colcon test --executor sequential --return-code-on-test-failure
          --event-handlers console_direct+
