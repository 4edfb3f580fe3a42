/* Runs the firmware on the host, with standard input and output for hardware. A line each way:
 *   boot LIMIT                                    -> ENABLE LEFT RIGHT
 *   tick TIME SOUND ANGLE LENGTH ANGLE LENGTH MV YAW PITCH HEX -> ENABLE LEFT RIGHT HEX
 *   parse HEX                                     -> damaged, version or a command's fields, each
 *                                                    followed by a semicolon */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "jerboa/board.h"
#include "jerboa/hal.h"

static char line[1 << 17];
static char *cursor;

static uint32_t number(void) { return (uint32_t)strtoul(cursor, &cursor, 10); }

/* The core asks for the time, the readings and the bytes in the order of a tick's line. */
uint32_t jerboa_hal_time(void) { return number(); }

bool jerboa_hal_sense(jerboa_readings *readings) {
  const bool sound = number() != 0;
  for (int side = 0; side < JERBOA_HIPS; side++) {
    readings->angle[side] = (uint16_t)number();
    readings->length[side] = (uint16_t)number();
  }
  readings->bus_voltage = (uint16_t)number();
  readings->boom_yaw = (int32_t)number();
  readings->boom_pitch = (int32_t)number();
  return sound;
}

bool jerboa_hal_receive(uint8_t *byte) {
  char *const start = cursor;
  *byte = (uint8_t)strtoul(start, &cursor, 16);
  return cursor != start;
}

void jerboa_hal_drive(bool enable, const int16_t duty[JERBOA_HIPS]) {
  printf("%d %d %d ", enable, duty[0], duty[1]);
}

void jerboa_hal_send(const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    printf("%02x", bytes[i]);
  }
}

static void parse(void) {
  jerboa_parser parser = {{0}, 0};
  jerboa_command command;
  uint8_t byte;
  while (jerboa_hal_receive(&byte)) {
    const jerboa_parse_result result = jerboa_parse(&parser, byte, &command);
    if (result == JERBOA_PARSE_COMMAND) {
      printf("%lu %d", (unsigned long)command.sequence, command.enable);
      for (int side = 0; side < JERBOA_HIPS; side++) {
        const jerboa_hip_command *hip = &command.hip[side];
        printf(" %d %d %d %d", hip->angle, hip->angle_gain, hip->rate_gain, hip->duty);
      }
      printf(";");
    } else if (result != JERBOA_PARSE_PENDING) {
      printf("%s;", result == JERBOA_PARSE_DAMAGED ? "damaged" : "version");
    }
  }
}

int main(void) {
  static jerboa_board board;
  while (fgets(line, sizeof line, stdin)) {
    cursor = line + strcspn(line, " ");
    if (line[0] == 'b') {
      jerboa_board_init(&board, (int16_t)strtol(cursor, NULL, 10));
    } else if (line[0] == 't') {
      jerboa_board_tick(&board);
    } else {
      parse();
    }
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
