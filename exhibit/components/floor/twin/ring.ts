import type { Clock } from "../../../../core/clock.ts";
import { pooledBytes } from "../../../../core/pooled_bytes.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import { Deframer } from "../../../../firmware/deframer.ts";
import { compileReflexes, reflexesSchema } from "../../../../firmware/reflexes.ts";
import { beaconFrame, HEADER, RING_BAUD, roundTrip_ms, seal, TIMING_MS } from "../../../../firmware/ring_frame.ts";
import { TileModel } from "../../../../firmware/tile_model.ts";
import type { SimulatedChain } from "./chain.ts";
import type { SimulatedTiles } from "./tiles.ts";

/** Without frames to step them, tiles are stepped at least this often. */
const IDLE_STEP_MS = 30;

/** Tiles that run the firmware's model, on one cable. A frame comes back after the time that it takes on a wire. */
export function simulatedRing(tiles: SimulatedTiles, members: readonly number[], clock: Clock): SimulatedChain {
  const builtIn = compileReflexes(reflexesSchema.parse({}));
  const powerOn = (tile: number, stored: Uint8Array): TileModel => new TileModel(stored, tiles.lamp(tile));
  const models = members.map((tile) => powerOn(tile, builtIn));
  const counts = [0, 0, 0];
  /** The positions whose incoming cable is cut. */
  const cuts = new Set<number>();
  let host: ChannelEvents | undefined;
  let stepped_ms = Math.round(clock.now_ms());
  /** When the tiles after the last cut, or all of them, heard a frame. */
  let heard_ms = stepped_ms;

  const step = (): void => {
    const now_ms = Math.round(clock.now_ms());
    // As an integer, it keeps the models' timers integers, which are much faster.
    const elapsed_ms = Math.min(now_ms - stepped_ms, TIMING_MS.longest_step) | 0;
    for (let i = 0; i < members.length; i++) {
      models[i].step(elapsed_ms, tiles.sample(members[i], counts), tiles.temperature_c(members[i]));
    }
    stepped_ms = now_ms;
  };

  const circle = (sent: Uint8Array): void => {
    const frame = pooledBytes(sent.length);
    frame.set(sent);
    step();
    for (let position = 0; position < members.length; position++) {
      if (cuts.size > 0 && cuts.has(position)) return;
      models[position].pass(frame);
    }
    heard_ms = stepped_ms;
    const asker = host;
    clock.after(roundTrip_ms(members.length, RING_BAUD), () => asker === host && host?.data(seal(frame)));
  };

  return {
    device(plugged) {
      const deframer = new Deframer();
      host = plugged;
      return {
        write: (bytes) => deframer.push(bytes, circle),
        close() {
          if (host === plugged) host = undefined;
        },
      };
    },
    tick() {
      if (clock.now_ms() - stepped_ms >= IDLE_STEP_MS) step();
      if (clock.now_ms() - heard_ms < TIMING_MS.silence) return;
      heard_ms = clock.now_ms() - TIMING_MS.silence + TIMING_MS.beacon_period;
      const beacon = beaconFrame();
      beacon[HEADER.hop] = members.length - Math.max(0, ...cuts);
      host?.data(seal(beacon));
    },
    inflict(position, fault) {
      if (fault === "cut") cuts.add(position);
      else cuts.delete(position);
      if (fault === "restart") models[position] = powerOn(members[position], models[position].stored);
      if (fault === "replaced") models[position] = powerOn(members[position], builtIn);
    },
  };
}
