/* The firmware core on the MBLC. */
#include "mblc.h"

#define SETTLING_TICKS 50 /* the leg sensors take 10 ms from power-up, and a position 5 */

/* 200 rad/s, where a motor with no load reaches 176 on a full battery. An angle's age varies, so
 * two of them can lie 1.5 ms further apart than their ticks. The speed may grow by 40 rad/s in a
 * tick: the motor adds about 2, and the rest is for the kick of a landing. */
static const jerboa_reach hip_reach = {.per_tick = 2086, .slack = 3129, .speed_up = 417};
/* 10 m/s, the speed of a fall from 5 m, and 2 mm for noise. A landing reaches its speed at once. */
static const jerboa_reach leg_reach = {.per_tick = 1000, .slack = 200, .speed_up = UINT16_MAX};
/* A supply may be switched, so any step is possible. */
static const jerboa_reach battery_reach = {.slack = UINT16_MAX, .speed_up = UINT16_MAX};

static jerboa_board board;
static jerboa_screen screens[BATTERY + 1]; /* by the trouble that names the sensor */
static trouble failed;
static uint8_t flags;

/* Replaces a reading by the value to use, and returns the span of that value's change. */
static uint8_t screen(trouble sensor, jerboa_reach reach, jerboa_reading_kind kind,
                      uint16_t *value) {
  const bool on = jerboa_board_status(&board) == JERBOA_ON;
  const jerboa_screened result = jerboa_screen_step(&screens[sensor], reach, kind, *value, on);
  *value = result.value;
  flags |= result.flags;
  if (!result.sound) {
    failed = sensor;
  }
  return result.span;
}

bool jerboa_hal_sense(jerboa_readings *readings) {
  failed = NO_TROUBLE;
  flags = JERBOA_INCREMENTAL_BOOM;
  screen(BATTERY, battery_reach, battery_read(&readings->bus_voltage), &readings->bus_voltage);
  boom_read(&readings->boom_yaw, &readings->boom_pitch);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    uint16_t *angle = &readings->angle[side];
    const uint8_t span =
        screen(side ? RIGHT_POSITION : LEFT_POSITION, hip_reach, position_read(side, angle), angle);
    jerboa_board_set_angle_span(&board, side, span);
  }
  /* The legs come last, and so are shown first: they can be mended with the motors' supply off. */
  for (int side = 0; side < JERBOA_HIPS; side++) {
    uint16_t *length = &readings->length[side];
    screen(side ? RIGHT_LEG : LEFT_LEG, leg_reach, leg_read(side, length), length);
  }
  jerboa_board_set_flags(&board, flags);
  return failed == NO_TROUBLE && !SHOW_LEG_COUNTS;
}

/* So that a sound board does not begin by reporting a failed sensor. */
static void await_sensors(void) {
  jerboa_readings readings = {0};
  for (int tick = 0; tick < SETTLING_TICKS; tick++) {
    tick_await();
    if (jerboa_hal_sense(&readings)) {
      return;
    }
  }
}

/* Returns only if the board cannot run. The motor lines are plain low outputs until the watchdog
 * is on. */
int main(void) {
  trouble past = watchdog_caused_reset() ? RESTARTED : NO_TROUBLE;
  if (!clocks_start()) {
    return 1;
  }
  tick_start();
  positions_start();
  legs_start();
  battery_start();
  boom_start();
  await_sensors();
  uart_start();
  if (!watchdog_start()) {
    return 1;
  }
  tick_await();
  motors_start();
  jerboa_board_init(&board, JERBOA_FULL_DUTY * DUTY_LIMIT_PERCENT / 100);
  for (;;) {
    tick_await();
    jerboa_board_tick(&board);
    watchdog_feed();
    const bool on = jerboa_board_status(&board) == JERBOA_ON;
    past = on ? NO_TROUBLE : past;
    leds_show(on, failed != NO_TROUBLE ? failed : past);
  }
}
