#include "tile.h"

#include <string.h>

#include "config.h"
#include "reflex.h"
#include "ring.h"

enum { CHUNKS = CONFIG_BYTES / CHUNK_BYTES };
_Static_assert(CHUNKS * CHUNK_BYTES == CONFIG_BYTES && CHUNKS < 128, "a config must be a whole number of chunks");

// Every timeout counts down by elapsed time, so none depends on where the millisecond counter stands.
static struct {
  uint32_t last_ms;
  config_t config;
  config_t staged;
  reflex_t reflex;
  // In 1/16 count.
  uint16_t smoothed[SENSORS];
  uint8_t ordered_rgb[3];
  uint16_t order_ms;
  uint16_t starting_ms;
  bool cut_out;
  bool unidentified;
} tile;

static uint16_t count_down(uint16_t left_ms, uint8_t dt_ms) { return left_ms > dt_ms ? left_ms - dt_ms : 0; }

static void offer(int8_t temperature_c) {
  uint16_t counts[SENSORS];
  for (uint8_t i = 0; i < SENSORS; i++) counts[i] = (uint16_t)(tile.smoothed[i] + 8) >> 4;
  const uint8_t status = (tile.starting_ms > 0 ? STATUS_STARTING : 0) | (tile.cut_out ? STATUS_CUT_OUT : 0) |
                         (tile.unidentified ? STATUS_UNIDENTIFIED : 0) | (tile.reflex.loaded ? STATUS_LOADED : 0);
  const uint8_t reading[SLOT_BYTES] = {
      (uint8_t)(counts[0] >> 4), (uint8_t)(counts[0] << 4 | counts[1] >> 8), (uint8_t)counts[1],
      (uint8_t)(counts[2] >> 4), (uint8_t)(counts[2] << 4 | status),         (uint8_t)temperature_c,
  };
  uint8_t identity[SLOT_BYTES] = {[IDENTITY_PROTOCOL] = PROTOCOL_VERSION, [IDENTITY_CONFIG_VERSION] = CONFIG_VERSION};
  memcpy(&identity[IDENTITY_CHECKSUM], &tile.config.bytes[CHECKSUM_AT], CONFIG_BYTES - CHECKSUM_AT);
  ring_offer(reading, identity);
}

void tile_start(uint32_t now_ms) {
  memset(&tile, 0, sizeof tile);
  tile.last_ms = now_ms;
  tile.starting_ms = TIMING_MS_STARTING;
  tile.unidentified = true;
  config_load(&tile.config);
  ring_start();
  offer(0);
}

static void take_chunk(uint8_t chunk, const uint8_t bytes[CHUNK_BYTES]) {
  if (chunk < 1 || chunk > CHUNKS) return;
  memcpy(&tile.staged.bytes[CHUNK_BYTES * (chunk - 1)], bytes, CHUNK_BYTES);
  const bool is_new = tile.staged.fields.checksum != tile.config.fields.checksum;
  if (chunk < CHUNKS || !is_new || !config_is_sound(&tile.staged)) return;
  tile.config = tile.staged;
  tile.unidentified = true;
  config_store(&tile.config);
}

static void obey(uint8_t dt_ms) {
  ring_mail_t mail;
  ring_step(dt_ms, &mail);
  if (mail.identified) tile.unidentified = false;
  tile.order_ms = count_down(tile.order_ms, dt_ms);
  if (!mail.has_order) return;
  tile.order_ms = mail.order[ORDER_FLAGS] & OVERRIDE ? TIMING_MS_ORDER_LASTS : 0;
  memcpy(tile.ordered_rgb, &mail.order[ORDER_RGB], 3);
  take_chunk(mail.order[ORDER_FLAGS] >> 1, &mail.order[ORDER_CHUNK]);
}

void tile_step(uint32_t now_ms, const uint16_t counts[SENSORS], int8_t temperature_c, uint8_t rgb[3]) {
  const uint32_t elapsed_ms = now_ms - tile.last_ms;
  const uint8_t dt_ms = elapsed_ms < TIMING_MS_LONGEST_STEP ? (uint8_t)elapsed_ms : TIMING_MS_LONGEST_STEP;
  const config_fields_t *config = &tile.config.fields;
  tile.last_ms = now_ms;
  obey(dt_ms);

  const uint8_t weight = tile.starting_ms > 0 || dt_ms > TIMING_MS_SMOOTHING ? TIMING_MS_SMOOTHING : dt_ms;
  uint16_t sum = 0;
  for (uint8_t i = 0; i < SENSORS; i++) {
    const uint32_t kept = (uint32_t)tile.smoothed[i] * (uint8_t)(TIMING_MS_SMOOTHING - weight);
    tile.smoothed[i] = (uint16_t)((kept + (uint32_t)(uint16_t)(counts[i] << 4) * weight) / TIMING_MS_SMOOTHING);
    sum += counts[i];
  }

  if (tile.starting_ms > 0) {
    tile.starting_ms = count_down(tile.starting_ms, dt_ms);
    reflex_start(&tile.reflex, config, sum);
  }
  // The reflex runs under an order too, so that it is up to date when the order ends.
  reflex_step(&tile.reflex, config, dt_ms, sum, rgb);
  tile.cut_out = tile.cut_out ? temperature_c > config->resume_c : temperature_c >= config->cut_out_c;
  if (tile.cut_out) memset(rgb, 0, 3);
  else if (tile.order_ms > 0) memcpy(rgb, tile.ordered_rgb, 3);

  offer(temperature_c);
  config_step();
}
