// ATmega328Ps under avr8js, with what a circuit would give them: power, wires and sensors.
import * as avr from "avr8js";

export const CYCLES_PER_MS = 16_000;
const SLEEP = 0x9588;
const SP = 0x5d;

export function parseHex(hex: string) {
  const flash = new Uint8Array(32_768).fill(0xff);
  for (const line of hex.split("\n").filter((each) => each.slice(7, 9) === "00")) {
    const bytes = Uint8Array.fromHex(line.trim().slice(1));
    flash.set(bytes.subarray(4, -1), bytes[1] << 8 | bytes[2]);
  }
  return flash;
}

/** A byte on a wire, and the cycle at which its stop bit ends. */
export type Timed = [cycle: number, byte: number];

/** One chip. Its time goes on, and its EEPROM stays, while it has no power. */
export class Chip {
  readonly eeprom = new avr.EEPROMMemoryBackend(1024);
  /** Volts on A0 to A5. */
  readonly volts = [0, 0, 0, 0, 0, 0];
  /** Bytes that arrived before the last one had been read. The real chip has a byte more of slack. */
  overruns = 0;
  deepestStack = 0;
  cpu!: avr.CPU;
  ports!: Record<"B" | "D", avr.AVRIOPort>;
  adc!: avr.AVRADC;
  usart!: avr.AVRUSART;
  onEepromWrite = (_address: number) => {};
  #powered = false;
  #sent: Timed[] = [];
  #arriving: Timed[] = [];

  /** avr8js leaves out the transmitter's holding register, which `holdingRegister` puts back as in the data sheet. */
  constructor(readonly flash: Uint8Array, readonly options: { holdingRegister?: boolean } = {}) {
    const write = this.eeprom.writeMemory.bind(this.eeprom);
    this.eeprom.writeMemory = (address, value) => (write(address, value), this.onEepromWrite(address));
    this.powerOn();
  }

  powerOn() {
    const cycles = this.cpu?.cycles ?? 0;
    const cpu = this.cpu = new avr.CPU(new Uint16Array(this.flash.slice().buffer), 2048);
    cpu.cycles = cycles;
    // The watchdog resets the whole chip, and avr8js would reset only the core.
    cpu.reset = () => this.powerOn();
    this.ports = { B: new avr.AVRIOPort(cpu, avr.portBConfig), D: new avr.AVRIOPort(cpu, avr.portDConfig) };
    new avr.AVRIOPort(cpu, avr.portCConfig);
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, config);
    new avr.AVREEPROM(cpu, this.eeprom);
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, 16e6, avr.clockConfig));
    this.adc = new avr.AVRADC(cpu, avr.adcConfig);
    Object.assign(this.adc, { channelValues: this.volts });
    const usart = this.usart = new avr.AVRUSART(cpu, avr.usart0Config, 16e6);
    usart.onByteTransmit = (byte) => this.#sent.push([cpu.cycles + usart.cyclesPerChar, byte]);
    if (this.options.holdingRegister) this.#addHoldingRegister();
    this.#powered = true;
  }

  powerOff() {
    this.#powered = false;
  }

  /** Runs up to a cycle while bytes arrive, and returns those that it sent. */
  run(until: number, arriving: Timed[] = []): Timed[] {
    this.#arriving.push(...arriving);
    let taken = 0;
    for (; taken < this.#arriving.length && this.#arriving[taken][0] <= until; taken++) {
      this.#execute(this.#arriving[taken][0]);
      if (!this.#powered) continue;
      if (this.cpu.data[avr.usart0Config.UCSRA] & 0x80) this.overruns++;
      this.usart.writeByte(this.#arriving[taken][1], true);
    }
    this.#arriving.splice(0, taken);
    this.#execute(until);
    return this.#sent.splice(0);
  }

  #execute(until: number) {
    const { cpu } = this;
    const inner = cpu as unknown as { nextClockEvent: { cycles: number } | null };
    const top = cpu.data.length - 1;
    while (cpu.cycles < until && this.#powered && cpu === this.cpu) {
      if (cpu.progMem[cpu.pc] === SLEEP) {
        // avr8js runs straight through SLEEP. Skipping to the next event is what makes an idle chip cheap.
        while (cpu.nextInterrupt < 0 && cpu.cycles < until && cpu.progMem[cpu.pc] === SLEEP) {
          cpu.cycles = Math.max(cpu.cycles, Math.min(until, inner.nextClockEvent?.cycles ?? until));
          cpu.pc++;
          const asleep = cpu.pc;
          cpu.tick();
          if (cpu.pc === asleep) cpu.pc--;
        }
        if (cpu.cycles >= until) break;
      }
      avr.avrInstruction(cpu);
      cpu.tick();
      const depth = top - (cpu.data[SP] | cpu.data[SP + 1] << 8);
      if (depth > this.deepestStack && cpu.data[0x5f] & 0x80 || depth === this.deepestStack + 1) {
        this.deepestStack = depth;
      }
    }
    if (cpu !== this.cpu) this.#execute(until);
    cpu.cycles = Math.max(cpu.cycles, until);
  }

  #addHoldingRegister() {
    const { cpu, usart } = this;
    const { UDRE, TXC } = usart as unknown as Record<string, avr.AVRInterruptConfig>;
    let freeAt = 0;
    const finish = () => cpu.cycles >= freeAt && cpu.setInterruptFlag(TXC);
    cpu.writeHooks[avr.usart0Config.UDR] = (byte) => {
      const startsAt = Math.max(cpu.cycles, freeAt);
      freeAt = startsAt + usart.cyclesPerChar;
      this.#sent.push([freeAt, byte]);
      if (startsAt > cpu.cycles) {
        cpu.clearInterrupt(UDRE);
        cpu.addClockEvent(() => cpu.setInterruptFlag(UDRE), startsAt - cpu.cycles);
      }
      cpu.addClockEvent(finish, freeAt - cpu.cycles);
    };
  }

  isHigh(pin: number) {
    return this.ports[pin < 8 ? "D" : "B"].pinState(pin % 8) === avr.PinState.High;
  }

  /** Measures pins' duty cycles, from 0 to 255, each time the returned function is called. */
  meter(pins: number[]) {
    let last = this.cpu.cycles;
    let since = last;
    const high = pins.map(() => 0);
    const isHigh = () => pins.map((pin) => this.isHigh(pin));
    let levels = isHigh();
    const tally = () => {
      levels.forEach((level, i) => high[i] += level ? this.cpu.cycles - last : 0);
      [last, levels] = [this.cpu.cycles, isHigh()];
    };
    for (const port of Object.values(this.ports)) port.addListener(tally);
    return () => {
      tally();
      const duties = high.map((cycles) => Math.round(255 * cycles / (last - since)));
      high.fill(0);
      since = last;
      return duties;
    };
  }
}

/** Puts bytes on a wire one after another, from a cycle on. */
export function clocked(bytes: Iterable<number>, from: number, cyclesPerByte = 320): Timed[] {
  return [...bytes].map((byte, i) => [from + (i + 1) * cyclesPerByte, byte]);
}
