import type { Cancel, Clock } from "../../../../core/clock.ts";
import { FIRMATA_BAUD } from "../../../../edge/firmata/pins.ts";
import { type BoardConfig, channelsOf } from "../../../../edge/floor/firmata/config.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import { FirmataSketch } from "../../../twin/firmata_sketch.ts";
import type { SimulatedChain } from "./chain.ts";
import type { SimulatedTiles } from "./tiles.ts";

/** StandardFirmata blinks its version number before it says anything. */
const BOOT_MS = 2100;
const BYTE_MS = 10_000 / FIRMATA_BAUD;
const TEN_BITS = 1024;
const TMP36 = { zero_v: 0.5, v_per_c: 0.01 };

/**
 * A board with just the pins that the site file asks for. It has its own power and does not restart when its port is
 * opened, so its lamps stay as they were when a host goes away.
 */
export function simulatedBoard(
  tiles: SimulatedTiles,
  members: readonly number[],
  clock: Clock,
  config: BoardConfig,
): SimulatedChain {
  const { pins } = config;
  let host: ChannelEvents | undefined;
  let sketch: FirmataSketch | undefined;
  let stopBooting: Cancel = () => {};
  let cut = false;
  let wireFree_ms = 0;

  const send = (bytes: number[]): void => {
    const listener = host;
    if (listener === undefined || cut) return;
    wireFree_ms = Math.max(wireFree_ms, clock.now_ms()) + BYTE_MS * bytes.length;
    clock.after(wireFree_ms - clock.now_ms(), () => listener === host && host.data(Uint8Array.from(bytes)));
  };

  const convert = (): number[] => convertPins(tiles, members, config);
  const drive = (pin: number, duty: number): void => drivePin(tiles, members, config, pin, duty);

  const boot = (): void => {
    const pwmPins = pins.flatMap(({ lamp }) => lamp);
    const channels = channelsOf(config).at(-1)! + 1;
    sketch = new FirmataSketch({ pwmPins, channels, send, convert, drive }, clock);
  };
  boot();

  return {
    device(plugged) {
      host = plugged;
      return {
        write: (bytes) => void (cut || sketch?.hear(bytes)),
        close() {
          if (host === plugged) host = undefined;
        },
      };
    },
    inflict(_position, fault) {
      cut = fault === "cut";
      if (fault !== "restart" && fault !== "replaced") return;
      sketch?.halt();
      sketch = undefined;
      for (const tile of members) tiles.lamp(tile).fill(0);
      stopBooting();
      stopBooting = clock.after(BOOT_MS, boot);
    },
  };
}

/** What the board's converter reads, by analogue channel. */
function convertPins(tiles: SimulatedTiles, members: readonly number[], { pins, reference_v }: BoardConfig): number[] {
  const values: number[] = [];
  for (const [position, { sensors, temperature }] of pins.entries()) {
    const counts = tiles.sample(members[position], sensors.map(() => 0));
    for (const [i, channel] of sensors.entries()) values[channel] = counts[i] >> 2;
    if (temperature === undefined) continue;
    const volts = TMP36.zero_v + TMP36.v_per_c * tiles.temperature_c(members[position]);
    values[temperature] = Math.min(TEN_BITS - 1, Math.round(TEN_BITS * volts / reference_v));
  }
  return values;
}

/** Sets the lamps that are wired to one PWM pin. */
function drivePin(
  tiles: SimulatedTiles,
  members: readonly number[],
  { pins, common_anode }: BoardConfig,
  pin: number,
  duty: number,
): void {
  const level = common_anode ? 255 - duty : duty;
  for (const [position, { lamp }] of pins.entries()) {
    if (!lamp.includes(pin)) continue;
    if (lamp.length === 1) tiles.lamp(members[position]).fill(level);
    else tiles.lamp(members[position])[lamp.indexOf(pin)] = level;
  }
}
