#include "jerboa/board.h"

#include "jerboa/hal.h"

#define PERIOD 1e-3f                        /* s */
#define ANGLE_UNIT (6.28318531f / 65536.0f) /* rad */
#define ANGLE_GAIN_UNIT (1.0f / 4096.0f)    /* 1/rad */
#define RATE_GAIN_UNIT 1e-5f                /* s/rad */
#define MOST_BYTES_PER_TICK 256 /* so that a flooded line cannot hold up the watchdog */

/* a - b the short way round. */
static int32_t angle_between(uint16_t a, uint16_t b) {
  const uint16_t shifted = (uint16_t)(0x8000u + a - b);
  return (int32_t)shifted - 0x8000;
}

/* duty + angle_gain (target - angle) - rate_gain rate. All inputs are integers: no NaN. */
static int16_t hip_duty(const jerboa_hip_command *hip, uint16_t angle, int32_t step,
                        int16_t limit) {
  const float error = (float)angle_between(hip->angle, angle) * ANGLE_UNIT;
  const float rate = (float)step * (ANGLE_UNIT / PERIOD);
  const float feedback = (float)hip->angle_gain * ANGLE_GAIN_UNIT * error -
                         (float)hip->rate_gain * RATE_GAIN_UNIT * rate;
  const float duty = (float)hip->duty + feedback * (float)JERBOA_FULL_DUTY;
  if (duty > (float)limit) {
    return limit;
  }
  if (duty < -(float)limit) {
    return (int16_t)-limit;
  }
  return (int16_t)duty;
}

static void obey(jerboa_board *board, const jerboa_command *command) {
  jerboa_sample *sample = &board->sample;
  const uint32_t age = sample->sequence - command->sequence;
  if (age == 0 || age >= JERBOA_WATCHDOG_PERIODS) {
    return; /* too late, or it answers a sample that was never sent */
  }
  board->command = *command;
  sample->command_age = (uint8_t)age;
  sample->commands++;
  if (command->enable != JERBOA_ENABLE) {
    sample->status = JERBOA_OFF;
  } else if (sample->status == JERBOA_OFF) {
    sample->status = JERBOA_ON;
  }
}

static void receive(jerboa_board *board) {
  jerboa_command command;
  uint8_t byte;
  for (int count = 0; count < MOST_BYTES_PER_TICK && jerboa_hal_receive(&byte); count++) {
    if (jerboa_parse(&board->parser, byte, &command) == JERBOA_PARSE_COMMAND) {
      obey(board, &command);
    }
  }
}

void jerboa_board_init(jerboa_board *board, int16_t duty_limit) {
  *board = (jerboa_board){.sample = {.status = JERBOA_BOOTED, .command_age = UINT8_MAX}};
  board->duty_limit = (int16_t)(duty_limit > 0 ? duty_limit : 0);
  jerboa_hal_drive(false, board->sample.duty);
}

void jerboa_board_set_flags(jerboa_board *board, uint8_t flags) { board->sample.flags = flags; }

void jerboa_board_set_angle_span(jerboa_board *board, int side, uint8_t span) {
  board->angle_span[side] = span;
}

jerboa_status jerboa_board_status(const jerboa_board *board) { return board->sample.status; }

void jerboa_board_tick(jerboa_board *board) {
  jerboa_sample *sample = &board->sample;
  const jerboa_readings previous = sample->readings;
  sample->time = jerboa_hal_time();
  board->angle_span[0] = board->angle_span[1] = 1;
  const bool sensed = jerboa_hal_sense(&sample->readings);

  if (sample->command_age < UINT8_MAX) {
    sample->command_age++;
  }
  receive(board);
  if (!sensed) {
    sample->status = JERBOA_SENSOR_FAILURE;
  } else if (sample->status <= JERBOA_ON && sample->command_age >= JERBOA_WATCHDOG_PERIODS) {
    sample->status = JERBOA_WATCHDOG;
  }

  const bool enable = sample->status == JERBOA_ON;
  int16_t duty[JERBOA_HIPS] = {0, 0};
  for (int side = 0; side < JERBOA_HIPS; side++) {
    if (!enable) {
      board->step[side] = 0;
      continue;
    }
    const uint16_t angle = sample->readings.angle[side];
    const uint8_t span = board->angle_span[side];
    if (span > 0) {
      board->step[side] = angle_between(angle, previous.angle[side]) / span;
    }
    duty[side] = hip_duty(&board->command.hip[side], angle, board->step[side], board->duty_limit);
  }
  jerboa_hal_drive(enable, duty);

  /* A sample reports the duty of the period that it ends, so the new one is stored afterwards. */
  uint8_t frame[JERBOA_SENSOR_FRAME_SIZE];
  jerboa_encode(sample, frame);
  jerboa_hal_send(frame, sizeof frame);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    sample->duty[side] = duty[side];
  }
  sample->sequence++;
}
