/* All that a lab sets. docs/firmware.md says how to find each value. */
#ifndef MBLC_SETTINGS_H
#define MBLC_SETTINGS_H

/* No command gets more of the supply than this. Raise it only after the bring-up list. */
#define DUTY_LIMIT_PERCENT 25

/* 1: the USB socket. 2: the Raspberry Pi header. */
#define HOST_UART 1

/* The motors' ports, 0 to 3. A sign is -1 if a longer command pulse lowers the hip's angle. */
#define LEFT_PORT 0
#define RIGHT_PORT 1
#define LEFT_MOTOR_SIGN 1
#define RIGHT_MOTOR_SIGN 1

/* The linkage: length = 2 LINK cos q + OFFSET, and REST with no load. In micrometres. */
#define LEG_LINK_UM 90280
#define LEG_OFFSET_UM 39000
#define LEG_REST_UM 200000

/* Each leg sensor's count with no load. A sign is -1 if the count falls as the leg shortens. */
#define LEFT_LEG_REST_COUNT 8192
#define RIGHT_LEG_REST_COUNT 8192
#define LEFT_LEG_SIGN 1
#define RIGHT_LEG_SIGN 1

/* 1: send those counts in place of the lengths, and never run the motors. */
#define SHOW_LEG_COUNTS 0

/* 0 to 3: a divider on PC0 to PC3. -1: none, so report BATTERY_MV whatever the charge. */
#define BATTERY_INPUT (-1)
#define BATTERY_MV 16800
#define BATTERY_FULL_SCALE_MV 36300 /* the battery voltage that would put the pin at its supply */

#endif
