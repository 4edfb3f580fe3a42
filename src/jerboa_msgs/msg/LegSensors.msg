# One sample from the mainboard or the simulator.
std_msgs/Header header       # when the sample was taken
uint32 source                # id: 0 for a simulation or a replay, else new at each board connection
uint64 sample                # count of periods, rising within one source
LegReading left
LegReading right
float64 bus_voltage          # V
float64 winding_temperature  # degC, estimated, of the hotter motor
uint8 drive                  # one of DRIVE_*
bool simulated               # true from the simulator and from the simulated board
bool superseded              # true if a newer sample came with this one, so it gets no command
int32 boom_yaw               # counts, as in BoomCounts; constant with no boom
int32 boom_pitch             # counts, likewise
uint8 arming                 # one of ARMING_*: what the guard decided on seeing this sample, or in a separate bridge just before

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 DRIVE_OFF=0
uint8 DRIVE_ON=1
uint8 DRIVE_TRIPPED=2       # the board or the bridge stopped the motors by itself
uint8 DRIVE_UNCALIBRATED=3  # the bridge has no calibration, and never enables the motors
uint8 DRIVE_DRY_RUN=4       # the bridge was told never to enable the motors

uint8 ARMING_UNGUARDED=0    # the sample's source has no guard, as in a replay
uint8 ARMING_DISARMED=1     # the guard lets no command turn the motors on
uint8 ARMING_ARMED=2
