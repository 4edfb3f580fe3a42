/* 72 MHz from the board's 8 MHz, microseconds on TIM2, and the 1 kHz tick on TIM7. */
#include "mblc.h"

#define TRIES 40000u /* at least 20 ms on the internal 8 MHz */
#define HUNG_TICKS 5u

enum { TIMES_9 = 7, HALVED = 4, FROM_PLL = 2, WAIT_STATES = 2 };

static volatile uint32_t due; /* ticks that the main loop has yet to start on */

static bool source_start(uint32_t bypass) {
  RCC_CR &= ~RCC_CR_HSEON; /* the bypass can change only while the source is off */
  CHANGE(RCC_CR, RCC_CR_HSEBYP, bypass);
  RCC_CR |= RCC_CR_HSEON;
  return await(&RCC_CR, RCC_CR_HSERDY, 1, TRIES);
}

bool clocks_start(void) {
  /* The maker's firmware takes the source for an oscillator. A crystal is the second guess. */
  if (!source_start(1) && !source_start(0)) {
    return false;
  }
  RCC_CR |= RCC_CR_CSSON; /* from here on, a source that stops raises the NMI */
  CHANGE(FLASH_ACR, FLASH_ACR_LATENCY, WAIT_STATES);
  RCC_CFGR = RCC_CFGR_PLLSRC | PLACE(RCC_CFGR_PLLMUL, TIMES_9) | PLACE(RCC_CFGR_PPRE1, HALVED);
  RCC_CR |= RCC_CR_PLLON;
  if (!await(&RCC_CR, RCC_CR_PLLRDY, 1, TRIES)) {
    return false;
  }
  CHANGE(RCC_CFGR, RCC_CFGR_SW, FROM_PLL);
  return await(&RCC_CFGR, RCC_CFGR_SWS, FROM_PLL, TRIES);
}

void tick_start(void) {
  clock_enable(&RCC_APB1ENR, RCC_APB1ENR_TIM2EN | RCC_APB1ENR_TIM7EN);
  timer_start(TIM2, CLOCK_MHZ, UINT32_MAX);
  timer_start(TIM7, CLOCK_MHZ, 1000 - 1);
  TIM_DIER(TIM7) = TIM_DIER_UIE;
  interrupt_enable(TIM7_INTERRUPT);
}

void on_tick(void) {
  if (TIM_SR(TIM7) & TIM_SR_UIF) {
    TIM_SR(TIM7) = 0;
    /* The watchdog would stop the motors too, but later, and perhaps in mid-pulse. */
    if (++due == HUNG_TICKS) {
      halt_after_pulse();
    }
  }
}

void tick_await(void) {
  /* A masked interrupt still ends the sleep, so none is lost between the test and the sleep. */
  interrupts_off();
  while (!due) {
    __asm volatile("wfi");
    interrupts_on();
    interrupts_off();
  }
  due = 0;
  interrupts_on();
}

uint32_t jerboa_hal_time(void) { return TIM_CNT(TIM2); }
