/* What the drivers share: pins, timers, interrupts and waits. */
#ifndef MBLC_CHIP_H
#define MBLC_CHIP_H

#include <stdbool.h>

#include "registers.h"

#define CLOCK_MHZ 72u /* of the core, of APB2 and of every timer; APB1 has half */

typedef struct {
  uint32_t port;
  uint32_t number;
} pin;

typedef enum { NO_PULL = 0, PULL_UP = 1, PULL_DOWN = 2 } pull;

void pin_write(pin which, bool high);
void pin_as_output(pin which, bool high);
void pin_as_alternate(pin which, uint32_t function, pull resistor);
void pin_as_analogue(pin which);

/* Sets bits in one of RCC's enable registers. A peripheral answers only after this. */
void clock_enable(volatile uint32_t *enables, uint32_t peripherals);

/* Starts a timer from 0. It counts every `divider` cycles, up to `top`. */
void timer_start(uint32_t timer, uint32_t divider, uint32_t top);

/* Sets the mode bits of a channel, from 1 to 4, and enables it. */
void timer_channel_enable(uint32_t timer, uint32_t channel, uint32_t mode);

void interrupt_enable(uint32_t interrupt);
static inline void interrupts_off(void) { __asm volatile("cpsid i" ::: "memory"); }
static inline void interrupts_on(void) { __asm volatile("cpsie i\n isb" ::: "memory"); }

/* Returns false if the field does not get that value. A try takes at least 4 cycles. */
bool await(volatile uint32_t *word, uint32_t field, uint32_t value, uint32_t tries);

/* Lets at least this long pass. */
void spin(uint32_t nanoseconds);

#endif
