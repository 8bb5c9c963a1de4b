// A stimulator, apart from its hardware. Times are in ticks, and may wrap.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "layout.h"

// Call these from one thread: the first for each byte, and the second every millisecond.
void stimulator_receive(uint32_t now, uint8_t byte);
void stimulator_step(uint32_t now);

// A port to another chip provides the rest.

// Schedules a pulse that is less than 10 ms away, and returns when it will start: at once, if `start` has passed. The
// channel's last pulse has ended.
uint32_t board_pulse(uint8_t channel, uint32_t start, uint16_t width);
void board_show(uint8_t lamps, bool armed);
void board_write(const uint8_t *bytes, uint8_t count);
