import { Resampler } from "../../core/signal/resampler.ts";
import type { Block } from "../../core/wav/samples.ts";
import { apart_m, type Microphone } from "./microphone.ts";
import { RATE_HZ, Tape } from "./tape.ts";
import { type Detection, Ear } from "./what/ear.ts";
import type { Lesson } from "./what/spotter.ts";
import { Correlator } from "./where/correlations.ts";

export interface InputSetup {
  readonly channels: number;
  readonly rate_hz: number;
  /** With none, every channel is listened to and nothing is placed. */
  readonly microphones: readonly Microphone[];
  /** Further channels to keep on tape. */
  readonly listed?: readonly number[];
  /** Is given what the first ear hears, at `RATE_HZ`. */
  readonly overhear?: (samples: Float32Array) => void;
}

export interface Channel {
  readonly tape: Tape;
  /** Smoothed over about a second. */
  power: number;
  /** When a sample last reached full scale, in seconds of the tape. */
  clipped_s: number;
}

/** Microphones that are further than this from every ear get an ear of their own. */
const EAR_REACH_M = 3;
const MAX_EARS = 4;
const SMOOTHING_S = 1;
/** An ear moves to another of its channels when that has this many times the power. */
const LOUDER = 10;
const FULL_SCALE = 0.999;

/** The channels of one sound card or file, and the ears that listen to them. */
export class Input {
  /** By their numbers from 0. Those that nothing uses are absent. */
  readonly channels: ReadonlyMap<number, Channel>;
  readonly ears: readonly { readonly ear: Ear; readonly among: readonly number[]; channel: number }[];
  readonly correlator: Correlator;
  readonly #resamplers: Map<number, Resampler>;

  constructor(
    readonly setup: InputSetup,
    lessons: readonly Lesson[],
    detected: (detection: Detection, channel: number) => void,
  ) {
    const { microphones, rate_hz } = setup;
    const groups = microphones.length > 0
      ? grouped(microphones)
      : [Array.from({ length: setup.channels }, (_, i) => i)];
    const used = [...new Set([...groups.flat(), ...setup.listed ?? []])];
    this.channels = new Map(used.map((i) => [i, { tape: new Tape(), power: 0, clipped_s: -Infinity }]));
    this.#resamplers = new Map(used.map((i) => [i, new Resampler(rate_hz, RATE_HZ)]));
    this.ears = groups.map((among, i) => (
      { among, channel: among[0], ear: new Ear(lessons, (detection) => detected(detection, this.ears[i].channel)) }
    ));
    this.correlator = new Correlator(microphones, microphones.map(({ channel }) => this.channels.get(channel)!.tape));
  }

  /** How much it has heard. */
  get now_s(): number {
    return this.channels.get(this.ears[0].channel)!.tape.length / RATE_HZ;
  }

  hear(block: Block): void {
    const fresh = new Map<number, Float32Array>();
    for (const [number, channel] of this.channels) {
      const raw = block[number];
      let energy = 0;
      let isClipped = false;
      for (let i = 1; i < raw.length; i++) {
        const change = raw[i] - raw[i - 1];
        energy += change * change;
        if (Math.abs(raw[i]) >= FULL_SCALE) isClipped = true;
      }
      channel.power += (energy - raw.length * channel.power) / (SMOOTHING_S * this.setup.rate_hz);
      fresh.set(number, this.#resamplers.get(number)!.push(raw));
      channel.tape.append(fresh.get(number)!);
      if (isClipped) channel.clipped_s = channel.tape.length / RATE_HZ;
    }
    const power = (number: number): number => this.channels.get(number)!.power;
    for (const listener of this.ears) {
      const loudest = listener.among.reduce((a, b) => power(b) > power(a) ? b : a);
      if (power(loudest) > LOUDER * power(listener.channel)) listener.channel = loudest;
      listener.ear.hear(fresh.get(listener.channel)!);
    }
    this.setup.overhear?.(fresh.get(this.ears[0].channel)!);
  }
}

/** The channels of microphones that hang together. */
function grouped(microphones: readonly Microphone[]): number[][] {
  const leaders = [microphones[0]];
  const nearest = ({ place }: Microphone): Microphone =>
    leaders.reduce((a, b) => apart_m(b.place, place) < apart_m(a.place, place) ? b : a);
  const astray_m = (microphone: Microphone): number => apart_m(nearest(microphone).place, microphone.place);
  while (leaders.length < MAX_EARS) {
    const furthest = microphones.reduce((a, b) => astray_m(b) > astray_m(a) ? b : a);
    if (astray_m(furthest) <= EAR_REACH_M) break;
    leaders.push(furthest);
  }
  return leaders.map((leader) => microphones.filter((each) => nearest(each) === leader).map(({ channel }) => channel));
}
