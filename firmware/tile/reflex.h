// Light on load, above a baseline that follows drift. `sum` is that of the three sensors.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "layout.h"

typedef struct {
  bool loaded;
  // In 1/256 count.
  int32_t baseline;
  uint16_t lower_ms;
  uint32_t loaded_ms;
  uint16_t level;
  uint16_t phase;
  uint8_t blend;
} reflex_t;

// Takes the first baseline: the calibrated zero if someone is on the tile, and otherwise what the sensors read.
void reflex_start(reflex_t *reflex, const config_fields_t *config, uint16_t sum);

void reflex_step(reflex_t *reflex, const config_fields_t *config, uint8_t dt_ms, uint16_t sum, uint8_t rgb[3]);
