# What 0.2.0 offered. Never edit it.
modules: [jerboa_analysis, jerboa_analysis.animation, jerboa_analysis.atlas, jerboa_analysis.atlas.data,
  jerboa_analysis.atlas.paper_figures, jerboa_analysis.atlas.reach_figure, jerboa_analysis.atlas.tables,
  jerboa_analysis.bag, jerboa_analysis.bag.columns, jerboa_analysis.bag.definitions, jerboa_analysis.bag.files,
  jerboa_analysis.bag.mcap_file, jerboa_analysis.bag.playlist, jerboa_analysis.bag.reader, jerboa_analysis.bag.recording,
  jerboa_analysis.bag.robots, jerboa_analysis.bag.signals, jerboa_analysis.bag.sqlite_file, jerboa_analysis.bag.storage,
  jerboa_analysis.bag.timeline, jerboa_analysis.hops, jerboa_analysis.hops.checks, jerboa_analysis.hops.contacts,
  jerboa_analysis.hops.coverage, jerboa_analysis.hops.effort, jerboa_analysis.hops.figure, jerboa_analysis.hops.flights,
  jerboa_analysis.hops.forces, jerboa_analysis.hops.from_bag, jerboa_analysis.hops.from_log, jerboa_analysis.hops.hop,
  jerboa_analysis.hops.pulses, jerboa_analysis.hops.stances, jerboa_analysis.hops.thresholds, jerboa_analysis.identify,
  jerboa_analysis.identify.check, jerboa_analysis.identify.delay, jerboa_analysis.identify.fit, jerboa_analysis.identify.measurement,
  jerboa_analysis.identify.prediction, jerboa_analysis.identify.spring, jerboa_analysis.identify.supply,
  jerboa_analysis.identify.swing, jerboa_analysis.identify.toe_loss, jerboa_analysis.identify.whole_hops,
  jerboa_analysis.logs, jerboa_analysis.logs.cells, jerboa_analysis.logs.clock, jerboa_analysis.logs.delimited,
  jerboa_analysis.logs.flags, jerboa_analysis.logs.joints, jerboa_analysis.logs.layout, jerboa_analysis.logs.log,
  jerboa_analysis.logs.names, jerboa_analysis.logs.openlog, jerboa_analysis.logs.records, jerboa_analysis.memory,
  jerboa_analysis.replay, jerboa_analysis.replay.comparison, jerboa_analysis.replay.evidence, jerboa_analysis.replay.rerun,
  jerboa_analysis.report, jerboa_analysis.report.page, jerboa_analysis.report.plots, jerboa_analysis.report.run,
  jerboa_analysis.report.setpoints, jerboa_analysis.report.timing, jerboa_analysis.report.traces, jerboa_analysis.report.verdict,
  jerboa_analysis.sim_figure, jerboa_analysis.table, jerboa_analysis.trials_figure, jerboa_cli, jerboa_cli.__main__,
  jerboa_cli.bag_io, jerboa_cli.bag_player, jerboa_cli.benchmarks, jerboa_cli.benchmarks.bags, jerboa_cli.benchmarks.bags.baseline,
  jerboa_cli.benchmarks.bags.long_bag, jerboa_cli.benchmarks.bags.timing, jerboa_cli.benchmarks.core,
  jerboa_cli.benchmarks.gaits, jerboa_cli.benchmarks.gaits.baselines, jerboa_cli.benchmarks.gaits.timing,
  jerboa_cli.benchmarks.loop, jerboa_cli.benchmarks.loop.contender, jerboa_cli.benchmarks.loop.relay,
  jerboa_cli.benchmarks.loop.stopwatch, jerboa_cli.benchmarks.loop.summary, jerboa_cli.benchmarks.loop.trial,
  jerboa_cli.commands, jerboa_cli.commands.atlas, jerboa_cli.commands.bench, jerboa_cli.commands.board,
  jerboa_cli.commands.calibrate, jerboa_cli.commands.gait, jerboa_cli.commands.hops, jerboa_cli.commands.identify,
  jerboa_cli.commands.import, jerboa_cli.commands.monitor, jerboa_cli.commands.probe, jerboa_cli.commands.replay,
  jerboa_cli.commands.report, jerboa_cli.commands.robot, jerboa_cli.commands.sim, jerboa_cli.commands.trials,
  jerboa_cli.lazy_group, jerboa_cli.log_options, jerboa_cli.main, jerboa_cli.monitor_screen, jerboa_cli.options,
  jerboa_cli.outputs, jerboa_cli.robot_run, jerboa_cli.robot_run.children, jerboa_cli.robot_run.operator,
  jerboa_core, jerboa_core.config, jerboa_core.config.bags, jerboa_core.config.control, jerboa_core.config.declaration,
  jerboa_core.config.link, jerboa_core.config.robot, jerboa_core.config.safety, jerboa_core.config.sections,
  jerboa_core.config.session, jerboa_core.config.text, jerboa_core.config.tracking, jerboa_core.constants,
  jerboa_core.controller, jerboa_core.controller.controller, jerboa_core.controller.flight, jerboa_core.controller.hop_plan,
  jerboa_core.controller.hopping, jerboa_core.controller.law, jerboa_core.controller.manoeuvres, jerboa_core.controller.own_class,
  jerboa_core.controller.own_law, jerboa_core.controller.permit, jerboa_core.controller.pilot, jerboa_core.controller.planner,
  jerboa_core.controller.scissors, jerboa_core.controller.single_leg, jerboa_core.controller.speed_request,
  jerboa_core.controller.speed_tracker, jerboa_core.controller.stance, jerboa_core.controller.standing,
  jerboa_core.controller.strides, jerboa_core.errors, jerboa_core.estimator, jerboa_core.estimator.boom_flight,
  jerboa_core.estimator.boom_zeros, jerboa_core.estimator.contact, jerboa_core.estimator.estimator, jerboa_core.estimator.flight,
  jerboa_core.estimator.gauge, jerboa_core.estimator.leg, jerboa_core.estimator.liftoff_velocity, jerboa_core.estimator.odometry,
  jerboa_core.estimator.rate_tracker, jerboa_core.estimator.stance_fit, jerboa_core.estimator.straddle,
  jerboa_core.estimator.travel, jerboa_core.gaits, jerboa_core.gaits.accuracy, jerboa_core.gaits.closed_loop,
  jerboa_core.gaits.search, jerboa_core.maps, jerboa_core.maps.closed_form, jerboa_core.maps.closed_form_fixed_point,
  jerboa_core.maps.fixed_points, jerboa_core.maps.flight, jerboa_core.maps.gait, jerboa_core.maps.integration,
  jerboa_core.maps.loads, jerboa_core.maps.numerical, jerboa_core.maps.reach, jerboa_core.maps.roots,
  jerboa_core.maps.states, jerboa_core.maps.survey, jerboa_core.maps.torque_limited, jerboa_core.moved,
  jerboa_core.physics, jerboa_core.physics.angle_of_attack, jerboa_core.physics.forces, jerboa_core.physics.kinematics,
  jerboa_core.physics.motor, jerboa_core.plants, jerboa_core.plants.hips, jerboa_core.plants.ideal, jerboa_core.plants.leg,
  jerboa_core.plants.mjcf, jerboa_core.plants.multibody, jerboa_core.plants.plant, jerboa_core.plants.robot,
  jerboa_core.plants.simulated_robot, jerboa_core.quick_init, jerboa_core.requests, jerboa_core.safety,
  jerboa_core.safety.falls, jerboa_core.safety.guard, jerboa_core.safety.latch, jerboa_core.safety.supply,
  jerboa_core.signals, jerboa_core.simulation, jerboa_core.trials, jerboa_link, jerboa_link.board, jerboa_link.board.electronics,
  jerboa_link.board.faults, jerboa_link.board.line, jerboa_link.board.simulator, jerboa_link.board.terminal,
  jerboa_link.board.watchdog, jerboa_link.calibration, jerboa_link.clock, jerboa_link.connection, jerboa_link.framing,
  jerboa_link.health, jerboa_link.heat, jerboa_link.hip_monitor, jerboa_link.mainboard, jerboa_link.mounting,
  jerboa_link.port, jerboa_link.probe, jerboa_link.protocol, jerboa_nodes, jerboa_nodes.aoa_controller,
  jerboa_nodes.bag_player, jerboa_nodes.bag_recorder, jerboa_nodes.boom_odometry, jerboa_nodes.child_recorder,
  jerboa_nodes.composed_robot, jerboa_nodes.composed_sim, jerboa_nodes.display, jerboa_nodes.display.frames,
  jerboa_nodes.display.layout, jerboa_nodes.display.markers, jerboa_nodes.display.urdf, jerboa_nodes.monitor,
  jerboa_nodes.motor_bridge, jerboa_nodes.recording, jerboa_nodes.recording.bag_writer, jerboa_nodes.recording.graph_bag,
  jerboa_nodes.recording.mcap_output, jerboa_nodes.recording.message_definitions, jerboa_nodes.recording.piped_recorder,
  jerboa_nodes.recording.recorder_process, jerboa_nodes.robot_display, jerboa_nodes.robot_publisher, jerboa_nodes.runtime,
  jerboa_nodes.runtime.cdr, jerboa_nodes.runtime.config_files, jerboa_nodes.runtime.discovery, jerboa_nodes.runtime.guard_post,
  jerboa_nodes.runtime.inputs, jerboa_nodes.runtime.launching, jerboa_nodes.runtime.link_diagnostics,
  jerboa_nodes.runtime.messages, jerboa_nodes.runtime.node, jerboa_nodes.runtime.output, jerboa_nodes.runtime.piped_wiring,
  jerboa_nodes.runtime.process, jerboa_nodes.runtime.topics, jerboa_nodes.runtime.wiring, jerboa_nodes.slip_sim,
  jerboa_nodes.state_estimator]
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
  jerboa_core.signals: [HipCommand, MotorCommand]
  jerboa_core.physics.motor: [duty_for_torque]
  jerboa_nodes.runtime.messages: [from_message, to_message]
commands:
  atlas: [--output, -o, --grid, --config, --set, --json]
  bench bags: [--minutes, --config, --set, --json]
  bench core: [--config, --set, --json, --hops]
  bench gaits: [--hops, --config, --set, --json]
  bench loop: [--seconds, --only, --record, --viewers, --lock-step, --config, --set, --json]
  board: [--link, --fault, --console, --plant, --lock-step, --config, --set, --json, --start]
  calibrate: [--port, --out, --no-boom, --config, --set, --json]
  gait: [--model, --config, --set, --json, --momentum, --gain, --speed, --height]
  hops: [--force, --contact, --stance, --time, --length, --angle, --rate, --time-unit, --length-unit,
    --angle-unit, --topic, --metres, --plot, --csv, --namespace, --config, --set, --json]
  identify: [--mass, --output, -o, --plot, --namespace, --config, --set, --json]
  import: [--time, --length, --angle, --rate, --time-unit, --length-unit, --angle-unit, --topic, --metres,
    --output, -o, --config, --set, --json]
  monitor: [--config, --set, --json, --namespace]
  probe: [--port, --push, --duty, --seconds, --config, --set, --json]
  replay: [--output, -o, --namespace, --config, --set, --json]
  report: [--output, -o, --namespace, --config, --set, --json]
  robot: [--port, --arm, --dry-run, --hops, --arrangement, --record, --namespace, --config, --set, --json,
    --momentum, --gain, --speed, --height, --start]
  sim: [--config, --set, --json, --momentum, --gain, --speed, --height, --start, --hops, --reverse, --plant,
    --seed, --real-time, --namespace, --plot, --animate, --record]
  trials: [--config, --set, --json, --momentum, --gain, --speed, --height, --start, --robots, --seed,
    --plant, --hops, --reverse, --no-boom, --plot]
executables:
  jerboa_nodes: [aoa_controller, bag_recorder, boom_odometry, composed_robot, motor_bridge, robot_display,
    slip_sim, state_estimator]
  jerboa_cli: [bag_player]
launch_files:
  monitor.launch.py: [source, namespace, rviz, plotjuggler, display]
  replay.launch.py: [bag, namespace, config, set, bag_namespace, rate, loop, paused]
  robot.launch.py: [port, namespace, config, set, momentum, gain, speed, height, start, arrangement, dry_run,
    record]
  sim.launch.py: [namespace, config, set, momentum, gain, speed, height, start, plant, seed, arm, lock_step,
    record]
parameters: [setpoint.mode, setpoint.momentum, setpoint.gain, setpoint.speed, setpoint.height, setpoint.at_zero,
  model.mass, model.leg_length, model.stiffness, model.damping, model.toe_loss, model.delay, model.leg_inertia,
  model.preload, model.stiffening, model.extra_forward_loss, model.landing_slide, model.torque_share,
  model.kind, motor.torque_constant, motor.resistance, motor.torque_limit, motor.ambient_temperature,
  motor.heat_capacity, motor.thermal_resistance, boom.radius, boom.pivot_height, boom.counts_per_turn,
  boom.yaw_zero, boom.pitch_zero, boom.yaw_reversed, boom.pitch_reversed, boom.smoothing, boom.incremental,
  estimator.velocity_method, estimator.touchdown_compression, estimator.ringing_compression, estimator.ringing_time,
  estimator.shortest_stance, estimator.smoothing, estimator.length_window, estimator.angle_window, estimator.use_boom,
  controller.angle_of_attack, controller.momentum_p, controller.momentum_i, controller.momentum_d, controller.gravity_feedforward,
  controller.friction, controller.swing_angle_gain, controller.swing_rate_gain, controller.swing_clearance,
  controller.momentum_step, tracking.cmd_vel_timeout, tracking.correction_rate, tracking.speed_correction,
  tracking.height_correction, safety.stale_time, safety.angle_limit, safety.split_limit, safety.longest_stance,
  safety.lowest_voltage, safety.voltage_sag, safety.highest_temperature, safety.deadman_button, safety.deadman_timeout,
  link.port, link.baud, link.connect_timeout, link.stuck_duty, link.stuck_time, link.dry_run, link.dtr,
  link.rts, calibration.done, calibration.simulated, calibration.left_zero, calibration.right_zero, calibration.left_reversed,
  calibration.right_reversed, calibration.left_length_offset, calibration.right_length_offset, run.hardware,
  run.arm_on_start, run.controller, run.step_timeout, run.start, sim.lock_step, sim.wait_for_recorder,
  plant.mass, plant.leg_length, plant.stiffness, plant.damping, plant.toe_loss, plant.delay, plant.leg_inertia,
  plant.preload, plant.stiffening, plant.extra_forward_loss, plant.landing_slide, plant.torque_share,
  plant.seed, plant.drop_height, plant.toe_mass, plant.leg_mismatch, plant.friction, plant.angle_limit,
  plant.bus_voltage, plant.thermal_resistance, plant.hip_counts, plant.angle_noise, plant.length_step,
  plant.length_noise, plant.left_length_drift, plant.right_length_drift, plant.left_length_scale, plant.right_length_scale,
  plant.supply_resistance, plant.boom_encoders, plant.leg, plant.boom_mass, plant.hip_friction, plant.floor_stiffness,
  plant.floor_waves, plant.floor_wavelength, plant.step, plant.stand_angle, bag.folder, bag.namespace,
  bag.rate, bag.loop, bag.start_paused]
topics: {leg_sensors: jerboa_msgs/LegSensors, boom_counts: jerboa_msgs/BoomCounts, hop_state: jerboa_msgs/HopState,
  motor_command: jerboa_msgs/MotorCommand, controller_status: jerboa_msgs/ControllerStatus, controller_report: jerboa_msgs/ControllerStatus,
  controller_requests: jerboa_msgs/ControllerRequest, replayed_requests: jerboa_msgs/ControllerRequest,
  node_parameters: jerboa_msgs/NodeParameters, cmd_vel: geometry_msgs/Twist, joy: sensor_msgs/Joy, boom_state: jerboa_msgs/BoomState,
  odom: nav_msgs/Odometry, tf: tf2_msgs/TFMessage, diagnostics: diagnostic_msgs/DiagnosticArray, ground_truth: jerboa_msgs/GroundTruth,
  true_hops: jerboa_msgs/TrueHop, /clock: rosgraph_msgs/Clock, robot_description: std_msgs/String, joint_states: sensor_msgs/JointState,
  markers: visualization_msgs/MarkerArray}
messages:
  BoomCounts: {header: std_msgs/Header, source: uint32, yaw: int32, pitch: int32}
  BoomState: {header: std_msgs/Header, yaw: double, pitch: double, distance: double, height: double, speed: double,
    vertical_speed: double}
  ControllerRequest: {header: std_msgs/Header, source: uint32, sample: uint64, kind: uint8, value: string,
    accepted: boolean, message: string}
  ControllerStatus: {header: std_msgs/Header, mode: uint8, fault: string, notice: string, hop: uint32,
    target_momentum: double, gain: double, touchdown_angle: double, target_speed: double, target_height: double}
  GroundTruth: {header: std_msgs/Header, distance: double, height: double, speed: double, vertical_speed: double,
    contact: boolean, leg_angle: double, leg_length: double, leg_length_rate: double, momentum: double,
    torque: double, forward_force: double, vertical_force: double, fall: string, left_angle: double, right_angle: double,
    left_length: double, right_length: double}
  HipCommand: {angle: double, angle_gain: double, rate_gain: double, duty: double}
  HopState: {header: std_msgs/Header, source: uint32, sample: uint64, superseded: boolean, drive: uint8,
    bus_voltage: double, winding_temperature: double, phase: uint8, hop: uint32, left_contact: boolean,
    right_contact: boolean, leg_angle: double, leg_angle_rate: double, leg_split: double, leg_length: double,
    leg_length_rate: double, momentum: double, height: double, speed: double, vertical_speed: double,
    since_touchdown: double, since_liftoff: double, touchdown_angle: double, liftoff_angle: double, liftoff_vertical_speed: double,
    apex_speed: double, apex_height: double, leg_force: double, boom: uint8, arming: uint8, leg_split_rate: double,
    length_split: double, distance: double}
  LegReading: {angle: double, length: double, duty: double}
  LegSensors: {header: std_msgs/Header, source: uint32, sample: uint64, left: jerboa_msgs/LegReading,
    right: jerboa_msgs/LegReading, bus_voltage: double, winding_temperature: double, drive: uint8, simulated: boolean,
    superseded: boolean, boom_yaw: int32, boom_pitch: int32, arming: uint8}
  MotorCommand: {header: std_msgs/Header, source: uint32, sample: uint64, enable: boolean, left: jerboa_msgs/HipCommand,
    right: jerboa_msgs/HipCommand, torque: double, stand: boolean, split: double}
  NodeParameters: {node: string, software_version: string, format_version: uint32, values: string}
  TrueHop: {header: std_msgs/Header, hop: uint32, touchdown_time: double, liftoff_time: double, touchdown_angle: double,
    liftoff_angle: double, liftoff_vertical_speed: double, speed: double, height: double, peak_torque: double,
    friction: double}
