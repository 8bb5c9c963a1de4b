// The board: an ATmega328P at 16 MHz and 5 V, such as an Arduino Uno, Nano or Pro Mini. docs/tile.md has the wiring.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "board.h"
#include "ring.h"
#include "tile.h"

_Static_assert(F_CPU % (16UL * RING_BAUD) == 0, "the clock must give the ring's baud rate exactly");

// Load sensors are on A0 to A2.
enum { TEMPERATURE_CHANNEL = 3 };
// Takes up the difference between this tile's clock and the last one's over a whole frame. A power of two.
enum { QUEUE_BYTES = 128 };

static volatile uint32_t now_ms;
static uint8_t queue[QUEUE_BYTES];
static uint8_t queue_head;
static uint8_t queue_tail;

void board_lock(void) { cli(); }
void board_unlock(void) { sei(); }

static inline __attribute__((always_inline)) void drain(void) {
  while (queue_tail != queue_head && (UCSR0A & _BV(UDRE0))) UDR0 = queue[queue_tail++ % QUEUE_BYTES];
}

void board_send(uint8_t byte) {
  if (queue_tail == queue_head && (UCSR0A & _BV(UDRE0))) {
    UDR0 = byte;
    return;
  }
  if ((uint8_t)(queue_head - queue_tail) < QUEUE_BYTES) queue[queue_head++ % QUEUE_BYTES] = byte;
  drain();
}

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
ISR(USART_TX_vect) { drain(); }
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

  // The pull-up keeps a cut cable quiet. A bootloader may have left the UART at double speed.
  PORTD = _BV(PD0);
  UCSR0A = 0;
  UBRR0 = F_CPU / 16 / RING_BAUD - 1;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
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

static uint32_t next_tick(uint32_t last_ms) {
  for (;;) {
    cli();
    const uint32_t tick_ms = now_ms;
    if (tick_ms != last_ms) {
      sei();
      return tick_ms;
    }
    // The instruction after sei runs before any interrupt, so a tick cannot slip in between.
    sei();
    sleep_cpu();
  }
}

int main(void) {
  set_up();
  tile_start(0);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0) | _BV(TXCIE0);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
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
