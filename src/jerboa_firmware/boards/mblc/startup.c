/* From the reset vector to main, and from any fault to a halt with the motor lines low. */
#include "mblc.h"

/* From mblc.ld. */
extern uint8_t stack_top[], data_start[], data_end[], data_image[], bss_start[], bss_end[];

int main(void);
void on_reset(void);

/* The compiler calls these two, and there is no C library. */
__attribute__((used)) void *memset(void *target, int value, size_t count) {
  for (uint8_t *byte = target; count > 0; count--) {
    *byte++ = (uint8_t)value;
  }
  return target;
}

__attribute__((used)) void *memcpy(void *target, const void *source, size_t count) {
  for (size_t i = 0; i < count; i++) {
    ((uint8_t *)target)[i] = ((const uint8_t *)source)[i];
  }
  return target;
}

void on_reset(void) {
  motors_hold_low(); /* they float until this */
  memcpy(data_start, data_image, (size_t)(data_end - data_start));
  memset(bss_start, 0, (size_t)(bss_end - bss_start));
  main();
  halt();
}

/* Trusts nothing in RAM. If the watchdog has been started, it then restarts the board. */
__attribute__((used)) void halt(void) {
  interrupts_off();
  motors_hold_low();
  leds_show_halt();
  for (;;) {
    __asm volatile("wfi");
  }
}

__attribute__((used)) void halt_after_pulse(void) {
  motors_finish_pulse();
  halt();
}

/* The stack may be what failed, so each handler takes a new one. */
#define FRESH_STACK "movw r0, #:lower16:stack_top\n movt r0, #:upper16:stack_top\n mov sp, r0\n"

__attribute__((naked)) static void on_fault(void) {
  __asm volatile("cpsid i\n" FRESH_STACK "b halt_after_pulse");
}

/* The timers now run nine times too slowly, so the pulse under way is not worth finishing. */
__attribute__((naked)) static void on_clock_failure(void) { __asm volatile(FRESH_STACK "b halt"); }

#define FIRST_INTERRUPT 16u
#define VECTORS (FIRST_INTERRUPT + FPU_INTERRUPT + 1u)

__extension__ __attribute__((section(".vectors"), used)) static void (*const vectors[VECTORS])(
    void) = {
    [0] = (void (*)(void))stack_top,
    [1] = on_reset,
    [2] = on_clock_failure, /* the NMI */
    [3 ... FIRST_INTERRUPT + TIM4_INTERRUPT - 1] = on_fault,
    [FIRST_INTERRUPT + TIM4_INTERRUPT] = on_position_edge,
    [FIRST_INTERRUPT + TIM4_INTERRUPT + 1 ... FIRST_INTERRUPT + TIM7_INTERRUPT - 1] = on_fault,
    [FIRST_INTERRUPT + TIM7_INTERRUPT] = on_tick,
    [FIRST_INTERRUPT + TIM7_INTERRUPT + 1 ... VECTORS - 1] = on_fault,
};
