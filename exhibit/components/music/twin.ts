import type { Clock } from "../../../core/clock.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { musicAgent } from "../../../edge/music/agent.ts";
import { CENTRE, CONTROL, PERCUSSION, STATUS } from "../../../edge/music/channels.ts";
import { synthesisersOf } from "../../../edge/music/config.ts";
import type { Loudspeaker } from "../../../mqtt/topics/music.ts";
import { agentsOf } from "../../site/site.ts";
import type { TwinContext, TwinPart } from "../../twin/part.ts";
import type { Stroke } from "../microphones/twin/acoustics.ts";
import { simulateSound } from "../microphones/twin/soundscape.ts";

/** The time from the last byte of a message to its sound. */
const LATENCY_MS = 20;

/** The site's synthesisers whose link is the twin. Only percussion is sounded, since that is what is like a clap. */
export async function simulateSynthesisers(_config: unknown, context: TwinContext): Promise<TwinPart> {
  const { site, clock } = context;
  const { strike } = await context.part(simulateSound);
  const synthesisers = agentsOf(site, musicAgent).flatMap(({ id, config }) =>
    [...synthesisersOf(config)].filter(([, { link }]) => link.scheme === "twin")
      .map(([name, { speakers }]) => [`${id}/${name}`, synthesiser(speakers, clock, strike)] as const)
  );
  return { devices: new Map(synthesisers) };
}

function synthesiser(speakers: readonly Loudspeaker[], clock: Clock, sound: (stroke: Stroke) => void): SimulatedDevice {
  let status = 0;
  let first = -1;
  let pan = CENTRE;
  const obey = (number: number, value: number): void => {
    if (status === (STATUS.control | PERCUSSION) && number === CONTROL.pan) pan = value;
    if (status !== (STATUS.noteOn | PERCUSSION) || value === 0) return;
    // Level goes with the square of velocity, and panning keeps the power constant.
    const shares = speakers.length === 1 ? [1] : [Math.cos, Math.sin].map((law) => law(Math.PI / 2 * pan / 127));
    const from = speakers.map(({ x_m, y_m, z_m }, i) => (
      { place: [x_m, y_m, z_m] as const, gain: shares[i] * (value / 127) ** 2 }
    ));
    clock.after(LATENCY_MS, () => sound({ key: number, from }));
  };
  const write = (bytes: Uint8Array): void => {
    for (const byte of bytes) {
      // Real-time bytes may come anywhere, and a status holds until the next.
      if (byte >= 0xf8) continue;
      if (byte >= 0x80) {
        status = byte;
        first = -1;
      } else if (first < 0) first = byte;
      else {
        obey(first, byte);
        first = -1;
      }
    }
  };
  return () => ({ write, close() {} });
}
