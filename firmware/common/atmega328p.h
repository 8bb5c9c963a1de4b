// What every board does alike on an ATmega328P: the serial line, and sleeping until the next millisecond. One file of an
// image includes this, and adds to now_ms from a timer.
#pragma once
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "layout.h"

_Static_assert(F_CPU % (16UL * RING_BAUD) == 0, "the clock must give the ring's baud rate exactly");

// Takes up the difference between a tile's clock and the last one's over a whole frame. A power of two.
enum { QUEUE_BYTES = 128 };

static volatile uint32_t now_ms;
static uint8_t queue[QUEUE_BYTES];
static uint8_t queue_head;
static uint8_t queue_tail;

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

ISR(USART_TX_vect) { drain(); }

static void set_up_line(void) {
  // The pull-up keeps a cut cable quiet. A bootloader may have left the UART at double speed.
  PORTD = _BV(PD0);
  UCSR0A = 0;
  UBRR0 = F_CPU / 16 / RING_BAUD - 1;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
}

static void open_line(void) {
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0) | _BV(TXCIE0);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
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
