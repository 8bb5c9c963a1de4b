import type { Note } from "../../mqtt/topics/music.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link, LinkEvents } from "../link/link.ts";
import { Channels, type Message, STATUS } from "./channels.ts";
import { MAIN, type MidiAddress } from "./config.ts";

/** Where notes go. `strike` returns what ends the note. Times are on the agent's steady clock. */
export interface Output {
  strike(note: Note, pan: number, at_ms: number): (at_ms: number) => void;
}

/** The baud rate of a synthesiser's serial "to host" socket. */
const BAUD = 38_400;
/** A synthesiser that has had Active Sensing falls silent after 300 ms without a byte. */
const SENSING_MS = 200;
/** A link is reported after this long in trouble, and is out of trouble once it has stayed up for the shorter time. */
const PATIENCE_MS = 3000;
const PROVEN_MS = 1000;

/** A synthesiser at the end of a link, on which no note is left sounding however the link or this process ends. */
export class Port implements Output {
  readonly #channels: Channels;
  readonly #link: Link;

  /** `tracks` is how many of its channels are for the music. */
  constructor(name: string, address: MidiAddress, tracks: number, context: EdgeContext) {
    const { alerts, clock } = context;
    const channels = new Channels(tracks);
    this.#channels = channels;
    const alert = name === MAIN ? "synthesiser" : `synthesiser-${name}`;
    const exclusive = describeLink(address);
    let proven_ms = Infinity;
    let complain_ms = clock.now_ms() + PATIENCE_MS;
    const events: LinkEvents = {
      up: () => {
        proven_ms = clock.now_ms() + PROVEN_MS;
        this.silence();
      },
      down(reason) {
        proven_ms = Infinity;
        if (clock.now_ms() < complain_ms) return;
        complain_ms = Infinity;
        alerts.raise(alert, `The synthesiser on ${exclusive} is silent: ${reason}. Check its cable and its power.`);
      },
      data() {},
      leaving: () => this.silence(),
      safeState: () => [Uint8Array.from(new Channels(tracks).panic().flat())],
    };
    this.#link = context.link({ name, address, baud: BAUD, exclusive, writesWhileClosed: true }, events);
    let turn = 0;
    clock.every(SENSING_MS, () => {
      // A MIDI cable runs one way, so a synthesiser can lose its power or a byte unnoticed. Each channel has its turn.
      this.#send([[STATUS.activeSensing], ...channels.refresh(turn++ % 16)]);
      if (clock.now_ms() < proven_ms) return;
      if (complain_ms === Infinity) alerts.clear(alert);
      complain_ms = clock.now_ms() + PATIENCE_MS;
    });
  }

  strike(note: Note, pan: number): () => void {
    const { voice, messages } = this.#channels.strike(note, pan);
    this.#send(messages);
    return () => this.#send(this.#channels.release(voice));
  }

  /** Ends every note now. */
  silence(): void {
    this.#send(this.#channels.panic());
  }

  #send(messages: readonly Message[]): void {
    if (messages.length > 0) this.#link.write(Uint8Array.from(messages.flat()));
  }
}
