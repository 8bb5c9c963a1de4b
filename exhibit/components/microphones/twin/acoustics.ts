import { InputError, quote } from "../../../../core/errors.ts";
import type { Random } from "../../../../core/random.ts";
import { resampled } from "../../../../core/signal/resampler.ts";
import { add, length, type Vector } from "../../../../core/vector.ts";
import { decodeSamples } from "../../../../core/wav/samples.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { microphonesAgent } from "../../../../edge/microphones/agent.ts";
import { planInputs } from "../../../../edge/microphones/config.ts";
import { SOUND_M_S } from "../../../../edge/microphones/microphone.ts";
import { SPEAKER_DEVICE, SPEAKER_RATE_HZ } from "../../../../edge/microphones/speaker.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { AUDIO_FAULT } from "../../../../mqtt/topics/microphones.ts";
import { agentsOf, type HostContext } from "../../../site/site.ts";
import type { TwinConfig } from "../../../twin/config.ts";
import { drum } from "../../../twin/sound/drums.ts";
import { Hall, type HallShape, type Listener } from "../../../twin/sound/hall.ts";
import type { Repertoire } from "../../../twin/sound/repertoire.ts";
import { SimulatedCard } from "./card.ts";

/** The twin's config, with the keys that the microphones add to it. */
export interface SoundConfig extends TwinConfig {
  readonly microphone_error_m?: number;
  readonly swapped_channels: number;
}

/** A percussion key, and how loud it is from each loudspeaker, where 1 is the most. */
export interface Stroke {
  readonly key: number;
  readonly from: readonly { readonly place: Vector; readonly gain: number }[];
}

/** Whatever takes the sounds that are made in the twin. */
export interface Air {
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  carry(kind: string, place: Vector): void;
  /** One of the room's own sounds. */
  strike(stroke: Stroke): void;
  step(people: number): void;
}

/** The walls stand this far outside the floor and the microphones, and the ceiling this far above them. */
const CLEARANCE_M = { walls: 1.2, ceiling: 1 };
const MIN_HALL_M = [6, 5, 3];
/** For each metre that microphones are misplaced, a channel is up to this late, and sound up to this much faster. */
const PER_METRE = { delay_s: 0.0015, speed: 0.04 };
const PIECE = 320;
/** After a longer pause of the process, the cards lose samples, as real ones do. */
const MAX_GAP = RATE_HZ / 2;
const SPEAKER_GAIN = 2;
const SPEAKER_FORMAT = {
  encoding: "integer",
  channels: 1,
  rate_hz: SPEAKER_RATE_HZ,
  block_bytes: 2,
  littleEndian: true,
} as const;
/** At 1 m and full velocity, a drum is as loud as a clap. */
const DRUM_PEAK = 1.4;

/** Hangs the microphones whose source is the twin, if there are any. `trolley` says where the clap robot stands. */
export async function simulateMicrophones(
  config: SoundConfig,
  repertoire: Repertoire,
  trolley: () => Vector | undefined,
  context: HostContext,
): Promise<Air | undefined> {
  const { bus, clock, site } = context;
  const random = context.random.fork("microphones");
  const { devices, listeners, cards } = await plugCards(config, random, context);
  if (cards.length === 0) return undefined;

  const corners = Object.values(site.space?.cells.bounds ?? {}).map(({ x_m, y_m }): Vector => [x_m, y_m, 0]);
  const sound_m_s = SOUND_M_S * (1 + PER_METRE.speed * (config.microphone_error_m ?? 0) * random.uniform(-1, 1));
  const box = boxAround([...corners, ...listeners.map(({ place }) => place)]);
  const hall = new Hall({ ...box, decay_s: config.reverberation_s, sound_m_s }, listeners, random.fork("hall"));

  const play = (bytes: Uint8Array): void => {
    const samples = resampled(decodeSamples(bytes, SPEAKER_FORMAT)[0], SPEAKER_RATE_HZ, RATE_HZ);
    const place = trolley();
    if (place) hall.make(samples.map((each) => SPEAKER_GAIN * each), place);
  };
  for (const { id } of agentsOf(site, microphonesAgent)) {
    devices.set(`${id}/${SPEAKER_DEVICE}`, () => ({ write: play, close() {} }));
  }

  bus.serve(AUDIO_FAULT, ({ input, channel, fault }) => {
    const card = cards.find((each) => each.input.name === input);
    if (card === undefined) throw new InputError(`the twin has no sound card ${quote(input)}`);
    if (channel && channel > card.input.channels) throw new InputError(`${input} has no channel ${channel}`);
    card.inflict(fault, channel && channel - 1);
    return {};
  });

  let rendered = Math.round(clock.now_ms() * RATE_HZ / 1000);
  return {
    devices,
    carry: (kind, place) => hall.make(repertoire.sound(kind), place),
    strike({ key, from }) {
      const samples = drum(key, RATE_HZ);
      for (const { place, gain } of from) hall.make(samples.map((each) => DRUM_PEAK * gain * each), place);
    },
    step(people) {
      const due = Math.round(clock.now_ms() * RATE_HZ / 1000);
      for (rendered = Math.max(rendered, due - MAX_GAP); rendered < due;) {
        const count = Math.min(PIECE, due - rendered);
        const microphones = hall.render(repertoire.murmur(people, count));
        for (const card of cards) card.record(microphones);
        rendered += count;
      }
    },
  };
}

/** A sound card for each input whose source is the twin, and where its microphones really hang. */
async function plugCards(
  config: SoundConfig,
  random: Random,
  { clock, site }: HostContext,
): Promise<{ devices: Map<string, SimulatedDevice>; listeners: Listener[]; cards: SimulatedCard[] }> {
  const error_m = config.microphone_error_m ?? 0;
  const devices = new Map<string, SimulatedDevice>();
  const listeners: Listener[] = [];
  const cards: SimulatedCard[] = [];
  for (const { id, config: own } of agentsOf(site, microphonesAgent)) {
    for (const input of await clock.waitFor(planInputs(own, site.folder))) {
      if (input.source.kind !== "twin") continue;
      const channels = swapped(
        input.layout.microphones.map(({ channel }) => channel),
        config.swapped_channels,
        random.fork(input.name),
      );
      const card = new SimulatedCard(
        input,
        new Map(channels.map((channel, i) => [channel, listeners.length + i])),
        random.fork(`${id}/${input.name}`),
      );
      for (const { place } of input.layout.microphones) {
        const way: Vector = [random.normal(), random.normal(), random.normal()];
        listeners.push({
          place: add(place, way, error_m / length(way)),
          delay_s: random.uniform(0, PER_METRE.delay_s * error_m),
        });
      }
      cards.push(card);
      devices.set(`${id}/${input.name}`, card.device);
    }
  }
  return { devices, listeners, cards };
}

function swapped(channels: readonly number[], pairs: number, random: Random): number[] {
  const result = [...channels];
  const free = channels.map((_, i) => i);
  for (let pair = 0; pair < pairs && free.length >= 2; pair++) {
    const [a] = free.splice(random.index(free.length), 1);
    const [b] = free.splice(random.index(free.length), 1);
    [result[a], result[b]] = [result[b], result[a]];
  }
  return result;
}

function boxAround(places: readonly Vector[]): Pick<HallShape, "least" | "most"> {
  const ends = (axis: number): number[] => {
    const all = places.map((place) => place[axis]);
    const least = Math.min(...all);
    const most = Math.max(...all);
    if (axis === 2) return [Math.min(0, least), Math.max(MIN_HALL_M[axis], most + CLEARANCE_M.ceiling)];
    const margin_m = Math.max(CLEARANCE_M.walls, (MIN_HALL_M[axis] - most + least) / 2);
    return [least - margin_m, most + margin_m];
  };
  const [x, y, z] = [0, 1, 2].map(ends);
  return { least: [x[0], y[0], z[0]], most: [x[1], y[1], z[1]] };
}
