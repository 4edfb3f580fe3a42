# The estimate for one sample, from the legs and, where there is one, the boom.
# Copied from the LegSensors sample.
std_msgs/Header header
uint32 source                   # id
uint64 sample                   # count
bool superseded                 # true if the sample gets no command
uint8 drive                     # one of LegSensors.DRIVE_*
float64 bus_voltage             # V
float64 winding_temperature     # degC

uint8 phase                     # one of PHASE_*
uint32 hop                      # count of touchdowns since the motors came on
bool left_contact               # true on the ground
bool right_contact              # true on the ground
float64 leg_angle               # rad, positive with the toe ahead: of a lone grounded leg, else the mean
float64 leg_angle_rate          # rad/s
float64 leg_split               # rad, left angle less right angle
float64 leg_length              # m
float64 leg_length_rate         # m/s
float64 momentum                # kg m^2/s, about the toe, negative forward; 0 in the air
float64 height                  # m, of the hip; 0 while held
float64 speed                   # m/s, forward
float64 vertical_speed          # m/s, up

# Of the latest such event; 0 before the first.
float64 since_touchdown         # s
float64 since_liftoff           # s
float64 touchdown_angle         # rad
float64 liftoff_angle           # rad
float64 liftoff_vertical_speed  # m/s
float64 apex_speed              # m/s, forward, estimated at liftoff
float64 apex_height             # m, predicted at liftoff, then measured by the flight's duration

float64 leg_force               # N, along both legs together; 0 in the air
uint8 boom                      # one of BOOM_*
uint8 arming                    # one of LegSensors.ARMING_*, copied from the sample
float64 leg_split_rate          # rad/s
float64 length_split            # m, left length less right length
float64 distance                # m, since the motors came on: by the boom if the legs bear it out
uint8 guard_state               # one of LegSensors.GUARD_*, copied from the sample
float64 duty                    # 1, the size of the larger hip's duty, from 0 to 1
float64 boom_height             # m, of the hip by the boom alone; 0 if that is not known
uint8 boom_flaw                 # one of FLAW_*
float64 boom_flaw_size          # in the unit that FLAW_* gives

# Last, since PlotJuggler uses the stamp only if the header is the first entry.
uint8 PHASE_HELD=0         # in someone's hands: before a drop, or lifted
uint8 PHASE_COMPRESSION=1  # touchdown to bottom
uint8 PHASE_EXTENSION=2    # bottom to liftoff
uint8 PHASE_ASCENT=3       # liftoff to apex
uint8 PHASE_DESCENT=4      # apex to touchdown

uint8 BOOM_UNUSED=0        # switched off, or not yet compared with the legs
uint8 BOOM_USED=1          # it corrects the speed and the free fall of each flight
uint8 BOOM_STILL=2         # an encoder is missing or frozen, so they are the legs'
uint8 BOOM_REVERSED=3      # an encoder counts the wrong way; likewise
uint8 BOOM_DISAGREES=4     # it is far from the legs' estimate; likewise

uint8 FLAW_NONE=0          # the boom is as boom.* says, as far as is known
uint8 FLAW_RADIUS=1        # boom.radius is wrong; the size is the radius that fits, in m
uint8 FLAW_TILT=2          # the pivot leans; the size is in rad
uint8 FLAW_BACKLASH=3      # the pitch encoder has backlash; the size is in rad
uint8 FLAW_GRAVITY=4       # model.counterweight is wrong; the size is the value that fits
