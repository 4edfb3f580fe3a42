/* The frames of the serial link. docs/protocol.md gives the bytes and the units. */
#ifndef JERBOA_PROTOCOL_H
#define JERBOA_PROTOCOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define JERBOA_PROTOCOL_VERSION 1
#define JERBOA_MAX_ENCODED 128      /* bytes between two zeros */
#define JERBOA_SENSOR_FRAME_SIZE 44 /* bytes on the wire */
#define JERBOA_FULL_DUTY 32767
#define JERBOA_ENABLE 0xA5 /* any other value disables */
#define JERBOA_HIPS 2      /* left, then right */
#define JERBOA_INCREMENTAL_BOOM 4 /* a flag: the boom's counts start at 0 at each boot */
#define JERBOA_BAD_READING 8      /* a flag: a value is held, as its reading was bad or missing */
#define JERBOA_JUMP 16            /* a flag: a value is held, as its reading jumped too far */

/* From BOOTED on, only a disabling command leads back to OFF. */
typedef enum {
  JERBOA_OFF = 0,
  JERBOA_ON = 1,
  JERBOA_BOOTED = 2,
  JERBOA_WATCHDOG = 3,
  JERBOA_SENSOR_FAILURE = 4
} jerboa_status;

/* Raw readings: the host applies zeros and directions. */
typedef struct {
  uint16_t angle[JERBOA_HIPS];  /* 65536 to a turn */
  uint16_t length[JERBOA_HIPS]; /* 10 um, hip to toe */
  uint16_t bus_voltage;         /* mV */
  int32_t boom_yaw;             /* encoder counts */
  int32_t boom_pitch;           /* encoder counts */
} jerboa_readings;

typedef struct {
  uint32_t sequence;
  uint32_t time; /* us */
  jerboa_status status;
  uint8_t command_age; /* periods since the newest answered sample */
  uint16_t commands;   /* accepted since boot */
  int16_t duty[JERBOA_HIPS];
  jerboa_readings readings;
  uint8_t flags;
} jerboa_sample;

typedef struct {
  uint16_t angle;      /* 65536 to a turn */
  uint16_t angle_gain; /* 1/4096 per rad */
  uint16_t rate_gain;  /* 1e-5 s/rad */
  int16_t duty;        /* JERBOA_FULL_DUTY is 1 */
} jerboa_hip_command;

typedef struct {
  uint32_t sequence; /* of the sample that it answers */
  uint8_t enable;
  jerboa_hip_command hip[JERBOA_HIPS];
} jerboa_command;

/* Starts as all zeros. */
typedef struct {
  uint8_t bytes[JERBOA_MAX_ENCODED];
  size_t length; /* one more than fits: too long */
} jerboa_parser;

typedef enum {
  JERBOA_PARSE_PENDING,
  JERBOA_PARSE_COMMAND,
  JERBOA_PARSE_DAMAGED,
  JERBOA_PARSE_OTHER_VERSION
} jerboa_parse_result;

/* Takes the next byte of the stream. Writes `command` only with JERBOA_PARSE_COMMAND. */
jerboa_parse_result jerboa_parse(jerboa_parser *parser, uint8_t byte, jerboa_command *command);

void jerboa_encode(const jerboa_sample *sample, uint8_t frame[JERBOA_SENSOR_FRAME_SIZE]);

#ifdef __cplusplus
}
#endif

#endif
