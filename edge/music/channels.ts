import type { Note } from "../../mqtt/topics/music.ts";

/** One MIDI channel message: its status byte and its data. */
export type Message = readonly number[];

export const STATUS = { noteOff: 0x80, noteOn: 0x90, control: 0xb0, program: 0xc0, activeSensing: 0xfe };
export const CONTROL = { pan: 10, sustain: 64, allNotesOff: 123 };
/** General MIDI's channel 10. */
export const PERCUSSION = 9;
export const CENTRE = 64;

const ALL = Array.from({ length: 16 }, (_, channel) => channel);
const MELODIC = ALL.filter((channel) => channel !== PERCUSSION);
/** Each track has its seat on the stage. */
const TRACK_PANS = [64, 72, 48, 80, 60, 40, 88, 52, 76, 44, 84, 56];

/** A note that has been struck, by which it is released. */
export interface Voice {
  readonly channel: number;
  readonly pitch: number;
}

/** What the sixteen channels of a synthesiser are doing, and the messages that change it. */
export class Channels {
  readonly #channels = ALL.map(() => ({ program: -1, pan: -1, used: 0, voices: new Map<number, Voice>() }));
  readonly #forEvents: readonly number[];
  #strokes = 0;

  /** `tracks` is how many channels are kept for the music. */
  constructor(private readonly tracks: number) {
    this.#forEvents = MELODIC.slice(tracks);
  }

  /** `pan` places an event's sound, from 0 on the left to 127. */
  strike({ track, program, pitch, velocity }: Note, pan: number): { voice: Voice; messages: Message[] } {
    const channel = program === undefined ? PERCUSSION : track ? MELODIC[track - 1] : this.#freest(program, pan);
    if (track) pan = TRACK_PANS[track - 1];
    // Percussion has one channel, and an event must not drag the music's drums about.
    if (channel === PERCUSSION && this.tracks > 0) pan = CENTRE;
    const state = this.#channels[channel];
    const messages = state.voices.has(pitch) ? this.release(state.voices.get(pitch)!) : [];
    if (program !== undefined && program !== state.program) messages.push([STATUS.program | channel, program]);
    if (pan !== state.pan) messages.push([STATUS.control | channel, CONTROL.pan, pan]);
    messages.push([STATUS.noteOn | channel, pitch, velocity]);
    const voice = { channel, pitch };
    Object.assign(state, { program, pan, used: ++this.#strokes }).voices.set(pitch, voice);
    return { voice, messages };
  }

  /** Nothing, if the key has been struck again since. */
  release(voice: Voice): Message[] {
    const { voices } = this.#channels[voice.channel];
    if (voices.get(voice.pitch) !== voice) return [];
    voices.delete(voice.pitch);
    return [noteOff(voice)];
  }

  /** The messages that would end every note, for a file that may never be written to again. */
  endings(): Message[] {
    return this.#channels.flatMap(({ voices }) => Array.from(voices.values(), noteOff));
  }

  /** Ends every note, those too that an earlier process left. Not every synthesiser obeys All Notes Off. */
  panic(): Message[] {
    const endings = this.endings();
    for (const { voices } of this.#channels) voices.clear();
    return [...endings, ...ALL.flatMap((channel) => [control(channel, CONTROL.sustain), ...this.refresh(channel)])];
  }

  /** Assumes nothing of a channel: its program goes with its next note, and if it should be silent it is told so. */
  refresh(channel: number): Message[] {
    const { voices } = Object.assign(this.#channels[channel], { program: -1, pan: -1 });
    return voices.size === 0 ? [control(channel, CONTROL.allNotesOff)] : [];
  }

  /** One that is set up for the sound already, or else the one that has rested longest. */
  #freest(program: number, pan: number): number {
    const all = this.#channels;
    return this.#forEvents.find((channel) => all[channel].program === program && all[channel].pan === pan) ??
      this.#forEvents.reduce((a, b) => all[b].used < all[a].used ? b : a);
  }
}

function noteOff({ channel, pitch }: Voice): Message {
  return [STATUS.noteOff | channel, pitch, 0];
}

function control(channel: number, controller: number): Message {
  return [STATUS.control | channel, controller, 0];
}
