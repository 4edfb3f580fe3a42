/* The independent watchdog. Its own clock of 30 to 50 kHz gives a timeout of 8 to 13.3 ms. */
#include "mblc.h"

enum { START = 0xCCCC, UNLOCK = 0x5555, FEED = 0xAAAA };
enum { DIVIDED_BY_4 = 0, COUNTS = 100 };

#define TRIES 100000u /* at least 5 ms; its clock starts and takes the values in about 1 ms */

bool watchdog_caused_reset(void) {
  const bool caused = RCC_CSR & RCC_CSR_IWDGRSTF;
  RCC_CSR |= RCC_CSR_RMVF;
  return caused;
}

/* The timeout holds from the first feed, which is before any command can count. */
bool watchdog_start(void) {
  IWDG_KR = START;
  IWDG_KR = UNLOCK;
  IWDG_PR = DIVIDED_BY_4;
  IWDG_RLR = COUNTS - 1;
  return await(&IWDG_SR, IWDG_SR_PVU | IWDG_SR_RVU, 0, TRIES);
}

void watchdog_feed(void) { IWDG_KR = FEED; }
