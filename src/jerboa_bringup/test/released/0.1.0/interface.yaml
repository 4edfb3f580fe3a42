# What 0.1.0 offered. Never edit it.
modules: [jerboa_analysis, jerboa_analysis.animation, jerboa_analysis.atlas, jerboa_analysis.atlas.data,
  jerboa_analysis.atlas.paper_figures, jerboa_analysis.atlas.reach_figure, jerboa_analysis.atlas.tables,
  jerboa_analysis.bag, jerboa_analysis.bag.columns, jerboa_analysis.bag.files, jerboa_analysis.bag.mcap_file,
  jerboa_analysis.bag.playlist, jerboa_analysis.bag.recording, jerboa_analysis.bag.signals, jerboa_analysis.bag.sqlite_file,
  jerboa_analysis.bag.storage, jerboa_analysis.bag.timeline, jerboa_analysis.hops, jerboa_analysis.hops.effort,
  jerboa_analysis.hops.flights, jerboa_analysis.hops.from_bag, jerboa_analysis.hops.from_log, jerboa_analysis.hops.hop,
  jerboa_analysis.hops.stances, jerboa_analysis.hops.thresholds, jerboa_analysis.identify, jerboa_analysis.identify.delay,
  jerboa_analysis.identify.fit, jerboa_analysis.identify.measurement, jerboa_analysis.identify.spring,
  jerboa_analysis.identify.toe_loss, jerboa_analysis.logs, jerboa_analysis.logs.delimited, jerboa_analysis.logs.log,
  jerboa_analysis.logs.openlog, jerboa_analysis.replay, jerboa_analysis.replay.comparison, jerboa_analysis.replay.evidence,
  jerboa_analysis.replay.rerun, jerboa_analysis.report, jerboa_analysis.report.page, jerboa_analysis.report.plots,
  jerboa_analysis.report.run, jerboa_analysis.report.setpoints, jerboa_analysis.report.timing, jerboa_analysis.report.traces,
  jerboa_analysis.report.verdict, jerboa_analysis.sim_figure, jerboa_analysis.table, jerboa_cli, jerboa_cli.__main__,
  jerboa_cli.bag_io, jerboa_cli.bag_player, jerboa_cli.benchmarks, jerboa_cli.benchmarks.bags, jerboa_cli.benchmarks.bags.baseline,
  jerboa_cli.benchmarks.bags.long_bag, jerboa_cli.benchmarks.bags.timing, jerboa_cli.benchmarks.core,
  jerboa_cli.benchmarks.gaits, jerboa_cli.benchmarks.gaits.baselines, jerboa_cli.benchmarks.gaits.timing,
  jerboa_cli.benchmarks.loop, jerboa_cli.benchmarks.loop.contender, jerboa_cli.benchmarks.loop.stopwatch,
  jerboa_cli.benchmarks.loop.summary, jerboa_cli.benchmarks.loop.trial, jerboa_cli.commands, jerboa_cli.commands.atlas,
  jerboa_cli.commands.bench, jerboa_cli.commands.board, jerboa_cli.commands.calibrate, jerboa_cli.commands.gait,
  jerboa_cli.commands.hops, jerboa_cli.commands.identify, jerboa_cli.commands.monitor, jerboa_cli.commands.replay,
  jerboa_cli.commands.report, jerboa_cli.commands.robot, jerboa_cli.commands.sim, jerboa_cli.lazy_group,
  jerboa_cli.main, jerboa_cli.monitor_screen, jerboa_cli.options, jerboa_cli.outputs, jerboa_cli.robot_run,
  jerboa_cli.robot_run.children, jerboa_cli.robot_run.operator, jerboa_core, jerboa_core.angle_of_attack,
  jerboa_core.config, jerboa_core.config.bags, jerboa_core.config.control, jerboa_core.config.declaration,
  jerboa_core.config.link, jerboa_core.config.robot, jerboa_core.config.session, jerboa_core.config.text,
  jerboa_core.config.tracking, jerboa_core.constants, jerboa_core.contact, jerboa_core.controller,
  jerboa_core.errors, jerboa_core.estimator, jerboa_core.falls, jerboa_core.flight, jerboa_core.gaits,
  jerboa_core.gaits.accuracy, jerboa_core.gaits.closed_form, jerboa_core.gaits.closed_form_fixed_point,
  jerboa_core.gaits.closed_loop, jerboa_core.gaits.fixed_points, jerboa_core.gaits.flight, jerboa_core.gaits.gait,
  jerboa_core.gaits.integration, jerboa_core.gaits.loads, jerboa_core.gaits.numerical, jerboa_core.gaits.reach,
  jerboa_core.gaits.roots, jerboa_core.gaits.search, jerboa_core.gaits.states, jerboa_core.gaits.survey,
  jerboa_core.gaits.torque_limited, jerboa_core.hop_plan, jerboa_core.kinematics, jerboa_core.liftoff_velocity,
  jerboa_core.motor, jerboa_core.odometry, jerboa_core.planner, jerboa_core.plants, jerboa_core.plants.ideal,
  jerboa_core.plants.leg, jerboa_core.plants.plant, jerboa_core.plants.robot, jerboa_core.rate_tracker,
  jerboa_core.safety, jerboa_core.signals, jerboa_core.simulation, jerboa_core.speed_request, jerboa_core.speed_tracker,
  jerboa_core.stance, jerboa_core.torque_law, jerboa_nodes, jerboa_nodes.aoa_controller, jerboa_nodes.bag_player,
  jerboa_nodes.bag_recorder, jerboa_nodes.bag_writer, jerboa_nodes.board, jerboa_nodes.board.electronics,
  jerboa_nodes.board.faults, jerboa_nodes.board.line, jerboa_nodes.board.simulator, jerboa_nodes.board.terminal,
  jerboa_nodes.board.watchdog, jerboa_nodes.boom_odometry, jerboa_nodes.cdr, jerboa_nodes.composed_robot,
  jerboa_nodes.composed_sim, jerboa_nodes.config_files, jerboa_nodes.discovery, jerboa_nodes.display,
  jerboa_nodes.display.frames, jerboa_nodes.display.layout, jerboa_nodes.display.markers, jerboa_nodes.display.urdf,
  jerboa_nodes.launching, jerboa_nodes.link, jerboa_nodes.link.calibration, jerboa_nodes.link.clock,
  jerboa_nodes.link.connection, jerboa_nodes.link.framing, jerboa_nodes.link.health, jerboa_nodes.link.hip_monitor,
  jerboa_nodes.link.mainboard, jerboa_nodes.link.mounting, jerboa_nodes.link.port, jerboa_nodes.link.protocol,
  jerboa_nodes.link_diagnostics, jerboa_nodes.mcap_output, jerboa_nodes.message_definitions, jerboa_nodes.messages,
  jerboa_nodes.monitor, jerboa_nodes.motor_bridge, jerboa_nodes.node, jerboa_nodes.piped_recorder,
  jerboa_nodes.process, jerboa_nodes.recorder_process, jerboa_nodes.recording, jerboa_nodes.robot_display,
  jerboa_nodes.slip_sim, jerboa_nodes.state_estimator, jerboa_nodes.topics, jerboa_nodes.wiring]
names:
  jerboa_core.config: [Config]
  jerboa_core.simulation: [MeanHop, Simulation]
  jerboa_core.estimator: [Estimator]
  jerboa_core.controller: [Controller]
  jerboa_core.errors: [BadInput, RunFailed]
  jerboa_core.gaits.search: [find_gait, find_inputs, Gait]
  jerboa_core.gaits.survey: [Survey, Limit]
  jerboa_core.gaits.flight: [descent, ascent, flight_to_stance, stance_to_flight]
  jerboa_core.gaits.closed_form: [StanceFlow, AnalyticalMap]
  jerboa_core.gaits.numerical: [ConstantMomentumMap]
  jerboa_core.gaits.torque_limited: [TorqueLimitedMap, ReducedRobotMap]
  jerboa_core.gaits.fixed_points: [steady_apex, steady_inputs, spectral_radius]
commands:
  atlas: [--output, -o, --grid, --config, --set, --json]
  bench bags: [--minutes, --config, --set, --json]
  bench core: [--config, --set, --json, --hops]
  bench gaits: [--hops, --config, --set, --json]
  bench loop: [--seconds, --only, --record, --lock-step, --config, --set, --json]
  board: [--link, --fault, --console, --lock-step, --config, --set, --json]
  calibrate: [--port, --out, --no-boom, --config, --set, --json]
  gait: [--model, --config, --set, --json, --momentum, --gain, --speed, --height]
  hops: [--time, --length, --angle, --time-unit, --metres, --csv, --namespace, --config, --set, --json]
  identify: [--mass, --output, -o, --namespace, --config, --set, --json]
  monitor: [--config, --set, --json, --namespace]
  replay: [--output, -o, --namespace, --config, --set, --json]
  report: [--output, -o, --namespace, --config, --set, --json]
  robot: [--port, --arm, --dry-run, --hops, --arrangement, --record, --namespace, --config, --set,
    --json, --momentum, --gain, --speed, --height]
  sim: [--config, --set, --json, --momentum, --gain, --speed, --height, --hops, --plant, --seed, --real-time,
    --namespace, --plot, --animate, --record]
executables:
  jerboa_nodes: [aoa_controller, bag_recorder, boom_odometry, composed_robot, motor_bridge, robot_display,
    slip_sim, state_estimator]
  jerboa_cli: [bag_player]
launch_files:
  monitor.launch.py: [source, namespace, rviz, plotjuggler, display]
  replay.launch.py: [bag, bag_namespace, rate, loop, paused, namespace, config, set]
  robot.launch.py: [port, arrangement, dry_run, record, namespace, config, set, momentum, gain, speed,
    height]
  sim.launch.py: [plant, seed, arm, lock_step, record, namespace, config, set, momentum, gain, speed,
    height]
parameters: [setpoint.mode, setpoint.momentum, setpoint.gain, setpoint.speed, setpoint.height, model.mass,
  model.leg_length, model.stiffness, model.damping, model.toe_loss, model.delay, model.leg_inertia,
  model.kind, motor.torque_constant, motor.resistance, motor.torque_limit, motor.ambient_temperature,
  motor.heat_capacity, motor.thermal_resistance, boom.radius, boom.pivot_height, boom.counts_per_turn,
  boom.yaw_zero, boom.pitch_zero, boom.yaw_reversed, boom.pitch_reversed, boom.smoothing, estimator.velocity_method,
  estimator.touchdown_compression, estimator.ringing_compression, estimator.ringing_time, estimator.shortest_stance,
  estimator.smoothing, estimator.length_window, estimator.angle_window, controller.angle_of_attack,
  controller.momentum_p, controller.momentum_i, controller.momentum_d, controller.gravity_feedforward,
  controller.friction, controller.swing_angle_gain, controller.swing_rate_gain, controller.swing_clearance,
  controller.momentum_step, tracking.cmd_vel_timeout, tracking.correction_rate, tracking.speed_correction,
  tracking.height_correction, safety.stale_time, safety.angle_limit, safety.split_limit, safety.longest_stance,
  safety.lowest_voltage, safety.highest_temperature, link.port, link.baud, link.connect_timeout, link.stuck_duty,
  link.stuck_time, link.dry_run, calibration.done, calibration.simulated, calibration.left_zero, calibration.right_zero,
  calibration.left_reversed, calibration.right_reversed, calibration.left_length_offset, calibration.right_length_offset,
  run.hardware, run.arm_on_start, sim.lock_step, sim.wait_for_recorder, plant.mass, plant.leg_length,
  plant.stiffness, plant.damping, plant.toe_loss, plant.delay, plant.leg_inertia, plant.seed, plant.drop_height,
  plant.toe_mass, plant.leg_mismatch, plant.friction, plant.angle_limit, plant.bus_voltage, plant.thermal_resistance,
  plant.hip_counts, plant.angle_noise, plant.length_step, plant.length_noise, bag.folder, bag.namespace,
  bag.rate, bag.loop, bag.start_paused]
topics: {leg_sensors: jerboa_msgs/LegSensors, boom_counts: jerboa_msgs/BoomCounts, hop_state: jerboa_msgs/HopState,
  motor_command: jerboa_msgs/MotorCommand, controller_status: jerboa_msgs/ControllerStatus, controller_requests: jerboa_msgs/ControllerRequest,
  replayed_requests: jerboa_msgs/ControllerRequest, node_parameters: jerboa_msgs/NodeParameters, cmd_vel: geometry_msgs/Twist,
  boom_state: jerboa_msgs/BoomState, odom: nav_msgs/Odometry, tf: tf2_msgs/TFMessage, diagnostics: diagnostic_msgs/DiagnosticArray,
  ground_truth: jerboa_msgs/GroundTruth, true_hops: jerboa_msgs/TrueHop, /clock: rosgraph_msgs/Clock,
  robot_description: std_msgs/String, joint_states: sensor_msgs/JointState, markers: visualization_msgs/MarkerArray}
messages:
  BoomCounts: {header: std_msgs/Header, source: uint32, yaw: int32, pitch: int32}
  BoomState: {header: std_msgs/Header, yaw: double, pitch: double, distance: double, height: double,
    speed: double, vertical_speed: double}
  ControllerRequest: {header: std_msgs/Header, source: uint32, sample: uint64, kind: uint8, value: string,
    accepted: boolean, message: string}
  ControllerStatus: {header: std_msgs/Header, mode: uint8, fault: string, notice: string, hop: uint32,
    target_momentum: double, gain: double, touchdown_angle: double, target_speed: double, target_height: double}
  GroundTruth: {header: std_msgs/Header, distance: double, height: double, speed: double, vertical_speed: double,
    contact: boolean, leg_angle: double, leg_length: double, leg_length_rate: double, momentum: double,
    torque: double, forward_force: double, vertical_force: double, fall: string}
  HipCommand: {angle: double, angle_gain: double, rate_gain: double, duty: double}
  HopState: {header: std_msgs/Header, source: uint32, sample: uint64, superseded: boolean, drive: uint8,
    bus_voltage: double, winding_temperature: double, phase: uint8, hop: uint32, left_contact: boolean,
    right_contact: boolean, leg_angle: double, leg_angle_rate: double, leg_split: double, leg_length: double,
    leg_length_rate: double, momentum: double, height: double, speed: double, vertical_speed: double,
    since_touchdown: double, since_liftoff: double, touchdown_angle: double, liftoff_angle: double,
    liftoff_vertical_speed: double, apex_speed: double, apex_height: double}
  LegReading: {angle: double, length: double, duty: double}
  LegSensors: {header: std_msgs/Header, source: uint32, sample: uint64, left: jerboa_msgs/LegReading,
    right: jerboa_msgs/LegReading, bus_voltage: double, winding_temperature: double, drive: uint8,
    simulated: boolean, superseded: boolean}
  MotorCommand: {header: std_msgs/Header, source: uint32, sample: uint64, enable: boolean, left: jerboa_msgs/HipCommand,
    right: jerboa_msgs/HipCommand, torque: double}
  NodeParameters: {node: string, software_version: string, format_version: uint32, values: string}
  TrueHop: {header: std_msgs/Header, hop: uint32, touchdown_time: double, liftoff_time: double, touchdown_angle: double,
    liftoff_angle: double, liftoff_vertical_speed: double, speed: double, height: double, peak_torque: double,
    friction: double}
