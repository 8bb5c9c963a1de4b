import { decode, Malformed } from "../../../mqtt/payload.ts";
import { INTERACTION, MODE, type Mode, TRACKS } from "../../../mqtt/topics/room.ts";
import type { Entry } from "../address.ts";

/** What a brain did, in terms that do not hang on the timing of single messages. */
export class BehaviourSummary {
  readonly timeline: { readonly mode: Mode; readonly start_s: number }[] = [];
  interactions = 0;
  readonly #tracks = { frames: 0, people: 0 };

  get mean_visitors(): number {
    return this.#tracks.people / Math.max(1, this.#tracks.frames);
  }

  hear({ address: { declared }, payload }: Entry, t_s: number): void {
    if (declared === INTERACTION) this.interactions++;
    const state = declared === MODE ? decode(MODE, payload) : undefined;
    if (state && !(state instanceof Malformed) && state.value.mode !== this.timeline.at(-1)?.mode) {
      this.timeline.push({ mode: state.value.mode, start_s: t_s });
    }
    const frame = declared === TRACKS ? decode(TRACKS, payload) : undefined;
    if (frame === undefined || frame instanceof Malformed) return;
    this.#tracks.frames++;
    for (const { people } of frame.value.tracks) this.#tracks.people += people;
  }

  /** The share of the time for which the other was in the same mode. Undefined unless both have modes. */
  agreement(other: BehaviourSummary, length_s: number): number | undefined {
    if (this.timeline.length === 0 || other.timeline.length === 0) return undefined;
    const changes = [this, other].flatMap(({ timeline }, side) => timeline.map((spell) => ({ ...spell, side })))
      .sort((a, b) => a.start_s - b.start_s);
    const modes: Mode[] = [];
    let apart_s = 0;
    for (const [i, { mode, side, start_s }] of changes.entries()) {
      modes[side] = mode;
      if (modes[0] !== modes[1]) apart_s += (changes.at(i + 1)?.start_s ?? length_s) - start_s;
    }
    return length_s > 0 ? 1 - apart_s / length_s : 1;
  }
}
