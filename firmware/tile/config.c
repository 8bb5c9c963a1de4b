#include "config.h"

#include <stddef.h>

#include "board.h"

_Static_assert(sizeof(config_fields_t) == CONFIG_BYTES, "the config's fields must have no padding");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the config's fields are read in place");

// EEPROM holds two banks, each a config followed by a generation. A new config goes into the bank that is not in use,
// and its generation is written last.
enum { BANK_BYTES = CONFIG_BYTES + 1 };

static struct {
  uint8_t bank;
  uint8_t generation;
  const config_t *pending;
  uint8_t written;
} storage;

// CRC-32 as in zlib.
static uint32_t checksum(const config_t *config) {
  uint32_t crc = 0xffffffff;
  for (uint8_t i = 0; i < CHECKSUM_AT; i++) {
    crc ^= config->bytes[i];
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xedb88320 : crc >> 1;
  }
  return ~crc;
}

bool config_is_sound(const config_t *config) {
  const config_fields_t *fields = &config->fields;
  return fields->version == CONFIG_VERSION && fields->off < fields->on && fields->span > 0 &&
         fields->resume_c < fields->cut_out_c && fields->cut_out_c <= MAX_CUT_OUT_C &&
         fields->checksum == checksum(config);
}

void config_load(config_t *config) {
  *config = (config_t){.bytes = DEFAULT_CONFIG};
  storage.bank = storage.generation = 0;
  storage.pending = NULL;
  bool found = false;
  for (uint8_t bank = 0; bank < 2; bank++) {
    config_t stored;
    const uint8_t start = (uint8_t)(bank * BANK_BYTES);
    for (uint8_t i = 0; i < CONFIG_BYTES; i++) stored.bytes[i] = board_eeprom_read((uint8_t)(start + i));
    const uint8_t generation = board_eeprom_read((uint8_t)(start + CONFIG_BYTES));
    if (!config_is_sound(&stored) || (found && generation != (uint8_t)(storage.generation + 1))) continue;
    *config = stored;
    storage.bank = bank;
    storage.generation = generation;
    found = true;
  }
}

void config_store(const config_t *config) {
  storage.pending = config;
  storage.written = 0;
}

void config_step(void) {
  if (!storage.pending || !board_eeprom_ready()) return;
  const uint8_t spare = !storage.bank;
  const uint8_t address = (uint8_t)(spare * BANK_BYTES + storage.written);
  const bool last = storage.written == CONFIG_BYTES;
  const uint8_t byte = last ? ++storage.generation : storage.pending->bytes[storage.written++];
  // A cell lasts about 100,000 writes.
  if (board_eeprom_read(address) != byte) board_eeprom_write(address, byte);
  if (!last) return;
  storage.bank = spare;
  storage.pending = NULL;
}
