import type { Vector } from "../../core/vector.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { LATEST_NOTE_MS, LOUDSPEAKERS, NOTES } from "../../mqtt/topics/music.ts";
import { WIZARD } from "../../mqtt/topics/wizard.ts";

/** A note reaches a microphone within this of its time: it may be played late, synthesisers lag, and sound must travel. */
const OWN_SOUND_MS = { before: 20, after: LATEST_NOTE_MS + 100 };
/** Longer than any audio takes to be heard, and than any note is sent ahead. */
const REMEMBERED_MS = 5000;
const MAX_NOTES = 2000;
/** The room is silent after this many seconds without a word from the composer, which sends at least every bar. */
const SILENT_AFTER_S = { usually: 10, calibrating: 1 };
/** A note may be heard before its message comes, so a clap waits this long for one. */
const WAIT_MS = 250;
/** Notes that take longer than this to come show that some process is being held up. */
const LATE_MESSAGE_MS = 150;
/** For this long after anything was late, times are not trusted. */
const DISTRUST_MS = 3000;

/**
 * Follows what the room plays, as an animal's hearing is told of its own calls. On a busy PC a note can be heard seconds
 * from its time, so the time of a clap is used only where its place cannot be known.
 */
export class OwnSounds {
  /** By music agent. */
  readonly #loudspeakers = new Map<string, Vector[]>();
  /** When each note is due, on this agent's clock. */
  #notes_ms: number[] = [];
  #hasHeardNotes = false;
  /** Counts down only while this agent runs and can hear the broker. An agent may start in the middle of the music. */
  #silentIn_s = SILENT_AFTER_S.usually;
  #lateMessage_ms = -Infinity;

  /** `lateAudio_s` says when audio last came late. */
  constructor(private readonly context: AgentContext, private readonly lateAudio_s: () => number) {
    const { bus, clock, time } = context;
    bus.subscribe(LOUDSPEAKERS, ({ music, events }, { agent }) => {
      const places = new Map([...music, ...events].map(({ x_m, y_m, z_m }): [string, Vector] => {
        return [`${x_m} ${y_m} ${z_m}`, [x_m, y_m, z_m]];
      }));
      this.#loudspeakers.set(agent, [...places.values()]);
    });
    bus.subscribe(NOTES, ({ notes }, { t_ms }) => {
      const now_ms = clock.now_ms();
      const siteNow_ms = time.now_ms();
      this.#hasHeardNotes = true;
      this.#silentIn_s = SILENT_AFTER_S.usually;
      if (siteNow_ms - t_ms > LATE_MESSAGE_MS) this.#lateMessage_ms = now_ms;
      this.#notes_ms = [...this.#notes_ms, ...notes.map(({ at_ms }) => now_ms + at_ms - siteNow_ms)]
        .filter((at_ms) => Math.abs(now_ms - at_ms) < REMEMBERED_MS)
        .slice(-MAX_NOTES);
    });
    // The composer stops for the wizard, whose claps cannot be placed until the microphones are calibrated.
    bus.subscribe(WIZARD, ({ run }) => {
      if (run?.subject !== "microphones" || run.status !== "running") return;
      this.#silentIn_s = Math.min(this.#silentIn_s, SILENT_AFTER_S.calibrating);
    });
    clock.every(1000, () => {
      if (bus.online && this.#silentIn_s > 0) this.#silentIn_s--;
    });
  }

  /** The loudspeakers that may be sounding. Undefined if the room is silent. */
  get loudspeakers(): readonly Vector[] | undefined {
    const canPlay = this.#hasHeardNotes || this.#loudspeakers.size > 0;
    return canPlay && this.#silentIn_s > 0 ? [...this.#loudspeakers.values()].flat() : undefined;
  }

  /** Calls back shortly, unless a clap that was heard at this time may have been a note. */
  unlessNote(heard_s: number, accept: () => void): void {
    const heard_ms = 1000 * heard_s;
    this.context.clock.after(WAIT_MS, () => {
      const late_ms = Math.max(this.#lateMessage_ms, 1000 * this.lateAudio_s());
      if (heard_ms < late_ms + DISTRUST_MS) return;
      const { before, after } = OWN_SOUND_MS;
      if (!this.#notes_ms.some((at_ms) => heard_ms > at_ms - before && heard_ms < at_ms + after)) accept();
    });
  }
}
