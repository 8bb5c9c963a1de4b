#pragma once
#include <stdint.h>

// CRC-16/CCITT-FALSE, a byte at a time with no table.
static inline __attribute__((always_inline)) uint16_t crc16(uint16_t crc, uint8_t byte) {
  uint8_t x = (uint8_t)(crc >> 8) ^ byte;
  x ^= x >> 4;
  const uint8_t high = (uint8_t)crc ^ (uint8_t)(x << 4) ^ (uint8_t)(x >> 3);
  const uint8_t low = (uint8_t)(x << 5) ^ x;
  return (uint16_t)((uint16_t)high << 8 | low);
}
