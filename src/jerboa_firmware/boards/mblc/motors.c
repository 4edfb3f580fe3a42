/* The motors' command lines, on TIM1: 1 kHz, high for 0.5 + 0.38 duty of it, or low for off.
 * A pulse that is cut short reads as a hard push backwards. So widths change only between pulses,
 * and off is a width of 0. */
#include "mblc.h"

#define PORTS 4u
#define DIVIDER 2u
#define COUNTS_PER_US (CLOCK_MHZ / DIVIDER)
#define PERIOD ((int32_t)(1000 * COUNTS_PER_US))
#define LEAD_US 300u /* from a tick's start to the next pulse; a later duty waits for one more */

enum { TIM1_FUNCTION = 2, HIGH_UNTIL_MATCH = 6 };

static const pin lines[PORTS] = {{GPIOE, 9}, {GPIOE, 11}, {GPIOE, 13}, {GPIOE, 14}};
static const int32_t signs[JERBOA_HIPS] = {LEFT_MOTOR_SIGN, RIGHT_MOTOR_SIGN};

/* This and the next work from any state, and use no variable. */
void motors_hold_low(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPEEN);
  for (uint32_t port = 0; port < PORTS; port++) {
    pin_as_output(lines[port], false);
  }
}

void motors_finish_pulse(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPEEN);
  clock_enable(&RCC_APB2ENR, RCC_APB2ENR_TIM1EN);
  jerboa_hal_drive(false, NULL);
  const uint32_t both =
      GPIO_IDR_IDRn(lines[LEFT_PORT].number) | GPIO_IDR_IDRn(lines[RIGHT_PORT].number);
  (void)await(&GPIO_IDR(GPIOE), both, 0, 1000 * CLOCK_MHZ / 4); /* a period, or a few */
}

/* Call at the start of a tick: the pulses keep in step with the ticks from then on. */
void motors_start(void) {
  clock_enable(&RCC_APB2ENR, RCC_APB2ENR_TIM1EN);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    const uint32_t n = motor_channel(side);
    timer_channel_enable(TIM1, n, PLACE(TIM_CCMRn_OCnM(n), HIGH_UNTIL_MATCH) | TIM_CCMRn_OCnPE(n));
  }
  timer_start(TIM1, DIVIDER, PERIOD - 1);
  TIM_CNT(TIM1) = PERIOD - LEAD_US * COUNTS_PER_US;
  TIM_BDTR(TIM1) = TIM_BDTR_MOE;
  pin_as_alternate(lines[LEFT_PORT], TIM1_FUNCTION, PULL_DOWN);
  pin_as_alternate(lines[RIGHT_PORT], TIM1_FUNCTION, PULL_DOWN);
}

void jerboa_hal_drive(bool enable, const int16_t duty[JERBOA_HIPS]) {
  for (int side = 0; side < JERBOA_HIPS; side++) {
    int32_t width = 0;
    if (enable) {
      width = PERIOD / 2 + PERIOD * 38 / 100 * signs[side] * duty[side] / JERBOA_FULL_DUTY;
    }
    TIM_CCRn(TIM1, motor_channel(side)) = (uint32_t)width;
  }
}
