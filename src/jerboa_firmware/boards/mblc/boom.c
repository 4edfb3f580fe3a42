/* The boom's quadrature encoders: yaw on TIM3 and pitch on TIM8, from 0 at each reset. */
#include "mblc.h"

enum { TIM3_FUNCTION = 2, TIM8_FUNCTION = 4 };
enum { FROM_OWN_PIN = 1, STEADY_FOR_32_CYCLES = 7, COUNT_EVERY_EDGE = 3 };

static uint32_t yaw_count, pitch_count;

static void counter_start(uint32_t timer, pin first, uint32_t function) {
  for (uint32_t n = 1; n <= 2; n++) {
    /* The pull-up serves an open-collector encoder, and keeps a missing one at 0. */
    pin_as_alternate((pin){first.port, first.number + n - 1}, function, PULL_UP);
    timer_channel_enable(timer, n,
                         PLACE(TIM_CCMRn_CCnS(n), FROM_OWN_PIN) |
                             PLACE(TIM_CCMRn_ICnF(n), STEADY_FOR_32_CYCLES));
  }
  spin(20000); /* for the pull-ups to act */
  TIM_SMCR(timer) = PLACE(TIM_SMCR_SMS, COUNT_EVERY_EDGE);
  timer_start(timer, 1, UINT16_MAX);
}

void boom_start(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPCEN | RCC_AHBENR_IOPEEN);
  clock_enable(&RCC_APB1ENR, RCC_APB1ENR_TIM3EN);
  clock_enable(&RCC_APB2ENR, RCC_APB2ENR_TIM8EN);
  counter_start(TIM3, (pin){GPIOE, 2}, TIM3_FUNCTION);
  counter_start(TIM8, (pin){GPIOC, 6}, TIM8_FUNCTION);
}

/* The timers have 16 bits, and move by far less than half of that in a tick. */
static int32_t extend(uint32_t *count, uint32_t timer) {
  *count += (uint32_t)(int16_t)(TIM_CNT(timer) - *count);
  return (int32_t)*count;
}

void boom_read(int32_t *yaw, int32_t *pitch) {
  *yaw = extend(&yaw_count, TIM3);
  *pitch = extend(&pitch_count, TIM8);
}
