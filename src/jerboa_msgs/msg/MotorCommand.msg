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
