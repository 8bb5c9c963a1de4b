// A board for the host, driven by a script on standard input. Each command prints one line.
#include <stdio.h>
#include <string.h>

#include "board.h"
#include "config.h"
#include "ring.h"
#include "tile.h"

static uint8_t eeprom[256];
static bool echo;

void board_lock(void) {}
void board_unlock(void) {}
void board_send(uint8_t byte) {
  if (echo) printf("%02x", byte);
}
bool board_eeprom_ready(void) { return true; }
uint8_t board_eeprom_read(uint8_t address) { return eeprom[address]; }
void board_eeprom_write(uint8_t address, uint8_t byte) { eeprom[address] = byte; }

static uint32_t number(int bytes) {
  uint32_t value = 0;
  for (int i = 0; i < bytes; i++) value |= (uint32_t)(uint8_t)getchar() << 8 * i;
  return value;
}

int main(void) {
  memset(eeprom, 0xff, sizeof eeprom);
  for (int command; (command = getchar()) != EOF; putchar('\n')) {
    echo = command == 'F';
    if (command == 'P') {
      tile_start(number(4));
    } else if (command == 'E') {
      for (size_t i = 0; i < sizeof eeprom; i++) eeprom[i] = (uint8_t)number(1);
    } else if (command == 'F') {
      for (uint32_t left = number(2); left > 0; left--) ring_receive((uint8_t)number(1));
    } else if (command == 'C') {
      config_t config;
      for (size_t i = 0; i < CONFIG_BYTES; i++) config.bytes[i] = (uint8_t)number(1);
      printf("%d", config_is_sound(&config));
    } else if (command == 'S') {
      const uint32_t now_ms = number(4);
      uint16_t counts[SENSORS];
      for (size_t i = 0; i < SENSORS; i++) counts[i] = (uint16_t)number(2);
      uint8_t rgb[3];
      tile_step(now_ms, counts, (int8_t)number(1), rgb);
      printf("%02x%02x%02x", rgb[0], rgb[1], rgb[2]);
    }
  }
}
