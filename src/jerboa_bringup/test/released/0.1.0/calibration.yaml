# Calibrated on a simulated board, 2026-12-20 05:10.
/**:
  ros__parameters:
    calibration:
      left_zero: 1.2
      left_reversed: true
      left_length_offset: 0.0031
      right_zero: -0.4
      right_reversed: false
      right_length_offset: -0.002
      done: true
      simulated: true
    boom:
      yaw_zero: 900
      yaw_reversed: false
      pitch_zero: 4100
      pitch_reversed: true
      radius: 2.5
      pivot_height: 0.2
      counts_per_turn: 16384
    model:
      leg_length: 0.2
