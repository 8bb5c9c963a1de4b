#include "stimulator.h"

#include <string.h>

#include "../common/crc.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "fields are copied as they are");
_Static_assert(LIMIT_RATE_CHZ <= 100 * BOUND_MOST_RATE_HZ, "a faster pulse could go unreported");
_Static_assert(LIMIT_WIDTH_US >= BOUND_LEAST_WIDTH_US && LIMIT_WIDTH_US <= BOUND_MOST_WIDTH_US, "the width's limit");

#define TICKS_PER_MS (1000UL * TICKS_PER_US)
// A pulse is handed to the board this long ahead, which is more than one step.
#define LOOK_AHEAD (2 * TICKS_PER_MS)
// Longer than any period, and short enough to compare times across a wrap.
#define LONG_AGO (1UL << 30)

enum {
  COMMAND_BYTES = HEADER_BYTES + SLOT_BYTES * COMMAND_SLOTS + CRC_BYTES,
  REPORT_BYTES = HEADER_BYTES + SLOT_BYTES * REPORT_SLOTS + CRC_BYTES,
};

static struct {
  // 0 is off.
  uint32_t period;
  // The next pulse is a period after this, whatever the orders in between.
  uint32_t from;
  uint32_t last;
} channels[CHANNELS];

static bool armed;
static uint32_t echo;
static uint16_t width;
static uint8_t lamps;
static uint8_t steps;
// The latest bytes, so that a frame is found whatever came before it.
static uint8_t window[COMMAND_BYTES];

static uint16_t crc_of(const uint8_t *frame, uint8_t end) {
  uint16_t crc = 0xffff;
  for (uint8_t i = HEADER_KIND; i < end; i++) crc = crc16(crc, frame[i]);
  return crc;
}

static uint16_t within(const uint8_t *field, uint16_t least, uint16_t most) {
  uint16_t value;
  memcpy(&value, field, sizeof value);
  return value < least ? least : value > most ? most : value;
}

static bool is_stale(uint32_t now, uint32_t reported) { return now - reported >= ECHO_LASTS_MS * TICKS_PER_MS; }

static void disarm(void) {
  armed = false;
  lamps = 0;
  for (uint8_t i = 0; i < CHANNELS; i++) channels[i].period = 0;
}

static void obey(uint32_t now, uint8_t kind, const uint8_t *body) {
  if (kind == MESSAGE_STOP) return disarm();
  uint32_t echoed;
  memcpy(&echoed, body + COMMAND_ECHO, sizeof echoed);
  // An order that has waited in a buffer, or whose sender cannot hear the pulses, starts nothing.
  if (is_stale(now, echoed) || !(kind == MESSAGE_ARM || (kind == MESSAGE_RUN && armed))) return;
  armed = true;
  echo = echoed;
  if (kind == MESSAGE_ARM) return;
  for (uint8_t i = 0; i < CHANNELS; i++) {
    const uint16_t rate = within(body + COMMAND_RATES + 2 * i, 0, LIMIT_RATE_CHZ);
    channels[i].period = rate ? (100000 * TICKS_PER_MS + rate - 1) / rate : 0;
  }
  width = TICKS_PER_US * within(body + COMMAND_WIDTH, BOUND_LEAST_WIDTH_US, LIMIT_WIDTH_US);
  lamps = body[COMMAND_LAMPS];
}

void stimulator_receive(uint32_t now, uint8_t byte) {
  memmove(window, window + 1, COMMAND_BYTES - 1);
  window[COMMAND_BYTES - 1] = byte;
  if (window[0] != SYNC_FIRST || window[1] != SYNC_SECOND || window[HEADER_COUNT] != COMMAND_SLOTS) return;
  if (crc_of(window, COMMAND_BYTES) == 0) obey(now, window[HEADER_KIND], window + HEADER_BYTES);
}

static void report(uint32_t now) {
  uint8_t frame[REPORT_BYTES] = {SYNC_FIRST, SYNC_SECOND, MESSAGE_REPORT, [HEADER_COUNT] = REPORT_SLOTS};
  uint8_t *const body = frame + HEADER_BYTES;
  memcpy(body + REPORT_NOW, &now, sizeof now);
  for (uint8_t i = 0; i < CHANNELS; i++) memcpy(body + REPORT_PULSES + 4 * i, &channels[i].last, sizeof now);
  memcpy(body + REPORT_MOST_RATE, &(uint16_t){LIMIT_RATE_CHZ}, sizeof(uint16_t));
  memcpy(body + REPORT_MOST_WIDTH, &(uint16_t){LIMIT_WIDTH_US}, sizeof(uint16_t));
  body[REPORT_LAMPS] = lamps;
  body[REPORT_ARMED] = armed;
  const uint16_t crc = crc_of(frame, REPORT_BYTES - CRC_BYTES);
  frame[REPORT_BYTES - 2] = (uint8_t)(crc >> 8);
  frame[REPORT_BYTES - 1] = (uint8_t)crc;
  board_write(frame, REPORT_BYTES);
}

void stimulator_step(uint32_t now) {
  if (armed && is_stale(now, echo)) disarm();
  for (uint8_t i = 0; i < CHANNELS; i++) {
    if ((int32_t)(now - channels[i].from) > (int32_t)LONG_AGO) channels[i].from = now - LONG_AGO;
    const uint32_t due = channels[i].from + channels[i].period;
    if (channels[i].period == 0 || (int32_t)(due - now) > (int32_t)LOOK_AHEAD) continue;
    channels[i].from = channels[i].last = board_pulse(i, due, width);
  }
  board_show(lamps, armed);
  if (++steps % REPORT_EVERY_MS == 0) report(now);
}
