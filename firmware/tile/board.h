// What the portable core needs from a board. A port to another chip is one file that provides these, feeds
// ring_receive() from its UART, and calls tile_step() every millisecond.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// Keep ring_receive() from running. The core holds this for much less than one byte's time.
void board_lock(void);
void board_unlock(void);

// Queues a byte for the next tile. Called from ring_receive(), or under the lock.
void board_send(uint8_t byte);

// A write must return at once. The core makes no other access until the EEPROM is ready again.
bool board_eeprom_ready(void);
uint8_t board_eeprom_read(uint8_t address);
void board_eeprom_write(uint8_t address, uint8_t byte);
