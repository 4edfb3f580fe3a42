/* The board's 1 kHz cycle: commands in, the watchdog, the hip loops, a sample out. */
#ifndef JERBOA_BOARD_H
#define JERBOA_BOARD_H

#include "jerboa/protocol.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The motors stop when the newest answered sample is this old. */
#define JERBOA_WATCHDOG_PERIODS 40

/* The fields are the core's own. */
typedef struct {
  jerboa_parser parser;
  jerboa_command command;
  jerboa_sample sample;
  int16_t duty_limit;
  uint8_t angle_span[JERBOA_HIPS];
  int32_t step[JERBOA_HIPS]; /* of each angle, per tick */
} jerboa_board;

/* Turns the motors off. No duty will exceed `duty_limit`, from 0 to JERBOA_FULL_DUTY. */
void jerboa_board_init(jerboa_board *board, int16_t duty_limit);

/* Sets the flags of every sample from now on. They start as 0. */
void jerboa_board_set_flags(jerboa_board *board, uint8_t flags);

/* A port that holds an angle calls this from jerboa_hal_sense, so that the angle loop takes neither
 * the hold for a stop nor its end for a burst of speed. `span` is the number of ticks over which
 * the angle changed, and 0 keeps the last rate. In a tick with no call it is 1. */
void jerboa_board_set_angle_span(jerboa_board *board, int side, uint8_t span);

/* As of the last tick. */
jerboa_status jerboa_board_status(const jerboa_board *board);

/* Call once every millisecond. */
void jerboa_board_tick(jerboa_board *board);

#ifdef __cplusplus
}
#endif

#endif
