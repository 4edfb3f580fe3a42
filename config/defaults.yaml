# Made by docs/generate.py. Do not edit.
# The defaults that a lab may tune. Copy the lines that you change.
/**:
  ros__parameters:
    setpoint:
      mode: momentum  # `momentum` follows momentum and gain; `speed` follows speed, height and cmd_vel.
      momentum: -0.79  # kg m^2/s. Angular momentum in stance; negative is forward. At most 3 on a robot of the Jerboa's size.
      gain: 0.64  # Touchdown angle over angle of attack.
      speed: 1.2  # m/s. Forward speed at the apex.
      height: 0.24  # m. Hip height at the apex.
      at_zero: stand  # At a speed or a momentum of 0: `stand`, or `hop` in place with the legs apart.
    model:
      mass: 3.3  # kg. Mass of the robot.
      leg_length: 0.2  # m. Rest length of a leg.
      stiffness: 4000.0  # N/m. Spring rate of both legs together.
      damping: 20.0  # N s/m. Damping of both legs together.
      toe_loss: 0.08  # Share of the velocity lost at liftoff.
      delay: 0.002  # s. Time from a sample to the duty that answers it.
      leg_inertia: 0.0015  # kg m^2. Inertia of one leg and rotor about the hip.
      preload: 0.0  # N. Push of both springs at the rest length.
      stiffening: 0.0  # Share by which the spring rate rises over 50 mm of compression.
      extra_forward_loss: 0.0  # Added to the toe loss for the forward speed alone.
      landing_slide: 0.0  # rad s^2/m^2. Leg angle that a landing toe's slide adds, over speed squared.
      torque_share: 1.0  # Of the hips' torque, what boom, rotors and friction leave the body.
      counterweight: 0.0  # Share of gravity that a counterweight on the boom cancels. `mass` then includes the counterweight's inertia at the hip.
      kind: robot  # Which plant is simulated. `ideal` has no toe loss, delay or leg inertia, and is modelled so; `multibody`, on MuJoCo, is modelled as `robot`.
    motor:
      torque_constant: 0.0955  # N m/A. Torque per ampere.
      resistance: 0.186  # ohm. Winding resistance.
      torque_limit: 7.0  # N m. Most torque from both hips together.
      ambient_temperature: 25.0  # degC. Temperature of a cold motor.
      heat_capacity: 150.0  # J/K. Heat capacity of the motor.
      thermal_resistance: 1.0  # K/W. Thermal resistance from winding to air.
      peak_torque: 3.5  # N m. One motor's torque where its iron saturates. Unless set, it follows the torque constant.
    estimator:
      velocity_method: fit  # Liftoff velocity: `fit` to the stance, or the paper's `coarse` derivative.
      touchdown_compression: 0.001  # m. Least compression that marks a touchdown; noise raises it.
      ringing_compression: 0.015  # m. Added to that at liftoff, while the spring rings.
      ringing_time: 0.035  # s. Decay time of that addition.
      shortest_stance: 0.02  # s. No liftoff is seen sooner.
      smoothing: 0.0015  # s. Time constant of the leg's rates.
      length_window: 0.03  # s. How much of the length is fitted, where a whole stance cannot be.
      angle_window: 0.012  # s. Likewise for the angle, with the legs together.
      use_boom: true  # Weigh the boom's encoders against the legs.
    controller:
      angle_of_attack: exact  # The `exact` root, or the paper's `approximate` one.
      momentum_p: 120.0  # 1/s. Proportional gain of the paper's PID.
      momentum_i: 200.0  # 1/s^2. Integral gain.
      momentum_d: 0.0  # Derivative gain.
      gravity_feedforward: 1.0  # Scale of the gravity term.
      friction: 0.65  # Friction cone that the torque keeps to as the leg extends.
      swing_angle_gain: 2.0  # 1/rad. Duty per radian of error in flight.
      swing_rate_gain: 0.02  # s/rad. Duty per rad/s of error in flight.
      swing_clearance: 0.005  # m. Least toe clearance under the hip at the apex of a gait.
      momentum_step: 0.25  # kg m^2/s. Largest change of the momentum from hop to hop.
    tracking:
      cmd_vel_timeout: 1.0  # s. Silence on cmd_vel after which the robot stops.
      correction_rate: 0.3  # Share of a hop's error that is corrected; 0 is feed-forward.
      speed_correction: 0.25  # Largest correction of the momentum, as a share of it.
      height_correction: 0.06  # m. Largest correction of the height.
    safety:
      stale_time: 0.05  # s. Longest gap between samples.
      angle_limit: 1.05  # rad. Largest leg angle.
      split_limit: 0.4  # rad. Largest angle between the legs, beyond what is commanded.
      longest_stance: 0.25  # s. Longest stance of a hop.
      lowest_voltage: 13.2  # V. Lowest bus voltage, with no load.
      voltage_sag: 3.0  # V. How far below that a healthy battery may sag at full duty.
      highest_temperature: 110.0  # degC. Highest winding temperature.
      deadman_button: -1  # The button on `joy` that must be held to arm and to hop; -1 for none.
      deadman_timeout: 0.25  # s. Longest silence of `joy`.
      start_by: any  # What starts a standing robot: `any` fresh request for motion, or only the `start` `service`.
      longest_stop: 15.0  # s. Longest time from a stop to the stand that ends it.
      angle_gain_limit: 10.0  # 1/rad. Largest angle gain that a command may have.
      rate_gain_limit: 0.2  # s/rad. Largest rate gain that a command may have.
