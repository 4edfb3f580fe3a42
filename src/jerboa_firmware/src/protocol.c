#include "jerboa/protocol.h"

enum {
  SENSOR_KIND = 1,
  COMMAND_KIND = 2,
  CRC_SIZE = 4,
  SHORTEST = 2 + CRC_SIZE,
  COMMAND_SIZE = SHORTEST + 21
};

/* CRC-32 as in zlib and Ethernet, four bits at a time. */
#define BIT(crc) ((crc) >> 1 ^ ((crc) & 1u) * 0xEDB88320u)
#define NIBBLE(crc) BIT(BIT(BIT(BIT(crc))))
#define FOUR(from) NIBBLE(from), NIBBLE(from + 1u), NIBBLE(from + 2u), NIBBLE(from + 3u)

static uint32_t crc32(const uint8_t *bytes, size_t count) {
  static const uint32_t table[16] = {FOUR(0u), FOUR(4u), FOUR(8u), FOUR(12u)};
  uint32_t crc = 0xFFFFFFFFu;
  for (size_t i = 0; i < count; i++) {
    crc ^= bytes[i];
    crc = crc >> 4 ^ table[crc & 15u];
    crc = crc >> 4 ^ table[crc & 15u];
  }
  return ~crc;
}

/* Little-endian, a byte at a time, so that neither alignment nor byte order matters. */
static uint32_t take(const uint8_t **cursor, unsigned size) {
  uint32_t value = 0;
  for (unsigned i = 0; i < size; i++) {
    value |= (uint32_t)(*(*cursor)++) << (8 * i);
  }
  return value;
}

static void put(uint8_t **cursor, uint32_t value, unsigned size) {
  for (unsigned i = 0; i < size; i++) {
    *(*cursor)++ = (uint8_t)(value >> (8 * i));
  }
}

/* Undoes COBS in place, leaving the content at bytes + 1. Below 255 bytes, each code is just
 * the distance to the next zero. */
static bool unstuff(uint8_t *bytes, size_t count) {
  size_t position = 0;
  while (position < count) {
    const size_t distance = bytes[position];
    bytes[position] = 0;
    position += distance;
  }
  return position == count;
}

/* The reverse, for content at bytes + 1. */
static void stuff(uint8_t *bytes, size_t count) {
  size_t code = 0;
  for (size_t position = 1; position <= count; position++) {
    if (position == count || bytes[position] == 0) {
      bytes[code] = (uint8_t)(position - code);
      code = position;
    }
  }
}

static void read_command(const uint8_t *cursor, jerboa_command *command) {
  command->sequence = take(&cursor, 4);
  command->enable = (uint8_t)take(&cursor, 1);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    jerboa_hip_command *hip = &command->hip[side];
    hip->angle = (uint16_t)take(&cursor, 2);
    hip->angle_gain = (uint16_t)take(&cursor, 2);
    hip->rate_gain = (uint16_t)take(&cursor, 2);
    hip->duty = (int16_t)((int32_t)(take(&cursor, 2) ^ 0x8000u) - 0x8000);
  }
}

static jerboa_parse_result decode(uint8_t *bytes, size_t count, jerboa_command *command) {
  if (count > JERBOA_MAX_ENCODED || count <= SHORTEST || !unstuff(bytes, count)) {
    return JERBOA_PARSE_DAMAGED;
  }
  const uint8_t *content = bytes + 1;
  const size_t size = count - 1;
  const uint8_t *crc = content + size - CRC_SIZE;
  if (take(&crc, CRC_SIZE) != crc32(content, size - CRC_SIZE)) {
    return JERBOA_PARSE_DAMAGED;
  }
  if (content[0] != JERBOA_PROTOCOL_VERSION) {
    return JERBOA_PARSE_OTHER_VERSION;
  }
  if (content[1] != COMMAND_KIND || size != COMMAND_SIZE) {
    return JERBOA_PARSE_DAMAGED;
  }
  read_command(content + 2, command);
  return JERBOA_PARSE_COMMAND;
}

jerboa_parse_result jerboa_parse(jerboa_parser *parser, uint8_t byte, jerboa_command *command) {
  const size_t count = parser->length;
  if (byte == 0) {
    parser->length = 0;
    return count == 0 ? JERBOA_PARSE_PENDING : decode(parser->bytes, count, command);
  }
  if (count < JERBOA_MAX_ENCODED) {
    parser->bytes[count] = byte;
  }
  if (count <= JERBOA_MAX_ENCODED) {
    parser->length++;
  }
  return JERBOA_PARSE_PENDING;
}

void jerboa_encode(const jerboa_sample *sample, uint8_t frame[JERBOA_SENSOR_FRAME_SIZE]) {
  const jerboa_readings *readings = &sample->readings;
  uint8_t *const content = frame + 2; /* after the leading zero and the first COBS code */
  uint8_t *cursor = content;
  put(&cursor, JERBOA_PROTOCOL_VERSION, 1);
  put(&cursor, SENSOR_KIND, 1);
  put(&cursor, sample->sequence, 4);
  put(&cursor, sample->time, 4);
  put(&cursor, (uint32_t)sample->status, 1);
  put(&cursor, sample->flags, 1);
  put(&cursor, sample->command_age, 1);
  put(&cursor, sample->commands, 2);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    put(&cursor, readings->angle[side], 2);
    put(&cursor, readings->length[side], 2);
    put(&cursor, (uint16_t)sample->duty[side], 2);
  }
  put(&cursor, readings->bus_voltage, 2);
  put(&cursor, (uint32_t)readings->boom_yaw, 4);
  put(&cursor, (uint32_t)readings->boom_pitch, 4);
  const uint32_t crc = crc32(content, (size_t)(cursor - content));
  put(&cursor, crc, CRC_SIZE);
  stuff(frame + 1, JERBOA_SENSOR_FRAME_SIZE - 2);
  frame[0] = 0;
  frame[JERBOA_SENSOR_FRAME_SIZE - 1] = 0;
}
