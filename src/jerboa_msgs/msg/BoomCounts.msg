# One sample of the boom's encoders. Both wrap at boom.counts_per_turn.
std_msgs/Header header
uint32 source  # id, as in LegSensors
int32 yaw      # counts
int32 pitch    # counts
