# docker compose -f docker/compose.yaml up --build sim    (or robot, or monitor)
name: jerboa

x-stack: &stack
  build: {context: .., dockerfile: docker/Dockerfile, target: stack}
  # Fast DDS finds its peers on the host's network, and reaches them through shared memory.
  network_mode: host
  ipc: host
  environment: [ROS_DOMAIN_ID, ROS_AUTOMATIC_DISCOVERY_RANGE, DISPLAY]
  # On SIGINT, `ros2 launch` lets each node finish: motors off, and the bag closed.
  stop_signal: SIGINT
  stop_grace_period: 20s

services:
  # Each service has a profile, so that a bare `up` starts no robot.
  sim:
    <<: *stack
    profiles: [sim]
    command: ros2 launch jerboa_bringup sim.launch.py

  robot:
    <<: *stack
    profiles: [robot]
    command: ros2 launch jerboa_bringup robot.launch.py port:=/dev/mainboard config:=/robot.yaml
    devices: ["${JERBOA_PORT:-/dev/ttyUSB0}:/dev/mainboard"]
    volumes:
      - ../bags:/jerboa/bags
      - type: bind
        source: ${JERBOA_CONFIG:-../calibration.yaml}
        target: /robot.yaml
        read_only: true
        bind: {create_host_path: false}
    cap_add: [SYS_NICE]
    ulimits: {rtprio: 99, memlock: -1}

  monitor:
    <<: *stack
    profiles: [monitor]
    build: {context: .., dockerfile: docker/Dockerfile, target: viewers}
    command: ros2 launch jerboa_bringup monitor.launch.py namespace:=${JERBOA_NAMESPACE:-/}
    volumes: ["/tmp/.X11-unix:/tmp/.X11-unix:ro"]
