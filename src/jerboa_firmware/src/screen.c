#include "jerboa/screen.h"

#include "jerboa/protocol.h"

/* A held tick weighs as much as four good readings. So a sensor that is bad for more than a fifth
 * of the time fails too, although no single burst is long. */
#define DOUBT_PER_HOLD 4
#define MOST_DOUBT (DOUBT_PER_HOLD * JERBOA_MOST_HELD)
#define LONGEST_WAIT 2 /* ticks in a row in which a sound sensor may have nothing new */
#define NOISY_TICKS 2000 /* after a hold */
#define LONGEST_SUDDEN 3 /* ticks; a sudden motion that lasts longer is believed */

/* a - b, the short way round. */
static int32_t difference(uint16_t a, uint16_t b) {
  return (int32_t)(uint16_t)(0x8000u + a - b) - 0x8000;
}

static int32_t distance(uint16_t a, uint16_t b) {
  const int32_t apart = difference(a, b);
  return apart < 0 ? -apart : apart;
}

static bool within(jerboa_reach reach, int32_t ticks, uint16_t a, uint16_t b) {
  return distance(a, b) <= reach.per_tick * ticks + reach.slack;
}

/* Where the sensor would be now, had it kept its last speed. */
static uint16_t expected(const jerboa_screen *screen) {
  if (!screen->trusted) {
    return screen->value;
  }
  const int32_t step = difference(screen->value, screen->earlier);
  return (uint16_t)(screen->value + step * screen->age / screen->earlier_gap);
}

static bool can_be_true(const jerboa_screen *screen, jerboa_reach reach, uint16_t reading) {
  /* The reach grows during a hold, and would in the end cover a jump that lasts, such as that of a
   * magnet that has slipped. So a reading that goes on from a refused one is refused too. */
  if (screen->jumped) {
    const uint16_t track = expected(screen);
    if (distance(reading, (uint16_t)(track + screen->jump)) < distance(reading, track)) {
      return false;
    }
  }
  /* A small error passes, so the last value may be the wrong one. It must not shut out the truth,
   * which is then near the value before. */
  const int32_t gap = screen->age > screen->earlier_gap ? screen->age : screen->earlier_gap;
  return within(reach, screen->age, reading, screen->value) ||
         within(reach, gap, reading, screen->earlier);
}

/* Noise can also give a step that a fast sensor could make, but that this one has had no time to
 * speed up for. So could a hard blow, which is the likelier cause unless the sensor is noisy. A
 * sensor with its own clock may deliver two more readings than there were ticks. */
static bool too_sudden(const jerboa_screen *screen, jerboa_reach reach, uint16_t reading) {
  if (screen->noisy_for == 0 || screen->age > LONGEST_SUDDEN) {
    return false;
  }
  const int32_t step = distance(screen->value, screen->earlier);
  return distance(reading, screen->value) > step * (screen->age + 2) + reach.speed_up * screen->age;
}

static jerboa_screened pass(jerboa_screen *screen, uint16_t reading) {
  const uint8_t span = screen->held_for ? screen->age : 1;
  screen->earlier = screen->value;
  screen->earlier_gap = screen->age;
  screen->value = reading;
  screen->age = screen->held_for = 0;
  screen->jumped = false;
  if (screen->doubt > 0) {
    screen->doubt--;
  }
  return (jerboa_screened){.value = reading, .span = span, .sound = true};
}

/* Takes a reading as the truth, however far it is from the last. That step is no motion. */
static jerboa_screened start_from(jerboa_screen *screen, uint16_t reading) {
  *screen = (jerboa_screen){.value = reading,
                            .earlier = reading,
                            .earlier_gap = 1,
                            .doubt = screen->trusted ? screen->doubt : 0,
                            .trusted = true};
  return (jerboa_screened){.value = reading, .sound = true};
}

static jerboa_screened hold(jerboa_screen *screen, uint8_t reason) {
  screen->held_for = reason;
  screen->noisy_for = NOISY_TICKS;
  if (screen->doubt + DOUBT_PER_HOLD > MOST_DOUBT) {
    screen->trusted = false;
  } else {
    screen->doubt = (uint8_t)(screen->doubt + DOUBT_PER_HOLD);
  }
  return (jerboa_screened){.value = screen->value, .flags = reason, .sound = screen->trusted};
}

jerboa_screened jerboa_screen_step(jerboa_screen *screen, jerboa_reach reach,
                                   jerboa_reading_kind kind, uint16_t reading, bool motors_on) {
  if (screen->age < UINT8_MAX) {
    screen->age++;
  }
  if (screen->noisy_for > 0) {
    screen->noisy_for--;
  }
  if (kind == JERBOA_READING_NOT_YET) {
    if (screen->trusted && !screen->held_for && screen->age <= LONGEST_WAIT) {
      return (jerboa_screened){.value = screen->value, .span = 1, .sound = true};
    }
    return hold(screen, screen->held_for ? screen->held_for : JERBOA_BAD_READING);
  }
  if (kind != JERBOA_READING_NEW) {
    return hold(screen, JERBOA_BAD_READING);
  }
  if (screen->trusted && can_be_true(screen, reach, reading)) {
    return too_sudden(screen, reach, reading) ? hold(screen, JERBOA_JUMP) : pass(screen, reading);
  }
  /* With the motors off, two readings that agree are believed. So is the first value found. */
  const uint16_t jump = (uint16_t)(reading - expected(screen));
  if (!motors_on && screen->jumped && within(reach, 1, jump, screen->jump)) {
    return start_from(screen, reading);
  }
  screen->jump = jump;
  screen->jumped = true;
  return hold(screen, screen->trusted ? JERBOA_JUMP : JERBOA_BAD_READING);
}
