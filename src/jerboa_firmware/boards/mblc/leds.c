/* The first LED flashes each second, and is steady while the motors are on.
 * The second counts out a trouble every 4 s, and is steady after a halt. */
#include "mblc.h"

#define LIT false /* inferred: the maker's firmware starts with both pins high */
#define FLASH_TICKS 100u
#define COUNT_TICKS 400u
#define ROUND_TICKS 4000u

static const pin first = {GPIOD, 0}, second = {GPIOD, 1};

static void light(pin led, bool lit) { pin_as_output(led, lit == LIT); }

void leds_show_halt(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPDEN);
  light(first, false);
  light(second, true);
}

/* Call once a tick, with port D's clock on. */
void leds_show(bool motors_on, trouble latest) {
  static uint32_t tick;
  static trouble shown, noted; /* a trouble of one tick still gets its round */
  if (latest != NO_TROUBLE && noted == NO_TROUBLE) {
    noted = latest;
  }
  if (tick == 0) {
    shown = noted;
    noted = NO_TROUBLE;
  }
  if (tick % FLASH_TICKS == 0) {
    light(first, motors_on || tick % 1000 == 0);
    light(second, tick % COUNT_TICKS == 0 && tick / COUNT_TICKS < shown);
  }
  tick = (tick + 1) % ROUND_TICKS;
}
