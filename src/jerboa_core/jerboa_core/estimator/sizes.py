"""What several parts of the estimator assume of any hopping robot, in its own units."""

# Times, in sqrt(r0 / g).
USUAL_STANCE = 0.7
LONGEST_STANCE = 2 * USUAL_STANCE  # of a hop; a longer one is a stand
LONGEST_HOP = 10 * USUAL_STANCE  # after this in the air it is held, and on the ground it is still

# Lengths, in r0.
MOST_DRIFT = 0.02  # of a length sensor since calibration, so more compression is surely a load

# Speeds, in sqrt(g r0).
SLOWEST_DROP = 0.14  # that of a fall by a hundredth of the leg; anything slower is handling
