// The tile's part in the ring: each byte is passed on as it arrives, so a tile delays a frame by about one byte.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "layout.h"

// What sound frames have brought since the last collection.
typedef struct {
  bool heard;
  bool identified;
  bool has_order;
  uint8_t order[SLOT_BYTES];
} ring_mail_t;

void ring_start(void);

// Takes one byte from the UART. May run in an interrupt.
void ring_receive(uint8_t byte);

// Sets what this tile puts in its slot of a data frame, and of an identification frame.
void ring_offer(const uint8_t reading[SLOT_BYTES], const uint8_t identity[SLOT_BYTES]);

// Collects the mail, gives up a frame that was cut off, and sends a beacon if the ring is silent.
void ring_step(uint8_t dt_ms, ring_mail_t *mail);
