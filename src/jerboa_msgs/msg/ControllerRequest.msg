# A request that the guard or the controller took between two samples. Replay applies it at the same place.
std_msgs/Header header  # the stamp of the last sample before the request; 0 if there was none
uint32 source           # id of that sample's source
uint64 sample           # count of that sample
uint8 kind              # one of KIND_*
string value            # text, by kind
bool accepted           # false if it was refused
string message          # text: the outcome

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 KIND_ARM=0
uint8 KIND_DISARM=1          # value: why, unless the operator asked
uint8 KIND_EMERGENCY_STOP=2
uint8 KIND_CLEAR_FAULT=3
uint8 KIND_STOP=4
uint8 KIND_SET_PARAMETERS=5  # value: a JSON object of parameter names and values
uint8 KIND_VELOCITY=6        # value: the forward speed from cmd_vel, in m/s
uint8 KIND_SENSORS_SILENT=7  # the node saw no sample for ten times safety.stale_time
uint8 KIND_TRIP=8            # value: a fault that no sample shows, such as a silent controller
uint8 KIND_DEADMAN=9         # value: held, released or silent
uint8 KIND_STAND=10          # value: true or false, when MotorCommand.stand changes
uint8 KIND_RETIRE=11         # the controller's node is ending, and says off from now on
uint8 KIND_START=12          # follow the setpoint, from a stand or after a stop
uint8 KIND_SPLIT=13          # value: MotorCommand.split, rounded up to 0.1 rad, when that changes
uint8 KIND_INTENT=14         # value: MotorCommand.intent by its name in lower case, when that changes
