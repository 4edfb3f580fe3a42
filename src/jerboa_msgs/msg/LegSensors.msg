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
uint8 arming                 # one of ARMING_*: what the guard decided on seeing this sample
uint8 guard_state            # one of GUARD_*: the same decision, with whether the robot may go

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 DRIVE_OFF=0
uint8 DRIVE_ON=1
uint8 DRIVE_TRIPPED=2       # the board or the bridge stopped the motors by itself
uint8 DRIVE_UNCALIBRATED=3  # the bridge has no calibration, and never enables the motors
uint8 DRIVE_DRY_RUN=4       # the bridge was told never to enable the motors

uint8 ARMING_UNGUARDED=0    # the sample's source has no guard, as in a replay
uint8 ARMING_DISARMED=1     # the guard lets no command turn the motors on
uint8 ARMING_ARMED=2

uint8 GUARD_UNKNOWN=0       # the sample's source has no guard
uint8 GUARD_DISARMED=1      # motors off
uint8 GUARD_FAULT=2         # motors off until the fault is cleared
uint8 GUARD_GOING=3         # the only state in which the robot may go
uint8 GUARD_STOPPING=4      # it must come to a stand, and nothing starts it before that
uint8 GUARD_STOPPED=5       # it must stay at rest until it is started
uint8 GUARD_LIFTED=6        # lifted with its legs apart: nothing starts it until it stands again
uint8 GUARD_RESTING=7       # too hot or too low on battery to be started
