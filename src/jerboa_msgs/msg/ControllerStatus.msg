# The guard's mode and fault, and the controller's targets.
std_msgs/Header header
uint8 mode               # one of MODE_*
string fault             # text: the latched fault, or empty
string notice            # text: warnings, and why a request or a command is not followed as given
uint32 hop               # count of touchdowns since the motors came on
float64 target_momentum  # kg m^2/s, for this hop
float64 gain             # 1, touchdown angle over angle of attack, for this hop
float64 touchdown_angle  # rad, commanded
float64 target_speed     # m/s; 0 in momentum mode
float64 target_height    # m; 0 in momentum mode
uint8 guard_state        # one of LegSensors.GUARD_*
uint32 cuts              # count of the commands that the guard has cut since arming

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 MODE_DISARMED=0
uint8 MODE_READY=1     # armed, and waiting to be dropped or set down
uint8 MODE_HOPPING=2
uint8 MODE_STOPPING=3
uint8 MODE_STANDING=4
uint8 MODE_FAULT=5     # motors off until the fault is cleared
