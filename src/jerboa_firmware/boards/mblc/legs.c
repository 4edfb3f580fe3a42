/* The leg sensors: an AS5047P on each linkage, on SPI1. Each answers a frame in the next one. */
#include "mblc.h"

#define TURN 16384
#define ONE (1 << 28) /* angles, in rad, and their cosines are multiples of 1 / ONE */
#define COUNT 102944  /* 2 pi / TURN */
#define RIGHT_ANGLE (TURN / 4 * COUNT)
#define SELECT_NS 400u /* before the first clock edge, after the last, and between frames */
#define TRIES 200u     /* at least 11 us; a frame takes 7.1 */

enum { SPI1_FUNCTION = 5, DIVIDED_BY_32 = 4, FRAME_BITS = 16 };
/* Each has even parity in bit 15, 1 for a read in bit 14, and a register's address. */
enum { READ_ANGLE = 0xFFFF, READ_DIAGNOSTICS = 0xFFFC, READ_AND_CLEAR_ERRORS = 0x4001 };
enum { ERROR_BIT = 0x4000, DATA = 0x3FFF };
enum { READY = 0x0100, OVERFLOW = 0x0200, WEAK_MAGNET = 0x0800 }; /* the diagnostics */

static const pin selects[JERBOA_HIPS] = {{GPIOA, 4}, {GPIOC, 4}};
static const int32_t rest_counts[JERBOA_HIPS] = {LEFT_LEG_REST_COUNT, RIGHT_LEG_REST_COUNT};
static const int32_t signs[JERBOA_HIPS] = {LEFT_LEG_SIGN, RIGHT_LEG_SIGN};
static int32_t rest_angle;

static int32_t times(int32_t a, int32_t b) { return (int32_t)((int64_t)a * b >> 28); }

/* In um. The cosine's series is good to 1e-6 up to a right angle. */
static int32_t linkage_length(int32_t q) {
  static const int32_t terms[] = {-ONE / 3628800, ONE / 40320, -ONE / 720, ONE / 24, -ONE / 2, ONE};
  int32_t cosine = 0;
  for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
    cosine = times(cosine, times(q, q)) + terms[i];
  }
  return times(2 * LEG_LINK_UM, cosine) + LEG_OFFSET_UM;
}

void legs_start(void) {
  for (int32_t step = RIGHT_ANGLE / 2; step > 0; step /= 2) {
    if (linkage_length(rest_angle + step) >= LEG_REST_UM) {
      rest_angle += step;
    }
  }
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPAEN | RCC_AHBENR_IOPCEN);
  clock_enable(&RCC_APB2ENR, RCC_APB2ENR_SPI1EN);
  pin_as_output(selects[0], true);
  pin_as_output(selects[1], true);
  pin_as_alternate((pin){GPIOA, 5}, SPI1_FUNCTION, PULL_DOWN); /* the clock, which idles low */
  pin_as_alternate((pin){GPIOA, 6}, SPI1_FUNCTION, PULL_UP); /* in: unplugged is the error bit */
  pin_as_alternate((pin){GPIOA, 7}, SPI1_FUNCTION, NO_PULL);
  SPI1_CR1 = SPI1_CR1_MSTR | SPI1_CR1_SSM | SPI1_CR1_SSI | SPI1_CR1_CPHA |
             PLACE(SPI1_CR1_BR, DIVIDED_BY_32);
  SPI1_CR2 = PLACE(SPI1_CR2_DS, FRAME_BITS - 1);
  SPI1_CR1 |= SPI1_CR1_SPE;
}

/* Returns the data that the frame before asked for, or -1. */
static int32_t exchange(int side, uint16_t request) {
  pin_write(selects[side], false);
  spin(SELECT_NS);
  SPI1_DR = request;
  /* A word has come, and the bus is idle. */
  const bool done = await(&SPI1_SR, SPI1_SR_RXNE | SPI1_SR_BSY, 1, TRIES);
  const uint16_t reply = SPI1_DR;
  spin(SELECT_NS);
  pin_write(selects[side], true);
  spin(SELECT_NS);
  return done && !__builtin_parity(reply) && !(reply & ERROR_BIT) ? reply & DATA : -1;
}

jerboa_reading_kind leg_read(int side, uint16_t *length) {
  (void)exchange(side, READ_ANGLE);
  const int32_t count = exchange(side, READ_DIAGNOSTICS);
  const int32_t diagnostics = exchange(side, READ_AND_CLEAR_ERRORS);
  /* A data line that is stuck low has sound parity and no error bit, but is never READY. */
  if (count < 0 || diagnostics < 0 || (diagnostics & (READY | OVERFLOW | WEAK_MAGNET)) != READY) {
    return JERBOA_READING_BAD;
  }
  if (SHOW_LEG_COUNTS) {
    *length = (uint16_t)count;
    return JERBOA_READING_NEW;
  }
  const int32_t turned = (count - rest_counts[side] + TURN + TURN / 2) % TURN - TURN / 2;
  const int32_t q = rest_angle + signs[side] * turned * COUNT;
  if (q < 0 || q > RIGHT_ANGLE) {
    /* No linkage gets there: the word is damaged, or the magnet or the rest count is off. */
    return JERBOA_READING_BAD;
  }
  *length = (uint16_t)((linkage_length(q) + 5) / 10);
  return JERBOA_READING_NEW;
}
