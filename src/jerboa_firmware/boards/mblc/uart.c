/* The line to the host, 921600 baud, 8N1. DMA moves the bytes both ways, so nothing waits. */
#include "mblc.h"

#define BAUD 921600u
#define RING_SIZE 256u /* 2.8 ms of a full line */

enum { USART_FUNCTION = 7 };

static const struct {
  uint32_t usart, clock_mhz;
  pin out, in;
  uint32_t out_channel, in_channel; /* of DMA1 */
} uarts[] = {
    {USART1, CLOCK_MHZ, {GPIOA, 9}, {GPIOA, 10}, 4, 5},
    {USART2, CLOCK_MHZ / 2, {GPIOA, 2}, {GPIOA, 3}, 7, 6},
};
#define HOST uarts[HOST_UART - 1]

static volatile uint8_t ring[RING_SIZE], outgoing[JERBOA_SENSOR_FRAME_SIZE];
static uint32_t taken, filled; /* places in the ring */

void uart_start(void) {
  clock_enable(&RCC_AHBENR, RCC_AHBENR_IOPAEN | RCC_AHBENR_DMAEN);
  if (HOST.usart == USART1) {
    clock_enable(&RCC_APB2ENR, RCC_APB2ENR_USART1EN);
  } else {
    clock_enable(&RCC_APB1ENR, RCC_APB1ENR_USART2EN);
  }
  DMA1_CPARn(HOST.out_channel) = (uint32_t)&USART_TDR(HOST.usart);
  DMA1_CMARn(HOST.out_channel) = (uint32_t)outgoing;
  DMA1_CPARn(HOST.in_channel) = (uint32_t)&USART_RDR(HOST.usart);
  DMA1_CMARn(HOST.in_channel) = (uint32_t)ring;
  DMA1_CNDTRn(HOST.in_channel) = RING_SIZE;
  DMA1_CCRn(HOST.in_channel) = DMA1_CCRn_MINC | DMA1_CCRn_CIRC | DMA1_CCRn_EN;

  pin_as_alternate(HOST.in, USART_FUNCTION, PULL_UP);
  USART_BRR(HOST.usart) = (HOST.clock_mhz * 1000000u + BAUD / 2) / BAUD;
  /* An overrun must not stop reception: the CRC finds what it cost. */
  USART_CR3(HOST.usart) = USART_CR3_DMAR | USART_CR3_DMAT | USART_CR3_OVRDIS;
  USART_CR1(HOST.usart) = USART_CR1_UE | USART_CR1_RE | USART_CR1_TE;
  pin_as_alternate(HOST.out, USART_FUNCTION, PULL_UP);
}

bool jerboa_hal_receive(uint8_t *byte) {
  if (taken == filled) {
    filled = (RING_SIZE - DMA1_CNDTRn(HOST.in_channel)) % RING_SIZE;
    if (taken == filled) {
      return false;
    }
  }
  *byte = ring[taken];
  taken = (taken + 1) % RING_SIZE;
  return true;
}

void jerboa_hal_send(const uint8_t *bytes, size_t count) {
  if (count > sizeof outgoing || DMA1_CNDTRn(HOST.out_channel) != 0) {
    return;
  }
  DMA1_CCRn(HOST.out_channel) = 0; /* the count can be set only while the channel is off */
  for (size_t i = 0; i < count; i++) {
    outgoing[i] = bytes[i];
  }
  DMA1_CNDTRn(HOST.out_channel) = count;
  DMA1_CCRn(HOST.out_channel) = DMA1_CCRn_MINC | DMA1_CCRn_DIR | DMA1_CCRn_EN;
}
