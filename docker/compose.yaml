# docker compose -f docker/compose.yaml up --build sim    (or robot, or monitor)
name: jerboa

x-stack: &stack
  build: {context: .., dockerfile: docker/Dockerfile, target: stack}
  # Fast DDS finds its peers on the host's network. The viewers also use shared memory.
  network_mode: host
  ipc: host
  environment: [DISPLAY, JERBOA_DISCOVERY_RANGE, ROS_DOMAIN_ID, ROS_STATIC_PEERS]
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
    command: >
      chrt --fifo 50 ros2 launch jerboa_bringup robot.launch.py
      port:=/dev/mainboard config:=/robot.yaml record:=true
    devices: ["${JERBOA_PORT:-/dev/ttyUSB0}:/dev/mainboard"]
    volumes:
      - ../bags:/jerboa/bags
      - heat:/root/.ros/jerboa  # the windings' temperature, which must outlive a container
      - type: bind
        source: ${JERBOA_CONFIG:-../calibration.yaml}
        target: /robot.yaml
        read_only: true
        bind: {create_host_path: false}
    cap_add: [SYS_NICE]
    ulimits: {rtprio: 50}

  monitor:
    <<: *stack
    profiles: [monitor]
    build: {context: .., dockerfile: docker/Dockerfile, target: viewers}
    command: ros2 launch jerboa_bringup monitor.launch.py source:=${JERBOA_SOURCE:-robot}
    volumes: ["/tmp/.X11-unix:/tmp/.X11-unix:ro"]

volumes:
  heat:
