// The board: an ATmega328P at 16 MHz and 5 V. Timer 1 makes both edges of each pulse, so no interrupt can move them.
// docs/stimulator.md has the wiring.
#include <avr/wdt.h>

#include "../common/atmega328p.h"
#include "stimulator.h"

_Static_assert(F_CPU == 8 * 1000000UL * TICKS_PER_US, "timer 1 counts ticks");

// A compare register is set at least this many ticks ahead of the counter.
enum { LEAD = 40 };
// More than two milliseconds of the line. A power of two.
enum { INBOX_BYTES = 128 };

static volatile uint16_t overflows;
static volatile uint16_t widths[CHANNELS];
static volatile uint8_t inbox[INBOX_BYTES];
static volatile uint8_t inbox_head;

ISR(USART_RX_vect) { inbox[inbox_head++ % INBOX_BYTES] = UDR0; }
ISR(TIMER0_COMPA_vect) { now_ms++; }
ISR(TIMER1_OVF_vect) { overflows++; }

// The pin has just risen. From now on a match lowers it.
ISR(TIMER1_COMPA_vect) {
  OCR1A += widths[0];
  TCCR1A &= ~_BV(COM1A0);
  TIMSK1 &= ~_BV(OCIE1A);
}

ISR(TIMER1_COMPB_vect) {
  OCR1B += widths[1];
  TCCR1A &= ~_BV(COM1B0);
  TIMSK1 &= ~_BV(OCIE1B);
}

// With interrupts off.
static uint32_t ticks(void) {
  const uint16_t low = TCNT1;
  const bool is_uncounted = (TIFR1 & _BV(TOV1)) && low < 0x8000;
  return (uint32_t)(overflows + is_uncounted) << 16 | low;
}

uint32_t board_pulse(uint8_t channel, uint32_t start, uint16_t width) {
  cli();
  const uint32_t soonest = ticks() + LEAD;
  if ((int32_t)(start - soonest) < 0) start = soonest;
  widths[channel] = width;
  *(channel ? &OCR1B : &OCR1A) = (uint16_t)start;
  TIFR1 = channel ? _BV(OCF1B) : _BV(OCF1A);
  TCCR1A |= channel ? _BV(COM1B0) : _BV(COM1A0);
  TIMSK1 |= channel ? _BV(OCIE1B) : _BV(OCIE1A);
  sei();
  return start;
}

// Lamps 1 to 6 are on D2 to D7, 7 on D8 and 8 on D12. The board's own LED, on D13, shows that it is armed.
void board_show(uint8_t lamps, bool armed) {
  PORTD = (uint8_t)(lamps << 2) | _BV(PD0);
  PORTB = (lamps & 0x40 ? _BV(PB0) : 0) | (lamps & 0x80 ? _BV(PB4) : 0) | (armed ? _BV(PB5) : 0);
}

void board_write(const uint8_t *bytes, uint8_t count) {
  for (uint8_t i = 0; i < count; i++) {
    cli();
    board_send(bytes[i]);
    sei();
  }
}

static void set_up(void) {
  MCUSR = 0;
  wdt_enable(WDTO_15MS);

  // The left channel is on D9 and the right on D10.
  TCCR1A = _BV(COM1A1) | _BV(COM1B1);
  TCCR1B = _BV(CS11);
  TIMSK1 = _BV(TOIE1);
  DDRB = _BV(PB0) | _BV(PB1) | _BV(PB2) | _BV(PB4) | _BV(PB5);
  DDRD = 0xfc;

  OCR0A = F_CPU / 64 / 1000 - 1;
  TCCR0A = _BV(WGM01);
  TCCR0B = _BV(CS01) | _BV(CS00);
  TIMSK0 = _BV(OCIE0A);
  set_up_line();
}

int main(void) {
  set_up();
  open_line();
  uint8_t inbox_tail = 0;
  for (uint32_t tick_ms = 0;;) {
    tick_ms = next_tick(tick_ms);
    const uint8_t head = inbox_head;
    cli();
    const uint32_t now = ticks();
    sei();
    // Under a flood the oldest bytes are dropped, so that the step is never kept waiting.
    if ((uint8_t)(head - inbox_tail) > INBOX_BYTES / 2) inbox_tail = head - INBOX_BYTES / 2;
    while (inbox_tail != head) stimulator_receive(now, inbox[inbox_tail++ % INBOX_BYTES]);
    stimulator_step(now);
    wdt_reset();
  }
}
