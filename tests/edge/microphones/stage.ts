// A hall with Ada's microphones: as a recording, as a site, and as a sound card that the real arecord reads.
import { Random } from "../../../core/random.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import type { Vector } from "../../../core/vector.ts";
import { wavHeader } from "../../../core/wav/format.ts";
import { type Block, encodeSamples } from "../../../core/wav/samples.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { Hall } from "../../../exhibit/twin/sound/hall.ts";
import { Repertoire } from "../../../exhibit/twin/sound/repertoire.ts";
import { scratch } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { sleep } from "../../support/waiting.ts";

export const CEILING = [[-2, -2], [-3, -2], [-3, -1], [2, 2], [3, 2], [3, 1]].map(([x_m, y_m]) => ({
  x_m,
  y_m,
  z_m: 5,
}));
export const TABLE = ["x_m,y_m,z_m", ...CEILING.map((place) => Object.values(place).join(","))].join("\n");
export const BOX = { least: [-7, -6, 0], most: [7, 6, 6], decay_s: 1, sound_m_s: 343 } as const;

export type Cue = [t_s: number, kind: string, x_m: number, y_m: number];

/** What the ceiling's microphones hear of some sounds, over the murmur of so many people. */
export function recorded(cues: Cue[], length_s: number, { people = 10, rate_hz = RATE_HZ, seed = 1 } = {}): Block {
  const random = new Random(seed);
  const listeners = CEILING.map(({ x_m, y_m, z_m }) => ({ place: [x_m, y_m, z_m] as Vector, delay_s: 0 }));
  const hall = new Hall(BOX, listeners, random);
  const repertoire = new Repertoire(new Map(), random);
  const channels = CEILING.map(() => new Float32Array(length_s * RATE_HZ));
  for (let at = 0, piece = RATE_HZ / 100; at < channels[0].length; at += piece) {
    for (const [t_s, kind, x_m, y_m] of cues) {
      if (Math.round(100 * t_s) * piece === at) hall.make(repertoire.sound(kind), [x_m, y_m, 1.2]);
    }
    hall.render(repertoire.murmur(people, piece)).forEach((samples, i) => channels[i].set(samples, at));
  }
  return channels.map((samples) => resampled(samples, RATE_HZ, rate_hz).subarray(0, length_s * rate_hz));
}

export function wavOf(block: Block, rate_hz = RATE_HZ) {
  const samples = encodeSamples(block);
  const bytes = new Uint8Array(44 + samples.length);
  bytes.set(wavHeader(block.length, rate_hz, block[0].length));
  bytes.set(samples, 44);
  return bytes;
}

export function siteText(microphones: object = {}, agents: object = {}, rest: object = {}) {
  const inputs = { ceiling: { source: "twin", rate_hz: RATE_HZ, microphones: CEILING } };
  return JSON.stringify({
    version: 1,
    site: "lab",
    agents: { ...agents, microphones: { inputs, ...microphones } },
    ...rest,
  });
}

/** A site with a coarse floor and nobody on it. */
export function hallText(microphones: object = {}, twin: object = {}, agents: object = {}) {
  const floor = { shape: "square", grid: { columns: 9, rows: 9, pitch_m: 1 } };
  const rest = { floor: { rings: { a: { link: "twin", tiles: "0..80" } } }, calibration: {}, ...agents };
  return siteText(microphones, { twin: { group_size: 0, ...twin }, ...rest }, { floor });
}

/** The ALSA device `hall`, for programs that are given `env`. ALSA's file plug-in feeds it from a pipe. */
export async function alsaCard(loop: Block, rate_hz: number) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  let plugged: Deno.FsFile | undefined;
  const bytes = encodeSamples(loop);
  const piece = 2 * loop.length * rate_hz / 100;
  const card = {
    env: { ALSA_CONFIG_PATH: `${folder.path}/alsa.conf` },
    state: "sound" as "sound" | "zeros" | "stalled",
    /** When each turn of the loop began to be sampled. */
    turns_ms: [] as number[],
    /** Moves the name to another device, as when a card comes back under another number. */
    async renumber(number: number) {
      const pipe = `${folder.path}/card${number}`;
      await launch("mkfifo", [pipe]).done;
      // Opening for reading too never waits for the other end.
      const next = await Deno.open(pipe, { read: true, write: true });
      folder.write(
        "alsa.conf",
        `pcm.hall { type file; slave.pcm { type null }; file "/dev/null"; infile "${pipe}"; format raw }`,
      );
      plugged = next;
      const feeding = (async () => {
        for (let at = 0, due_ms = performance.now(); plugged === next; at = (at + piece) % bytes.length) {
          if (performance.now() - due_ms > 100) due_ms = performance.now();
          if (at === 0) card.turns_ms.push(due_ms);
          await sleep(Math.max(0, (due_ms += 10) - performance.now()));
          if (card.state === "stalled") continue;
          await next.write(card.state === "zeros" ? new Uint8Array(piece) : bytes.subarray(at, at + piece));
        }
      })();
      // An earlier device stays open and stalled: at the end of a pipe, arecord would go on, unpaced, with no input.
      stack.defer(async () => {
        plugged = undefined;
        // A write to a full pipe ends only when something reads.
        const drain = launch("cat", [pipe]);
        await feeding;
        next.close();
        await drain.stop();
      });
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
  await card.renumber(1);
  return card;
}
