#include "ring.h"

#include <stddef.h>
#include <string.h>

#include "../common/crc.h"
#include "board.h"

// Within the header, a phase is the offset of the byte that comes next.
enum { HUNTING, SYNCING, BODY = HEADER_BYTES, CRC_HIGH, CRC_LOW };

typedef struct {
  uint8_t reading[SLOT_BYTES];
  uint8_t identity[SLOT_BYTES];
} offer_t;

static struct {
  uint8_t phase;
  uint8_t kind;
  uint8_t position;
  uint8_t count;
  uint8_t slot;
  uint8_t offset;
  // What goes into this tile's slot; null in a frame that has none for it.
  const uint8_t *answer;
  uint16_t crc_in;
  uint16_t crc_out;
  uint8_t order[SLOT_BYTES];
  uint8_t gap_ms;
  uint16_t silent_ms;
  ring_mail_t mail;
  // A frame reads the offer that was current at its header, while the next is written into the other.
  offer_t offers[2];
  uint8_t current;
  uint8_t in_use;
} ring;

void ring_start(void) { memset(&ring, 0, sizeof ring); }

static uint8_t take_header(uint8_t byte) {
  switch (ring.phase++) {
    case HEADER_KIND:
      ring.kind = byte;
      break;
    case HEADER_HOP:
      ring.position = byte;
      return byte == UINT8_MAX ? byte : (uint8_t)(byte + 1);
    case HEADER_COUNT:
      ring.count = byte;
      ring.slot = ring.offset = 0;
      ring.answer = NULL;
      if (byte == 0) ring.phase = CRC_HIGH;
      break;
    default:
      break;
  }
  return byte;
}

static uint8_t take_body(uint8_t byte) {
  if (ring.slot == ring.position) {
    if (ring.offset == 0) {
      const offer_t *offer = ring.current ? &ring.offers[1] : &ring.offers[0];
      ring.in_use = ring.current;
      if (ring.kind == FRAME_KIND_DATA) ring.answer = offer->reading;
      if (ring.kind == FRAME_KIND_IDENTIFY) ring.answer = offer->identity;
    }
    if (ring.answer) {
      ring.order[ring.offset] = byte;
      byte = ring.answer[ring.offset];
    }
  }
  if (++ring.offset == SLOT_BYTES) {
    ring.offset = 0;
    if (++ring.slot == ring.count) ring.phase = CRC_HIGH;
  }
  return byte;
}

static void deliver(void) {
  ring.mail.heard = true;
  if (!ring.answer) return;
  ring.mail.has_order = true;
  if (ring.kind == FRAME_KIND_IDENTIFY) ring.mail.identified = true;
  memcpy(ring.mail.order, ring.order, SLOT_BYTES);
}

void ring_receive(uint8_t byte) {
  uint8_t out = byte;
  ring.gap_ms = 0;
  if (ring.phase < HEADER_KIND) {
    const bool synced = ring.phase == SYNCING && byte == SYNC_SECOND;
    ring.phase = synced ? HEADER_KIND : byte == SYNC_FIRST ? SYNCING : HUNTING;
    // Noise on a cut cable goes no further than this tile.
    if (ring.phase == HUNTING) return;
    ring.crc_in = ring.crc_out = 0xffff;
  } else if (ring.phase < CRC_HIGH) {
    out = ring.phase == BODY ? take_body(byte) : take_header(byte);
    ring.crc_in = crc16(ring.crc_in, byte);
    ring.crc_out = crc16(ring.crc_out, out);
  } else if (ring.phase == CRC_HIGH) {
    // The frame has gone on before it could be checked. Its new CRC is made wrong by just what the old one was, so
    // that every later tile and the host refuse it too.
    ring.crc_in ^= (uint16_t)((uint16_t)byte << 8);
    out = (uint8_t)((ring.crc_out ^ ring.crc_in) >> 8);
    ring.phase = CRC_LOW;
  } else {
    ring.crc_in ^= byte;
    out = (uint8_t)(ring.crc_out ^ ring.crc_in);
    ring.phase = HUNTING;
    if (ring.crc_in == 0) deliver();
  }
  board_send(out);
}

void ring_offer(const uint8_t reading[SLOT_BYTES], const uint8_t identity[SLOT_BYTES]) {
  const uint8_t spare = !ring.current;
  board_lock();
  const bool being_read = ring.phase == BODY && ring.slot == ring.position && ring.offset > 0 && ring.in_use == spare;
  board_unlock();
  if (being_read) return;
  memcpy(ring.offers[spare].reading, reading, SLOT_BYTES);
  memcpy(ring.offers[spare].identity, identity, SLOT_BYTES);
  board_lock();
  ring.current = spare;
  board_unlock();
}

void ring_step(uint8_t dt_ms, ring_mail_t *mail) {
  static const uint8_t beacon[BEACON_BYTES] = BEACON_FRAME;

  board_lock();
  // The time that has passed counts only from the step after a byte, since the byte may have come at its very end.
  if (ring.gap_ms > TIMING_MS_FRAME_GAP) ring.phase = HUNTING;
  else ring.gap_ms = ring.gap_ms == 0 ? 1 : (uint8_t)(ring.gap_ms + dt_ms);
  board_unlock();

  board_lock();
  *mail = ring.mail;
  ring.mail.heard = ring.mail.identified = ring.mail.has_order = false;
  board_unlock();

  if (mail->heard) ring.silent_ms = 0;
  else if (ring.silent_ms < TIMING_MS_SILENCE) ring.silent_ms += dt_ms;
  if (ring.silent_ms < TIMING_MS_SILENCE) return;
  board_lock();
  if (ring.phase == HUNTING) {
    for (uint8_t i = 0; i < BEACON_BYTES; i++) board_send(beacon[i]);
    ring.silent_ms = TIMING_MS_SILENCE - TIMING_MS_BEACON_PERIOD;
  }
  board_unlock();
}
