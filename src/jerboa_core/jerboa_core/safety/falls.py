"""The names of the ways to fall, shared by the plants and the safety layer."""

NO_LIFTOFF = "no liftoff"
PREMATURE_TOUCHDOWN = "premature touchdown"
SLIP = "slip"
LEG_ANGLE_LIMIT = "leg-angle limit"

ALL = (NO_LIFTOFF, PREMATURE_TOUCHDOWN, SLIP, LEG_ANGLE_LIMIT)
