/* The motors' position lines, on TIM4: 1 kHz, high for 0.1 to 0.9 of it over one turn.
 * The timer captures each edge, and its interrupt turns the channel to the other one.
 *
 * A spike of 6 us at the falling edge is worth 0.05 rad, which is a possible motion and yet a full
 * duty from the angle loop's rate term. So spikes are found here, by the shape of the signal. */
#include "mblc.h"

#define DIVIDER 2u /* 28800 counts to a turn, and a wrap every 1.8 ms */
#define SHORTEST_PERIOD_US 800u
#define LONGEST_PERIOD_US 1200u
#define LEAST_PERCENT 8u /* 2 more each way, for slow edges */
#define MOST_PERCENT 92u
#define SHORTEST_LOW (60u * CLOCK_MHZ / DIVIDER) /* counts; 8 % of the shortest period is 64 us */
#define FIRST_PIN 12u                            /* of port D, for channel 1 */
#define FLAGS(n) (TIM_SR_CCnIF(n) | TIM_SR_CCnOF(n))
#define ALL_FLAGS (FLAGS(1u) | FLAGS(2u) | FLAGS(3u) | FLAGS(4u))

/* The longer filters look at the pin less often, and so would coarsen the angle. */
enum { TIM4_FUNCTION = 2, FROM_OWN_PIN = 1, STEADY_FOR_8_CYCLES = 3 };

typedef struct {
  uint32_t rise_time; /* us, as the capture cannot tell one wrap from the next */
  uint16_t rise, fall;
  uint16_t interval;     /* between the last two rises */
  uint16_t known_period; /* the last interval with a sound one on each side, or 0 */
  uint8_t sound_rises;   /* in a row, up to 3 */
  bool pending;          /* a pulse has ended, but its fall may yet prove to be a spike's */
  uint16_t pending_angle;
  uint16_t angle;
  jerboa_reading_kind news; /* since the last read */
} position;

static volatile position positions[JERBOA_HIPS];

void positions_start(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPDEN);
  clock_enable(&RCC_APB1ENR, RCC_APB1ENR_TIM4EN);
  for (int side = 0; side < JERBOA_HIPS; side++) {
    const uint32_t n = motor_channel(side);
    /* The pull-down keeps an unplugged line silent. */
    pin_as_alternate((pin){GPIOD, FIRST_PIN + n - 1}, TIM4_FUNCTION, PULL_DOWN);
    timer_channel_enable(TIM4, n,
                         PLACE(TIM_CCMRn_CCnS(n), FROM_OWN_PIN) |
                             PLACE(TIM_CCMRn_ICnF(n), STEADY_FOR_8_CYCLES));
    positions[side].news = JERBOA_READING_NOT_YET;
    TIM_DIER(TIM4) |= TIM_DIER_CCnIE(n);
  }
  timer_start(TIM4, DIVIDER, UINT16_MAX);
  interrupt_enable(TIM4_INTERRUPT);
}

static void spoil(volatile position *line) {
  line->pending = false;
  line->news = JERBOA_READING_BAD;
}

/* The last rise may have been a spike's, so nothing is measured from it. */
static void lose_track(volatile position *line) {
  spoil(line);
  line->sound_rises = 0;
}

/* Makes the last pulse's angle the reading. A spike since the last read is still reported. */
static void confirm(volatile position *line) {
  if (line->pending && line->news != JERBOA_READING_BAD) {
    line->angle = line->pending_angle;
    line->news = JERBOA_READING_NEW;
  }
  line->pending = false;
}

static bool stayed_low(const volatile position *line, uint16_t count) {
  return (uint16_t)(count - line->fall) >= SHORTEST_LOW;
}

static void take_rise(volatile position *line, uint16_t capture, uint32_t time) {
  const uint32_t elapsed = time - line->rise_time;
  if (elapsed >= SHORTEST_PERIOD_US && elapsed <= LONGEST_PERIOD_US && stayed_low(line, capture)) {
    confirm(line);
    if (line->sound_rises < 3) {
      line->sound_rises++;
    }
    if (line->sound_rises == 3) {
      line->known_period = line->interval;
    }
  } else {
    lose_track(line);
  }
  line->interval = (uint16_t)(capture - line->rise);
  line->rise = capture;
  line->rise_time = time;
}

/* Dividing by the period before, which is as good, saves waiting for this one's end. The first
 * sound interval after a spike may have begun at that spike, so an older period stands in. */
static void take_fall(volatile position *line, uint16_t capture, uint32_t time) {
  const uint32_t high = (uint16_t)(capture - line->rise);
  const uint32_t period = line->sound_rises > 1 ? line->interval : line->known_period;
  line->fall = capture;
  if (line->sound_rises == 0 || time - line->rise_time > LONGEST_PERIOD_US ||
      100 * high < LEAST_PERCENT * period || 100 * high >= MOST_PERCENT * period) {
    spoil(line);
    return;
  }
  line->pending_angle = (uint16_t)((high * 81920u + period / 2) / period - 8192u); /* 65536 / 0.8 */
  line->pending = true;
}

static void take_edge(volatile position *line, uint32_t n, uint32_t time) {
  const uint16_t capture = (uint16_t)TIM_CCRn(TIM4, n); /* which clears the flag */
  const uint32_t edges = TIM_CCER(TIM4);
  const bool fell = edges & TIM_CCER_CCnP(n);
  /* The channel is turned before the pin is read, so that one of the two sees a spike's end. */
  TIM_CCER(TIM4) = edges ^ TIM_CCER_CCnP(n);
  const bool high = GPIO_IDR(GPIOD) & GPIO_IDR_IDRn(FIRST_PIN + n - 1);
  if (high == fell) {
    /* The line is back already, so this edge or the one after it was a spike's. */
    TIM_CCER(TIM4) = edges;
    lose_track(line);
  } else {
    (fell ? take_fall : take_rise)(line, capture, time);
  }
  if (TIM_SR(TIM4) & TIM_SR_CCnOF(n)) {
    /* Two such edges came before this interrupt, and the capture may be that of the spike. */
    TIM_SR(TIM4) = ALL_FLAGS & ~TIM_SR_CCnOF(n); /* a 0 clears a flag, and a 1 leaves it */
    lose_track(line);
  }
}

void on_position_edge(void) {
  const uint32_t captured = TIM_SR(TIM4), time = jerboa_hal_time();
  for (int side = 0; side < JERBOA_HIPS; side++) {
    const uint32_t n = motor_channel(side);
    if (captured & TIM_SR_CCnIF(n)) {
      take_edge(&positions[side], n, time);
    }
  }
}

jerboa_reading_kind position_read(int side, uint16_t *angle) {
  volatile position *line = &positions[side];
  interrupts_off();
  if (stayed_low(line, (uint16_t)TIM_CNT(TIM4))) {
    confirm(line);
  }
  const jerboa_reading_kind news = line->news;
  *angle = line->angle;
  line->news = JERBOA_READING_NOT_YET;
  interrupts_on();
  return news;
}
