// A tile's config: checking one, and keeping it in EEPROM so that a power cut leaves the old one or the new.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "layout.h"

typedef union {
  config_fields_t fields;
  uint8_t bytes[CONFIG_BYTES];
} config_t;

bool config_is_sound(const config_t *config);

// The newest sound config in EEPROM, or else the one that was built in.
void config_load(config_t *config);

// Starts to store a config, which must stay as it is until the next call.
void config_store(const config_t *config);

// Writes at most one byte, and never waits.
void config_step(void);
