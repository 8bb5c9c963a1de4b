// A floor tile, apart from its hardware.
#pragma once
#include <stdint.h>

#include "layout.h"

// Call this before the first byte goes to ring_receive().
void tile_start(uint32_t now_ms);

// Takes the sensors, each from 0 to FULL_SCALE, and gives what the lamps should show. `now_ms` may wrap.
void tile_step(uint32_t now_ms, const uint16_t counts[SENSORS], int8_t temperature_c, uint8_t rgb[3]);
