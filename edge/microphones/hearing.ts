import type { Point } from "../../core/floor_plan.ts";
import type { Vector } from "../../core/vector.ts";
import type { Block } from "../../core/wav/samples.ts";
import { Input, type InputSetup } from "./input.ts";
import { apart_m, isCompact } from "./microphone.ts";
import type { OwnSounds } from "./own_sounds.ts";
import { SampleClock } from "./sample_clock.ts";
import { RATE_HZ } from "./tape.ts";
import type { Detection } from "./what/ear.ts";
import type { Lesson } from "./what/spotter.ts";
import type { Correlation } from "./where/correlations.ts";
import type { Direction } from "./where/direction.ts";
import { ECHO_BAR, FLOOR_DETOUR_M, isConfirmed, withFloorEchoes } from "./where/floor_echoes.ts";
import { locate, microphonesOf, type Placing, USUAL_BAR } from "./where/locate.ts";
import { originOf } from "./where/loudspeakers.ts";
import type { Space } from "./where/map.ts";

/** A sound, and where it was if that could be told. `t_s` is at its source if it was placed. */
export interface Sound extends Omit<Detection, "gate"> {
  readonly place?: Vector;
  /** If it has no place, and a compact array could tell this much. */
  readonly direction?: Direction;
  readonly placing?: Placing;
  /** When it reached the ear that knew it. */
  readonly heard_s: number;
}

/** What the rest of a live room knows. */
export interface Room {
  readonly ownSounds: Pick<OwnSounds, "loudspeakers" | "unlessNote">;
  /** The visitors who are on the floor now. */
  tracks(): readonly Point[];
}

/** A lasting sound that is yet to be placed. */
interface Gathering {
  readonly detection: Detection;
  readonly channel: number;
  /** In seconds of the tape. */
  readonly due_s: number;
  readonly isLastTry: boolean;
}

interface Feed {
  readonly input: Input;
  readonly clock: SampleClock;
  readonly gathering: Gathering[];
  /** Live audio that has come and is yet to be heard, and its length. */
  readonly held: Block[];
  held_s: number;
}

/** Audio is taken in pieces no longer than this, so that a sound is still on tape when it is placed. */
const PIECE_S = 0.02;
/**
 * Live audio is held for up to this long, and for less if a clap could be recognised sooner. Work that is done in
 * pieces of 10 ms finds the processor's caches cold, and costs over twice as much.
 */
const MAX_HELD_S = 0.039;
/** Inputs with clocks of their own are in step to about this. */
const SKEW_S = 0.03;
/** A lasting sound is recognised from its first moments, and is placed once this much more of it is on tape. */
const GATHERING_S = 0.12;
/** The size of the transform in which a lasting sound is correlated: half a second, and a second for a whistle. */
const MAX_SAMPLES = { whistle: 16_384, other: 8192 };
/** A whistle that finds no place at first is tried again when its cell falls to this activity, or after this long. */
const WHISTLE = { activity: 0.5, longest_s: 0.95 };
/** An ear dates a whistle from when its tone is steady. Its start, which tells most of its place, is up to this much earlier. */
const SCOOP_S = 0.125;
/** An ear times a clap to within this. */
const ONSET_S = 0.003;
/** Two ears may tell of one sound this far apart, besides the time that it takes between them. */
const SAME_S = { clap: 0.035, sustained: 0.7 };
/** Sounds further apart than this are two, however close in time. */
const SAME_M = 1.5;

/** Both pathways, over any number of inputs: What opens a gate, and Where places what came through it. */
export class Hearing {
  readonly #feeds = new Map<string, Feed>();
  readonly #last = new Map<string, Sound>();

  /** Without a `space`, nothing is placed. While the `room` plays, a clap must show that it is none of the room's own sounds. */
  constructor(
    private readonly lessons: readonly Lesson[],
    private readonly space: Space | undefined,
    private readonly heard: (sound: Sound) => void,
    private readonly room?: Room,
  ) {}

  /** Starts an input afresh. */
  open(name: string, setup: InputSetup): void {
    const input = new Input(setup, this.lessons, (detection, channel) => this.#detected(detection, channel, feed));
    const feed: Feed = { input, clock: new SampleClock(), gathering: [], held: [], held_s: 0 };
    this.#feeds.set(name, feed);
  }

  /** Ends an input, and tells of the sounds that it had yet to place. */
  close(name: string): void {
    const feed = this.#feeds.get(name);
    if (feed === undefined) return;
    this.#hearHeld(feed);
    this.#placeGathered(feed, Infinity);
    this.#feeds.delete(name);
  }

  /** The inputs that are open, each with the clock of its samples. */
  get feeds(): ReadonlyMap<string, Readonly<Feed>> {
    return this.#feeds;
  }

  /** `arrived_s` is when a live block came. */
  hear(name: string, block: Block, arrived_s?: number): void {
    const feed = this.#feeds.get(name)!;
    const length_s = block[0].length / feed.input.setup.rate_hz;
    feed.clock.count(length_s, arrived_s);
    feed.held.push(block);
    feed.held_s += length_s;
    // A sound is placed from the tapes of all inputs, so with several none may lag.
    const mayHold = arrived_s !== undefined && this.#feeds.size === 1;
    const slack_s = Math.min(MAX_HELD_S, ...feed.input.ears.map(({ ear }) => ear.slack_s));
    if (!mayHold || feed.held_s >= slack_s) this.#hearHeld(feed);
  }

  #hearHeld(feed: Feed): void {
    const { input } = feed;
    const piece = Math.ceil(PIECE_S * input.setup.rate_hz);
    feed.held_s = 0;
    for (const block of feed.held.splice(0)) {
      for (let at = 0; at < block[0].length; at += piece) {
        input.hear(block[0].length <= piece ? block : block.map((samples) => samples.subarray(at, at + piece)));
        this.#placeGathered(feed, input.now_s);
      }
    }
  }

  #detected(detection: Detection, channel: number, feed: Feed): void {
    if (detection.kind === "clap" || this.space === undefined) return this.#place(detection, channel, feed);
    // Another ear has just told of the same sound.
    if (feed.gathering.some((each) => each.detection.kind === detection.kind)) return;
    feed.gathering.push({ detection, channel, due_s: feed.input.now_s + GATHERING_S, isLastTry: false });
  }

  #placeGathered(feed: Feed, now_s: number): void {
    for (const each of [...feed.gathering]) {
      const { detection, channel, due_s, isLastTry } = each;
      const isWhistling = detection.kind === "whistle" && now_s < detection.t_s + WHISTLE.longest_s &&
        feed.input.ears.some(({ ear }) => ear.activity.whistle > WHISTLE.activity);
      if (now_s < due_s || (isLastTry && isWhistling)) continue;
      feed.gathering.splice(feed.gathering.indexOf(each), 1);
      const tryAgain = (): void => void feed.gathering.push({ ...each, isLastTry: true });
      this.#place(detection, channel, feed, isWhistling ? tryAgain : undefined);
    }
  }

  /** A sound that finds no place is left to `tryAgain`, if that is given. */
  #place({ gate, ...detection }: Detection, channel: number, own: Feed, tryAgain?: () => void): void {
    const { space } = this;
    const feeds = [...this.#feeds.values()].filter(({ clock }) => clock.start_s < Infinity);
    const microphones = feeds.flatMap(({ input }) => input.setup.microphones);
    const ear = own.input.setup.microphones.find((each) => each.channel === channel);
    const travel_s = (from: Vector): number => space && ear ? apart_m(from, ear.place) / space.sound_m_s : 0;
    const across_s = Math.max(0, ...microphones.map(({ place }) => travel_s(place)));
    const heard_s = own.clock.start_s + detection.t_s;
    const isClap = detection.kind === "clap";
    const isWhistle = detection.kind === "whistle";

    // Each ear tells of the same sound, and placing is costly. Only a clap that came at another time can be another one.
    const last = this.#last.get(detection.kind);
    const within_s = (isClap ? SAME_S.clap : SAME_S.sustained) + across_s + (feeds.length > 1 ? SKEW_S : 0);
    const earlier = last && Math.abs(heard_s - last.heard_s) < within_s ? last : undefined;
    if (earlier && (!isClap || !earlier.place || Math.abs(earlier.t_s + travel_s(earlier.place) - heard_s) < ONSET_S)) {
      return;
    }

    const correlations = feeds.flatMap((feed) => {
      if (space === undefined) return [];
      const { correlator } = feed.input;
      const shift = Math.round(RATE_HZ * (own.clock.start_s - feed.clock.start_s));
      const first = Math.round(RATE_HZ * detection.t_s) + shift;
      if (isWhistle) {
        return correlator.correlateRises(first - RATE_HZ * SCOOP_S, MAX_SAMPLES.whistle, FLOOR_DETOUR_M);
      }
      if (gate === undefined) return correlator.correlateRises(first, MAX_SAMPLES.other);
      const doubt = feed === own ? 0 : Math.round(RATE_HZ * (SKEW_S + across_s));
      return correlator.correlate({ ...gate, sample: gate.sample + shift }, doubt);
    });
    const placing = this.#locate(correlations, detection.kind);
    if (tryAgain && placing && !placing.place && !placing.direction) return tryAgain();
    const loudspeakers = this.room?.ownSounds.loudspeakers;
    // Only a clap is gated by its first wavefront, which may come to each cluster from another loudspeaker.
    const clusters = isClap ? clustered(correlations, feeds) : [correlations];
    const origin = loudspeakers && originOf(placing, clusters, loudspeakers, space!.sound_m_s);
    if (isClap && origin === "loudspeaker") return;
    // While the room plays, microphones that can place a clap take none on trust.
    if (isClap && origin === "unknown" && !isCompact(microphonesOf(correlations))) return;

    const place = origin === "loudspeaker" ? undefined : placing?.place;
    if (earlier && !(place && apart_m(place, earlier.place!) > SAME_M)) return;
    const direction = origin === "loudspeaker" ? undefined : placing?.direction;
    const t_s = Math.max(0, heard_s - (place ? travel_s(place) : 0));
    const sound = { ...detection, heard_s, t_s, place, direction, placing };
    this.#last.set(sound.kind, sound);
    if (isClap && origin === "unknown") this.room!.ownSounds.unlessNote(heard_s, () => this.heard(sound));
    else this.heard(sound);
  }

  /** A tone tells little of its place, so a whistle is placed by its faint breath, and may need the floor's echo of that. */
  #locate(correlations: readonly Correlation[], kind: string): Placing | undefined {
    if (this.space === undefined || correlations.length === 0) return undefined;
    const tracks = this.room?.tracks() ?? [];
    // A clap's gate has shut its echoes out, so it needs no quorum, which misplaced microphones would deny it.
    if (kind === "clap") return locate(correlations, this.space, tracks, { ...USUAL_BAR, pairs: 0 });
    const direct = locate(correlations, this.space, tracks);
    if (kind !== "whistle" || isCompact(microphonesOf(correlations))) return direct;
    const withEchoes = withFloorEchoes(correlations);
    return isConfirmed(direct, withEchoes, this.space) ? direct : locate(withEchoes, this.space, tracks, ECHO_BAR);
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
