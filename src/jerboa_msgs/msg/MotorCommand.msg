# The answer to one sample.
std_msgs/Header header  # the stamp of the sample that it answers
uint32 source           # id of that sample's source
uint64 sample           # count of that sample
bool enable             # false turns the motors off and disarms; true counts only while armed
HipCommand left
HipCommand right
float64 torque          # N m, both hips together: what the stance duty stands for; 0 in the air
bool stand              # true if the robot is meant to stand: a long stance is then no fall
float64 split           # rad, the widest angle between the legs that is meant; safety.split_limit is added
uint8 intent            # one of INTENT_*; optional. START and FRESH count once, when the field changes to them

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 INTENT_UNSAID=0  # the guard goes by `stand` alone
uint8 INTENT_MOVE=1    # the setpoint asks for motion
uint8 INTENT_IDLE=2    # it asks for none
uint8 INTENT_STOP=3    # the `stop` service was called, or the law gives up
uint8 INTENT_START=4   # the `start` service was called
uint8 INTENT_FRESH=5   # cmd_vel or a parameter has newly asked for motion
