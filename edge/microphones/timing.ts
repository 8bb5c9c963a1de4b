import { rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import { type Arrival, LISTEN_FOR_MS } from "../../mqtt/topics/microphones.ts";
import type { EdgeContext } from "../link/context.ts";
import type { PlannedInput } from "./config.ts";
import type { Hearing, Sound } from "./hearing.ts";
import { apart_m, SOUND_M_S } from "./microphone.ts";
import type { Speaker } from "./speaker.ts";
import { RATE_HZ } from "./tape.ts";
import { arrivals } from "./where/arrivals.ts";

/** Beyond what the plan allows: for misplaced microphones and late channels, and for inputs that are out of step. */
const MARGIN_S = { one: 0.008, several: 0.04 };
/** For the clap to be on every tape. */
const SETTLING_MS = 250;

/** Times claps for the wizard, on every channel that the site file lists, dead or not. */
export class ClapTimer {
  #waiting: ((sound: Sound) => void)[] = [];

  constructor(
    private readonly inputs: readonly PlannedInput[],
    private readonly hearing: Hearing,
    private readonly speaker: Speaker | undefined,
    private readonly context: EdgeContext,
  ) {}

  heard(sound: Sound): void {
    if (sound.kind === "clap") this.#waiting.splice(0).forEach((tell) => tell(sound));
  }

  async time(play: boolean): Promise<Arrival[]> {
    const { clock } = this.context;
    if (play && this.speaker === undefined) throw new InputError("the site file gives these microphones no speaker");
    const { promise, resolve } = Promise.withResolvers<Sound | undefined>();
    this.#waiting.push(resolve);
    clock.after(LISTEN_FOR_MS, () => {
      this.#waiting = this.#waiting.filter((tell) => tell !== resolve);
      resolve(undefined);
    });
    const measured = promise.then(async (clap) => {
      if (clap) await clock.sleep(SETTLING_MS);
      return clap ? this.#arrivals(clap.heard_s) : [];
    });
    if (play) await this.speaker!.clap();
    return await measured;
  }

  #arrivals(heard_s: number): Arrival[] {
    const places = this.inputs.flatMap(({ layout }) => layout.microphones.map(({ place }) => place));
    const across_s = Math.max(...places.map((a) => Math.max(...places.map((b) => apart_m(a, b))))) / SOUND_M_S;
    const reach_s = across_s + (this.inputs.length > 1 ? MARGIN_S.several : MARGIN_S.one);
    return this.inputs.flatMap(({ name, layout: { microphones } }) => {
      const feed = this.hearing.feeds.get(name);
      if (feed === undefined) return [];
      const middle_s = heard_s - feed.clock.start_s;
      const first = Math.round(RATE_HZ * (middle_s - reach_s));
      const last = Math.round(RATE_HZ * (middle_s + reach_s));
      const channels = microphones.map(({ channel }) => feed.input.channels.get(channel)!);
      const samples = arrivals(channels.map(({ tape }) => tape), first, last);
      const earliest = Math.min(...samples.filter((each) => each !== undefined));
      return microphones.map(({ channel }, i) => ({
        input: name,
        channel: channel + 1,
        clipped: RATE_HZ * channels[i].clipped_s >= first,
        after_ms: samples[i] && rounded(1000 * (samples[i] - earliest) / RATE_HZ, 4),
      }));
    });
  }
}
