// The board: an ATmega328P at 16 MHz and 5 V, such as an Arduino Uno, Nano or Pro Mini. docs/tile.md has the wiring.
#include <avr/wdt.h>

#include "../common/atmega328p.h"
#include "board.h"
#include "ring.h"
#include "tile.h"

// Load sensors are on A0 to A2.
enum { TEMPERATURE_CHANNEL = 3 };

void board_lock(void) { cli(); }
void board_unlock(void) { sei(); }

bool board_eeprom_ready(void) { return !(EECR & _BV(EEPE)); }

uint8_t board_eeprom_read(uint8_t address) {
  while (!board_eeprom_ready()) continue;
  EEAR = address;
  EECR |= _BV(EERE);
  return EEDR;
}

void board_eeprom_write(uint8_t address, uint8_t byte) {
  EEAR = address;
  EEDR = byte;
  // The second write must follow the first within four cycles.
  cli();
  EECR = _BV(EEMPE);
  EECR |= _BV(EEPE);
  sei();
}

// A byte arrives every 320 cycles. Flattening saves the registers that a call would push.
ISR(USART_RX_vect, __attribute__((flatten))) { ring_receive(UDR0); }
ISR(TIMER1_COMPA_vect) { now_ms++; }

static void set_up(void) {
  // After a watchdog reset, the watchdog is still running, at its shortest period.
  MCUSR = 0;
  wdt_enable(WDTO_120MS);

  // Red on D6, green on D5 and blue on D3: fast PWM at 977 Hz.
  DDRD = _BV(PD6) | _BV(PD5) | _BV(PD3);
  TCCR0A = _BV(WGM01) | _BV(WGM00);
  TCCR0B = _BV(CS01) | _BV(CS00);
  TCCR2A = _BV(WGM21) | _BV(WGM20);
  TCCR2B = _BV(CS22);

  OCR1A = F_CPU / 64 / 1000 - 1;
  TCCR1A = 0;
  TCCR1B = _BV(WGM12) | _BV(CS11) | _BV(CS10);
  TIMSK1 = _BV(OCIE1A);

  // 125 kHz, within the range that gives all ten bits.
  ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  DIDR0 = 0x0f;

  set_up_line();
}

static uint16_t convert(uint8_t channel) {
  ADMUX = _BV(REFS0) | channel;
  ADCSRA |= _BV(ADSC);
  while (ADCSRA & _BV(ADSC)) continue;
  return ADC;
}

// A TMP36 gives 500 mV at 0 °C and 10 mV more for each degree.
static int8_t temperature_c(void) {
  const int16_t degrees = (int16_t)(((uint32_t)convert(TEMPERATURE_CHANNEL) * 500 + 512) >> 10) - 50;
  return degrees > INT8_MAX ? INT8_MAX : (int8_t)degrees;
}

// Fast PWM gives a short pulse even at 0, so a dark lamp's pin is taken off its timer.
static void show(const uint8_t rgb[3]) {
  OCR0A = rgb[0];
  OCR0B = rgb[1];
  OCR2B = rgb[2];
  const uint8_t timer0 = _BV(WGM01) | _BV(WGM00) | (rgb[0] ? _BV(COM0A1) : 0) | (rgb[1] ? _BV(COM0B1) : 0);
  const uint8_t timer2 = _BV(WGM21) | _BV(WGM20) | (rgb[2] ? _BV(COM2B1) : 0);
  if (TCCR0A != timer0) TCCR0A = timer0;
  if (TCCR2A != timer2) TCCR2A = timer2;
}

int main(void) {
  set_up();
  tile_start(0);
  open_line();
  for (uint32_t tick_ms = 0;;) {
    tick_ms = next_tick(tick_ms);
    const int8_t degrees = temperature_c();
    uint16_t counts[SENSORS];
    for (uint8_t i = 0; i < SENSORS; i++) counts[i] = convert(i) << 2;
    uint8_t rgb[3];
    tile_step(tick_ms, counts, degrees, rgb);
    show(rgb);
    wdt_reset();
  }
}
