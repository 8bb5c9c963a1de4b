import { type MidiEvent, writeMidi } from "midi-file";
import { type Bar, type Note, TRACK_COUNT } from "../../mqtt/topics/music.ts";
import { Channels, type Message, STATUS } from "./channels.ts";
import type { Output } from "./port.ts";

export type Metre = Pick<Bar, "tempo_bpm" | "beats">;
type Untimed<Event> = Event extends unknown ? Omit<Event, "deltaTime"> : never;

const TICKS_PER_BEAT = 960;
/** The file's header, and then the track's, which ends on the track's length. */
const HEADER_BYTES = 22;

/** A Standard MIDI File of format 0 that grows as it is played, and is whole at every moment. */
export class Score implements Output {
  readonly #channels = new Channels(TRACK_COUNT);
  /** What has been played is encoded once, so that the cost of a save does not grow with the file. */
  readonly #encoded: Uint8Array[] = [];
  #fresh: MidiEvent[] = [];
  #metre: Metre = { tempo_bpm: 0, beats: 0 };
  /** Where the tempo last changed. */
  #anchor: { readonly at_ms: number; readonly tick: number };
  #tick = 0;

  constructor(readonly start_ms: number, metre: Metre) {
    this.#anchor = { at_ms: start_ms, tick: 0 };
    this.bar(metre, start_ms);
  }

  bar({ tempo_bpm, beats }: Metre, at_ms: number): void {
    if (beats !== this.#metre.beats) {
      this.#add({ type: "timeSignature", numerator: beats, denominator: 4, metronome: 24, thirtyseconds: 8 }, at_ms);
    }
    if (tempo_bpm !== this.#metre.tempo_bpm) {
      this.#add({ type: "setTempo", microsecondsPerBeat: Math.round(60e6 / tempo_bpm) }, at_ms);
      this.#anchor = { at_ms, tick: this.#tick };
    }
    this.#metre = { tempo_bpm, beats };
  }

  strike(note: Note, pan: number, at_ms: number): (at_ms: number) => void {
    const { voice, messages } = this.#channels.strike(note, pan);
    for (const message of messages) this.#add(eventOf(message), at_ms);
    return (end_ms) => this.#channels.release(voice).forEach((message) => this.#add(eventOf(message), end_ms));
  }

  /** The file in parts, as if everything had stopped at this time. */
  bytes(at_ms: number): Uint8Array[] {
    this.#encoded.push(encoded(this.#fresh).subarray(HEADER_BYTES));
    this.#fresh = [];
    const last = [...this.#channels.endings().map(eventOf), { type: "endOfTrack" } as const];
    const wait = this.#tickAt(at_ms) - this.#tick;
    const ending = encoded(last.map((event, i) => ({ ...event, deltaTime: i === 0 ? wait : 0 })));
    const [header, ...track] = [ending.slice(0, HEADER_BYTES), ...this.#encoded, ending.subarray(HEADER_BYTES)];
    new DataView(header.buffer).setUint32(HEADER_BYTES - 4, track.reduce((sum, { length }) => sum + length, 0));
    return [header, ...track];
  }

  #tickAt(at_ms: number): number {
    const beats = (at_ms - this.#anchor.at_ms) * this.#metre.tempo_bpm / 60_000;
    return Math.max(this.#tick, this.#anchor.tick + Math.round(beats * TICKS_PER_BEAT));
  }

  #add(event: Untimed<MidiEvent>, at_ms: number): void {
    const tick = this.#tickAt(at_ms);
    this.#fresh.push({ ...event, deltaTime: tick - this.#tick });
    this.#tick = tick;
  }
}

function encoded(track: MidiEvent[]): Uint8Array {
  const header = { format: 0, numTracks: 1, ticksPerBeat: TICKS_PER_BEAT } as const;
  return Uint8Array.from(writeMidi({ header, tracks: [track] }));
}

function eventOf([status, first, second]: Message): Untimed<MidiEvent> {
  const kind = status & 0xf0;
  const channel = status & 0x0f;
  if (kind === STATUS.program) return { type: "programChange", channel, programNumber: first };
  if (kind === STATUS.control) return { type: "controller", channel, controllerType: first, value: second };
  return { type: kind === STATUS.noteOn ? "noteOn" : "noteOff", channel, noteNumber: first, velocity: second };
}
