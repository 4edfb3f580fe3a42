# One stance of the simulated robot, and the flight that follows it. Sent at liftoff.
std_msgs/Header header
uint32 hop                      # count, from 1 at the drop
float64 touchdown_time          # s, simulated time
float64 liftoff_time            # s, simulated time
float64 touchdown_angle         # rad
float64 liftoff_angle           # rad
float64 liftoff_vertical_speed  # m/s, after the loss at the toe
float64 speed                   # m/s, forward, at the apex
float64 height                  # m, at the apex
float64 peak_torque             # N m, both hips together
float64 friction                # 1, largest forward over vertical force under half the weight or more
float64 winding_loss            # W, both windings together: the mean since the hop before was sent
float64 power                   # W, drawn from the supply by both motors: likewise
