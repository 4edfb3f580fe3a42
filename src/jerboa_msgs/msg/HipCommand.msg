# The board applies: duty + angle_gain * (angle - measured angle) - rate_gain * measured rate.
float64 angle       # rad
float64 angle_gain  # 1/rad
float64 rate_gain   # s/rad
float64 duty        # 1, from -1 to 1
