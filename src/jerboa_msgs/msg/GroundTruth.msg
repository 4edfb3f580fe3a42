# The simulator's true state. Nothing on the control path reads it.
std_msgs/Header header
float64 distance         # m, forward
float64 height           # m, of the hip
float64 speed            # m/s, forward
float64 vertical_speed   # m/s, up
bool contact             # true with a toe on the ground
float64 leg_angle        # rad, mean of the legs
float64 leg_length       # m, mean of the legs
float64 leg_length_rate  # m/s
float64 momentum         # kg m^2/s, about the toe; 0 in the air
float64 torque           # N m, both hips together
float64 forward_force    # N, of the ground on the toes
float64 vertical_force   # N, of the ground on the toes
string fall              # text: how the robot fell, or empty
float64 left_angle       # rad
float64 right_angle      # rad
float64 left_length      # m
float64 right_length     # m
