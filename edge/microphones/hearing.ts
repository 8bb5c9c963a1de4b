import type { Vector } from "../../core/vector.ts";
import type { Block } from "../../core/wav/samples.ts";
import { Input, type InputSetup } from "./input.ts";
import { apart_m } from "./microphone.ts";
import type { OwnSounds } from "./own_sounds.ts";
import { RATE_HZ } from "./tape.ts";
import type { Detection } from "./what/ear.ts";
import type { Lesson } from "./what/spotter.ts";
import type { Correlation } from "./where/correlations.ts";
import { isFromLoudspeakers } from "./where/loudspeakers.ts";
import { locate, type Placing, type Space } from "./where/map.ts";

/** A sound, and where it was if that could be told. `t_s` is at its source if it was placed. */
export interface Sound extends Omit<Detection, "gates"> {
  readonly place?: Vector;
  readonly placing?: Placing;
  /** When it reached the ear that knew it. */
  readonly heard_s: number;
}

interface Feed {
  readonly input: Input;
  /** The time of the input's first sample. */
  start_s: number;
}

/** Audio is taken in pieces no longer than this, so that a sound is still on tape when it is placed. */
const PIECE_S = 0.02;
/** Inputs with clocks of their own are in step to about this. */
const SKEW_S = 0.03;
/** How fast two clocks may drift apart. */
const DRIFT = 1e-3;
/** What chance gives with one pair; with more it falls by their root. A place must beat that by `margin`. */
const AGREEMENT = { chance: 0.28, margin: 0.03 };
/** A pure tone agrees with itself at every period, so a whistle is placed only by a clear start. */
const WHISTLE_AGREEMENT = 0.35;
/** Two ears may tell of one sound this far apart, besides the time that it takes between them. */
const SAME_S = { clap: 0.035, sustained: 0.7 };
/** Sounds further apart than this are two, however close in time. */
const SAME_M = 1.5;

/** Both pathways, over any number of inputs: What opens a gate, and Where places what came through it. */
export class Hearing {
  readonly #feeds = new Map<string, Feed>();
  readonly #last = new Map<string, Sound>();

  /** Without a `space`, nothing is placed. A clap that comes with one of the `ownSounds` must prove itself by its place. */
  constructor(
    private readonly lessons: readonly Lesson[],
    private readonly space: Space | undefined,
    private readonly heard: (sound: Sound) => void,
    private readonly ownSounds: OwnSounds = () => undefined,
  ) {}

  /** Starts an input afresh. */
  open(name: string, setup: InputSetup): void {
    const input = new Input(setup, this.lessons, (detection, channel) => this.#detected(detection, channel, feed));
    const feed = { input, start_s: Infinity };
    this.#feeds.set(name, feed);
  }

  close(name: string): void {
    this.#feeds.delete(name);
  }

  /** Those that are open, with the time of the first sample of each. */
  get feeds(): ReadonlyMap<string, Readonly<Feed>> {
    return this.#feeds;
  }

  /** `arrived_s` is when a live block came. Blocks are often late and never early, so the earliest tells the time. */
  hear(name: string, block: Block, arrived_s?: number): void {
    const feed = this.#feeds.get(name)!;
    const { input } = feed;
    const [frames, { rate_hz }] = [block[0].length, input.setup];
    const length_s = frames / rate_hz;
    feed.start_s = arrived_s === undefined
      ? 0
      : Math.min(feed.start_s + DRIFT * length_s, arrived_s - length_s - input.now_s);
    for (let at = 0, piece = Math.ceil(PIECE_S * rate_hz); at < frames; at += piece) {
      input.hear(block.map((samples) => samples.subarray(at, at + piece)));
    }
  }

  #detected({ gates, ...detection }: Detection, channel: number, own: Feed): void {
    const feeds = [...this.#feeds.values()].filter(({ start_s }) => start_s < Infinity);
    const microphones = feeds.flatMap(({ input }) => input.setup.microphones);
    const ear = own.input.setup.microphones.find((each) => each.channel === channel);
    const { space } = this;
    const across_s = space && ear
      ? Math.max(...microphones.map(({ place }) => apart_m(place, ear.place))) / space.sound_m_s
      : 0;
    const correlations = space
      ? feeds.flatMap((feed) => {
        const shift = Math.round(RATE_HZ * (own.start_s - feed.start_s));
        const shifted = gates.map((gate) => ({ ...gate, sample: gate.sample + shift }));
        return feed.input.correlator.correlate(shifted, feed === own ? 0 : Math.round(RATE_HZ * (SKEW_S + across_s)));
      })
      : [];
    const placing = correlations.length > 0 ? locate(correlations, space!) : undefined;
    const chance = AGREEMENT.margin + AGREEMENT.chance / Math.sqrt(correlations.length);
    const least = Math.max(chance, detection.kind === "whistle" ? WHISTLE_AGREEMENT : 0);
    const place = placing && placing.agreement >= least ? placing.place : undefined;
    const heard_s = own.start_s + detection.t_s;
    const speakers = detection.kind === "clap" ? this.ownSounds(heard_s) : undefined;
    if (speakers && (!place || isFromLoudspeakers(clustered(correlations, feeds), speakers, place, space!.sound_m_s))) {
      return;
    }
    const travel_s = place && ear ? apart_m(place, ear.place) / space!.sound_m_s : 0;
    const sound = { ...detection, heard_s, t_s: Math.max(0, heard_s - travel_s), place, placing };

    const last = this.#last.get(sound.kind);
    const within_s = SAME_S[sound.kind === "clap" ? "clap" : "sustained"] + across_s + (feeds.length > 1 ? SKEW_S : 0);
    const isElsewhere = place && last?.place && apart_m(place, last.place) > SAME_M;
    if (last && Math.abs(heard_s - last.heard_s) < within_s && !isElsewhere) return;
    this.#last.set(sound.kind, sound);
    this.heard(sound);
  }
}

/** The correlations within each ear's microphones, or all as one if the microphones hang too far apart for that. */
function clustered(correlations: readonly Correlation[], feeds: readonly Feed[]): (readonly Correlation[])[] {
  const clusters = feeds.flatMap(({ input: { ears, setup } }) =>
    ears.map(({ among }) => {
      const own = setup.microphones.filter(({ channel }) => among.includes(channel));
      return correlations.filter(({ a, b }) => own.includes(a) && own.includes(b));
    })
  ).filter(({ length }) => length > 0);
  return clusters.length > 0 ? clusters : [correlations];
}
