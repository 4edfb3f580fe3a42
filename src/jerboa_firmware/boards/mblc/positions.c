/* The motors' position lines, on TIM4: 1 kHz, high for 0.1 to 0.9 of it over one turn.
 * The timer captures each edge, and its interrupt turns the channel to the other one. */
#include "mblc.h"

#define DIVIDER 2u /* 28800 counts to a turn, and a wrap every 1.8 ms */
#define SHORTEST_PERIOD_US 800u
#define LONGEST_PERIOD_US 1200u
#define LEAST_PERCENT 8u /* 2 more each way, for slow edges */
#define MOST_PERCENT 92u
#define SILENT_TICKS 5u

/* The longer filters look at the pin less often, and so would coarsen the angle. */
enum { TIM4_FUNCTION = 2, FROM_OWN_PIN = 1, STEADY_FOR_8_CYCLES = 3 };

typedef struct {
  uint32_t rise_time; /* us, as the capture cannot tell one wrap from the next */
  uint16_t rise;
  uint16_t period; /* the last whole one, or 0 if that was out of range */
  uint16_t angle;
  uint8_t fresh_for; /* ticks */
  bool spoiled;      /* since the last read */
} position;

static volatile position positions[JERBOA_HIPS];

void positions_start(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPDEN);
  clock_enable(&RCC_APB1ENR, RCC_APB1ENR_TIM4EN);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    const uint32_t n = motor_channel(side);
    pin_as_alternate((pin){GPIOD, 11 + n}, TIM4_FUNCTION, PULL_DOWN); /* unplugged is silent */
    timer_channel_enable(TIM4, n,
                         PLACE(TIM_CCMRn_CCnS(n), FROM_OWN_PIN) |
                             PLACE(TIM_CCMRn_ICnF(n), STEADY_FOR_8_CYCLES));
    TIM_DIER(TIM4) |= TIM_DIER_CCnIE(n);
  }
  timer_start(TIM4, DIVIDER, UINT16_MAX);
  interrupt_enable(TIM4_INTERRUPT);
}

static void take_rise(volatile position *line, uint16_t capture, uint32_t time) {
  const uint32_t elapsed = time - line->rise_time;
  const bool sound = elapsed >= SHORTEST_PERIOD_US && elapsed <= LONGEST_PERIOD_US;
  line->period = sound ? (uint16_t)(capture - line->rise) : 0;
  line->spoiled |= !sound;
  line->rise = capture;
  line->rise_time = time;
}

/* Dividing by the period before, which is as good, saves waiting for this one's end. */
static void take_fall(volatile position *line, uint16_t capture, uint32_t time) {
  const uint32_t high = (uint16_t)(capture - line->rise), period = line->period;
  if (time - line->rise_time > LONGEST_PERIOD_US || 100 * high < LEAST_PERCENT * period ||
      100 * high >= MOST_PERCENT * period) {
    line->spoiled = true;
    return;
  }
  line->angle = (uint16_t)((high * 81920u + period / 2) / period - 8192u); /* 65536 / 0.8 */
  line->fresh_for = SILENT_TICKS;
}

void on_position_edge(void) {
  const uint32_t captured = TIM_SR(TIM4), time = jerboa_hal_time();
  for (int side = 0; side < JERBOA_HIPS; side++) {
    const uint32_t n = motor_channel(side);
    if (captured & TIM_SR_CCnIF(n)) {
      const uint16_t capture = (uint16_t)TIM_CCRn(TIM4, n); /* which clears the flag */
      const uint32_t edges = TIM_CCER(TIM4);
      TIM_CCER(TIM4) = edges ^ TIM_CCER_CCnP(n);
      (edges & TIM_CCER_CCnP(n) ? take_fall : take_rise)(&positions[side], capture, time);
    }
  }
}

bool position_read(int side, uint16_t *angle) {
  volatile position *line = &positions[side];
  interrupts_off();
  const bool sound = line->fresh_for > 0 && !line->spoiled;
  *angle = line->angle;
  line->spoiled = false;
  if (line->fresh_for > 0) {
    line->fresh_for--;
  }
  interrupts_on();
  return sound;
}
