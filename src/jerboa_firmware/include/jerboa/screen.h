/* A screen stands between a sensor and the board's cycle. It passes the readings that can be true,
 * holds the last value in place of the others, and says when the sensor has failed. */
#ifndef JERBOA_SCREEN_H
#define JERBOA_SCREEN_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most ticks in a row for which a value is held. The sensor fails at the next one. */
#define JERBOA_MOST_HELD 10

/* What a driver has for one tick. */
typedef enum {
  JERBOA_READING_NEW,
  JERBOA_READING_NOT_YET, /* the sensor sends by its own clock, and nothing came in this tick */
  JERBOA_READING_BAD
} jerboa_reading_kind;

/* In n ticks, true readings differ by at most n `per_tick` + `slack`, in the sensor's own unit.
 * From one tick to the next, the step per tick grows by at most `speed_up`. */
typedef struct {
  uint16_t per_tick;
  uint16_t slack;
  uint16_t speed_up;
} jerboa_reach;

typedef struct {
  uint16_t value; /* the one to use */
  uint8_t span;   /* the ticks over which it changed, or 0 if the change is not known */
  uint8_t flags;  /* why it is held: JERBOA_BAD_READING or JERBOA_JUMP; 0 if it is not */
  bool sound;     /* false if the sensor has failed */
} jerboa_screened;

/* Starts as all zeros. The fields are the screen's own. */
typedef struct {
  uint16_t value;      /* the last reading that passed */
  uint16_t earlier;    /* the one that passed before it */
  uint16_t jump;       /* how far the last refused reading was from the expected one */
  uint16_t noisy_for;  /* ticks for which the sensor still counts as noisy */
  uint8_t age;         /* ticks since `value` passed */
  uint8_t earlier_gap; /* ticks from `earlier` to `value` */
  uint8_t doubt;       /* rises with each held tick, and falls with each reading that passes */
  uint8_t held_for;    /* the flag of the hold that is under way, or 0 */
  bool jumped;         /* whether `jump` is set: a reading was refused since `value` passed */
  bool trusted;        /* false at first and after a failure, until two readings agree */
} jerboa_screen;

/* Call once a tick for each sensor. `reading` counts only with JERBOA_READING_NEW. Differences are
 * taken the short way round 65536, so an angle may wrap. */
jerboa_screened jerboa_screen_step(jerboa_screen *screen, jerboa_reach reach,
                                   jerboa_reading_kind kind, uint16_t reading, bool motors_on);

#ifdef __cplusplus
}
#endif

#endif
