/* The hardware interface: the five functions that a lab writes for its own board.
 * The core calls them from jerboa_board_init and jerboa_board_tick only. None may block. */
#ifndef JERBOA_HAL_H
#define JERBOA_HAL_H

#include "jerboa/protocol.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A free-running microsecond clock that wraps at 2^32. */
uint32_t jerboa_hal_time(void);

/* Fills in every reading. Returns false if one cannot be trusted, which stops the motors.
 * To ride through a few bad readings, pass each sensor through a jerboa_screen. */
bool jerboa_hal_sense(jerboa_readings *readings);

/* Sets both motors. A positive duty must turn a hip so that its raw angle rises.
 * Without `enable`, switch the power stage off: a duty of zero would still brake. */
void jerboa_hal_drive(bool enable, const int16_t duty[JERBOA_HIPS]);

/* Takes one byte from the receive buffer. Returns false if that is empty. */
bool jerboa_hal_receive(uint8_t *byte);

/* Copies a frame into the transmit buffer, or drops it if there is no room. */
void jerboa_hal_send(const uint8_t *bytes, size_t count);

#ifdef __cplusplus
}
#endif

#endif
