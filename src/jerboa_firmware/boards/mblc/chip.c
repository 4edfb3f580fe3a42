#include "chip.h"

enum { OUTPUT = 1, ALTERNATE = 2, ANALOGUE = 3 };
enum { MEDIUM_SPEED = 1 }; /* up to 10 MHz */

static void pin_mode(pin which, uint32_t mode) {
  CHANGE(GPIO_MODER(which.port), GPIO_MODER_MODERn(which.number), mode);
}

void pin_write(pin which, bool high) {
  GPIO_BSRR(which.port) = high ? GPIO_BSRR_BSn(which.number) : GPIO_BSRR_BRn(which.number);
}

void pin_as_output(pin which, bool high) {
  pin_write(which, high);
  pin_mode(which, OUTPUT);
}

void pin_as_alternate(pin which, uint32_t function, pull resistor) {
  const uint32_t port = which.port, number = which.number;
  if (number < 8) {
    CHANGE(GPIO_AFRL(port), GPIO_AFRL_AFRLn(number), function);
  } else {
    CHANGE(GPIO_AFRH(port), GPIO_AFRH_AFRHn(number), function);
  }
  CHANGE(GPIO_PUPDR(port), GPIO_PUPDR_PUPDRn(number), resistor);
  CHANGE(GPIO_OSPEEDR(port), GPIO_OSPEEDR_OSPEEDRn(number), MEDIUM_SPEED);
  pin_mode(which, ALTERNATE);
}

void pin_as_analogue(pin which) { pin_mode(which, ANALOGUE); }

void clock_enable(volatile uint32_t *enables, uint32_t peripherals) {
  *enables |= peripherals;
  (void)*enables; /* the clock takes two cycles to arrive */
}

void timer_start(uint32_t timer, uint32_t divider, uint32_t top) {
  TIM_PSC(timer) = divider - 1;
  TIM_ARR(timer) = top;
  TIM_EGR(timer) = TIM_EGR_UG; /* the divider acts only from an update on */
  TIM_CR1(timer) = TIM_CR1_CEN;
}

void timer_channel_enable(uint32_t timer, uint32_t channel, uint32_t mode) {
  TIM_CCMRn(timer, (channel + 1) / 2) |= mode;
  TIM_CCER(timer) |= TIM_CCER_CCnE(channel);
}

void interrupt_enable(uint32_t interrupt) { NVIC_ISERn(interrupt / 32) = 1u << interrupt % 32; }

bool await(volatile uint32_t *word, uint32_t field, uint32_t value, uint32_t tries) {
  const uint32_t wanted = PLACE(field, value);
  for (; tries > 0; tries--) {
    if ((*word & field) == wanted) {
      return true;
    }
  }
  return false;
}

void spin(uint32_t nanoseconds) {
  /* A subtraction and a taken branch are at least 3 cycles. */
  uint32_t turns = nanoseconds * CLOCK_MHZ / 3000u + 1;
  __asm volatile("1: subs %0, #1\n bne 1b" : "+r"(turns) : : "cc");
}
