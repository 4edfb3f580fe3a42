# The answer to one sample.
std_msgs/Header header  # the stamp of the sample that it answers
uint32 source           # id of that sample's source
uint64 sample           # count of that sample
bool enable             # false turns the motors off
HipCommand left
HipCommand right
float64 torque          # N m, both hips together: what the stance duty stands for; 0 in the air
