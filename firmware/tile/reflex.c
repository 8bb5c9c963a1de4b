#include "reflex.h"

static int32_t clamp(int32_t value, int32_t low, int32_t high) { return value < low ? low : value > high ? high : value; }

// From `from` at 0 to `to` at 255.
static uint8_t mix(uint8_t from, uint8_t to, uint8_t share) {
  const uint16_t weight = (uint16_t)(share + (share >> 7));
  return (uint8_t)((from * (256u - weight) + to * weight) >> 8);
}

void reflex_start(reflex_t *reflex, const config_fields_t *config, uint16_t sum) {
  const bool occupied = config->zero > 0 && (int32_t)sum - config->zero >= config->on;
  reflex->baseline = (int32_t)(occupied ? config->zero : sum) << 8;
}

static void follow(reflex_t *reflex, const config_fields_t *config, uint8_t dt_ms, uint16_t sum, int32_t load) {
  reflex->loaded_ms = reflex->loaded ? reflex->loaded_ms + dt_ms : 0;
  // A loose contact reads low for a moment. Following that at once would leave the tile lit afterwards.
  reflex->lower_ms = load < -(int32_t)config->off ? (uint16_t)(reflex->lower_ms + dt_ms) : 0;
  if (reflex->loaded_ms >= TIMING_MS_ACCEPT_LOAD || reflex->lower_ms >= TIMING_MS_ACCEPT_LOWER) {
    reflex->baseline = (int32_t)sum << 8;
    reflex->loaded_ms = reflex->lower_ms = 0;
  } else if (!reflex->loaded) {
    const int32_t most = (int32_t)config->drift * dt_ms;
    reflex->baseline += clamp(((int32_t)sum << 8) - reflex->baseline, -most, most);
  }
}

void reflex_step(reflex_t *reflex, const config_fields_t *config, uint8_t dt_ms, uint16_t sum, uint8_t rgb[3]) {
  const int32_t load = (int32_t)sum - (reflex->baseline >> 8);
  const bool was_loaded = reflex->loaded;
  reflex->loaded = was_loaded ? load > config->off : load >= config->on;
  follow(reflex, config, dt_ms, sum, load);

  if (reflex->loaded) {
    if (reflex->level == 0) reflex->phase = 0;
    // The colour is that of the step's peak, or every step would fade in the colour of a light one.
    const uint8_t blend = (uint8_t)(255 * (uint32_t)clamp(load - config->light, 0, config->span) / config->span);
    if (!was_loaded || blend > reflex->blend) reflex->blend = blend;
    reflex->level = UINT16_MAX;
  } else {
    reflex->level = (uint16_t)clamp(reflex->level - (int32_t)config->fade * dt_ms, 0, UINT16_MAX);
  }
  reflex->phase = (uint16_t)(reflex->phase + (uint32_t)config->pulse * dt_ms);
  const uint8_t swing = (uint8_t)((reflex->phase < 0x8000 ? reflex->phase : UINT16_MAX - reflex->phase) >> 7);
  const uint8_t brightness = mix((uint8_t)(reflex->level >> 8), 0, mix(0, config->pulse_depth, swing));
  for (uint8_t i = 0; i < 3; i++) {
    rgb[i] = mix(config->idle_rgb[i], mix(config->light_rgb[i], config->heavy_rgb[i], reflex->blend), brightness);
  }
}
