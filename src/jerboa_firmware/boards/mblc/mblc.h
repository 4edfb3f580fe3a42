/* The drivers of the MBLC, and the limits of its settings. A side is 0, left, or 1, right. */
#ifndef MBLC_H
#define MBLC_H

#include "chip.h"
#include "jerboa/board.h"
#include "jerboa/hal.h"
#include "jerboa/screen.h"
#include SETTINGS

#define WITHIN(setting, low, high)                                                         \
  _Static_assert(_Generic(setting, int: 1, default: 0), #setting " must be a whole number"); \
  _Static_assert((setting) >= (low) && (setting) <= (high), #setting " must be " #low " to " #high)
#define SIGN(setting) _Static_assert((setting) * (setting) == 1, #setting " must be 1 or -1")

WITHIN(DUTY_LIMIT_PERCENT, 0, 100);
WITHIN(HOST_UART, 1, 2);
WITHIN(LEFT_PORT, 0, 3);
WITHIN(RIGHT_PORT, 0, 3);
_Static_assert(LEFT_PORT != RIGHT_PORT, "LEFT_PORT and RIGHT_PORT must differ");
SIGN(LEFT_MOTOR_SIGN);
SIGN(RIGHT_MOTOR_SIGN);
WITHIN(LEG_LINK_UM, 10000, 250000);
WITHIN(LEG_OFFSET_UM, 0, 150000);
WITHIN(LEG_REST_UM, LEG_OFFSET_UM + 1, LEG_OFFSET_UM + 2 * LEG_LINK_UM - 1);
WITHIN(LEFT_LEG_REST_COUNT, 0, 16383);
WITHIN(RIGHT_LEG_REST_COUNT, 0, 16383);
SIGN(LEFT_LEG_SIGN);
SIGN(RIGHT_LEG_SIGN);
WITHIN(SHOW_LEG_COUNTS, 0, 1);
WITHIN(BATTERY_INPUT, -1, 3);
WITHIN(BATTERY_MV, 1000, 60000);
WITHIN(BATTERY_FULL_SCALE_MV, 3300, 65535);

/* Port n is channel n + 1 of TIM1, which commands, and of TIM4, which listens. */
static inline uint32_t motor_channel(int side) { return side ? RIGHT_PORT + 1u : LEFT_PORT + 1u; }

/* As many flashes of the second LED. */
typedef enum {
  NO_TROUBLE = 0,
  LEFT_POSITION = 1,
  RIGHT_POSITION = 2,
  LEFT_LEG = 3,
  RIGHT_LEG = 4,
  BATTERY = 5,
  RESTARTED = 6
} trouble;

/* startup.c */
_Noreturn void halt(void);
_Noreturn void halt_after_pulse(void);

/* clocks.c */
bool clocks_start(void);
void tick_start(void);
void tick_await(void);
void on_tick(void);

/* watchdog.c */
bool watchdog_caused_reset(void);
bool watchdog_start(void);
void watchdog_feed(void);

/* motors.c */
void motors_finish_pulse(void);
void motors_hold_low(void);
void motors_start(void);

/* The sensors. A `read` is for once a tick, and gives a value only with JERBOA_READING_NEW. */
void positions_start(void);
jerboa_reading_kind position_read(int side, uint16_t *angle);
void on_position_edge(void);
void legs_start(void);
jerboa_reading_kind leg_read(int side, uint16_t *length);
void battery_start(void);
jerboa_reading_kind battery_read(uint16_t *millivolts);
void boom_start(void);
void boom_read(int32_t *yaw, int32_t *pitch);

/* uart.c */
void uart_start(void);

/* leds.c */
void leds_show_halt(void);
void leds_show(bool motors_on, trouble latest);

#endif
