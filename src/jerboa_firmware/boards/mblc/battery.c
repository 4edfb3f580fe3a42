/* The battery's voltage: from a divider on ADC1, or as declared. */
#include "mblc.h"

#define PIN ((uint32_t)(BATTERY_INPUT < 0 ? 0 : BATTERY_INPUT))
#define CHANNEL (6u + PIN)
#define FULL_SCALE 4095u
#define SMOOTHING 8u /* ticks: one spike of the motors' switching is no flat battery */
#define TRIES 10000u

enum { QUARTER_OF_CORE_CLOCK = 3, LONGEST_SAMPLING = 7 }; /* 34 us for a conversion */

static uint32_t smoothed; /* SMOOTHING times the mean count */

/* A converter that does not start shows as a failed sensor. */
void battery_start(void) {
  if (BATTERY_INPUT < 0) {
    return;
  }
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPCEN | RCC_AHBENR_ADC12EN);
  pin_as_analogue((pin){GPIOC, PIN});
  ADC1_2_CCR = PLACE(ADC1_2_CCR_CKMODE, QUARTER_OF_CORE_CLOCK);
  ADC1_CR = 0; /* the regulator must pass through this state */
  ADC1_CR = ADC1_CR_ADVREGEN;
  spin(20000);
  ADC1_CR = ADC1_CR_ADVREGEN | ADC1_CR_ADCAL;
  if (!await(&ADC1_CR, ADC1_CR_ADCAL, 0, TRIES)) {
    return;
  }
  spin(1000); /* it ignores ADEN for four of its cycles */
  ADC1_CR = ADC1_CR_ADVREGEN | ADC1_CR_ADEN;
  if (!await(&ADC1_ISR, ADC1_ISR_ADRDY, 1, TRIES)) {
    return;
  }
  ADC1_SMPR1 = PLACE(ADC1_SMPR1_SMPn(CHANNEL), LONGEST_SAMPLING);
  ADC1_SQR1 = PLACE(ADC1_SQR1_SQ1, CHANNEL);
  ADC1_CFGR = ADC1_CFGR_CONT | ADC1_CFGR_OVRMOD; /* without end, keeping the newest */
  ADC1_CR |= ADC1_CR_ADSTART;
}

jerboa_reading_kind battery_read(uint16_t *millivolts) {
  if (BATTERY_INPUT < 0) {
    *millivolts = BATTERY_MV;
    return JERBOA_READING_NEW;
  }
  if (!(ADC1_ISR & ADC1_ISR_EOC)) {
    return JERBOA_READING_BAD;
  }
  const uint32_t count = ADC1_DR;
  if (count >= FULL_SCALE) {
    return JERBOA_READING_BAD; /* if it lasts, the divider's lower half is open, or too large */
  }
  smoothed = smoothed ? smoothed - smoothed / SMOOTHING + count : SMOOTHING * count;
  *millivolts = (uint16_t)(smoothed / SMOOTHING * BATTERY_FULL_SCALE_MV / FULL_SCALE);
  return JERBOA_READING_NEW;
}
