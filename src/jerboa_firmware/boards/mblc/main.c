/* The firmware core on the MBLC. */
#include "mblc.h"

#define SETTLING_TICKS 50 /* the leg sensors take 10 ms from power-up, and a position 3 */

static jerboa_board board;
static trouble failed;

bool jerboa_hal_sense(jerboa_readings *readings) {
  failed = battery_read(&readings->bus_voltage) ? NO_TROUBLE : BATTERY;
  boom_read(&readings->boom_yaw, &readings->boom_pitch);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    if (!position_read(side, &readings->angle[side])) {
      failed = side ? RIGHT_POSITION : LEFT_POSITION;
    }
  }
  /* The legs come last, and so are shown first: they can be mended with the motors' supply off. */
  for (int side = 0; side < JERBOA_HIPS; side++) {
    if (!leg_read(side, &readings->length[side])) {
      failed = side ? RIGHT_LEG : LEFT_LEG;
    }
  }
  return failed == NO_TROUBLE && !SHOW_LEG_COUNTS;
}

/* So that a sound board does not begin by reporting a failed sensor. */
static void await_sensors(void) {
  jerboa_readings readings;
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
  jerboa_board_set_flags(&board, JERBOA_INCREMENTAL_BOOM);
  for (;;) {
    tick_await();
    jerboa_board_tick(&board);
    watchdog_feed();
    const bool on = jerboa_board_status(&board) == JERBOA_ON;
    past = on ? NO_TROUBLE : past;
    leds_show(on, failed != NO_TROUBLE ? failed : past);
  }
}
