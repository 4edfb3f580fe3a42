# The body's motion as the boom measures it.
std_msgs/Header header
float64 yaw             # rad, continuous over laps, positive forward
float64 pitch           # rad, positive above level
float64 distance        # m, along the circle
float64 height          # m, of the hip above the ground
float64 speed           # m/s, forward
float64 vertical_speed  # m/s, up
