# Calibrated on a simulated board, 2026-12-21 06:18.
/**:
  ros__parameters:
    calibration:
      left_zero: 1.19995
      left_reversed: false
      left_length_offset: 0.0
      right_zero: 1.0e-05
      right_reversed: false
      right_length_offset: -0.0
      done: true
      simulated: true
    boom:
      yaw_zero: 0
      yaw_reversed: false
      pitch_zero: 0
      pitch_reversed: false
      radius: 2.5
      pivot_height: 0.2
      counts_per_turn: 16384
      incremental: false
    model:
      leg_length: 0.2
