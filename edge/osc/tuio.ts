import { type Argument, bundle, float, int, message, type Outgoing, portions, text } from "./codec.ts";
import type { Format } from "./format.ts";
import type { Cursor } from "./surface.ts";

/** The frame number that a client never discards as late. */
const OUT_OF_BAND = -1;

function cursorMessage(command: string, ...args: Argument[]): Outgoing {
  return message("/tuio/2Dcur", text(command), ...args);
}

/** TUIO 1.1 (Kaltenbrunner and others 2005), with a cursor for each visitor. */
export class Tuio implements Format {
  readonly #source: Outgoing;
  #frame = 0;
  #before = { t_ms: 0, speeds: new Map<number, number>() };

  constructor(site: string) {
    // Not this PC's address: a client keeps each source's cursors, and a standby must be able to remove them.
    this.#source = cursorMessage("source", text(`innervate@${site}`));
  }

  visitors(cursors: readonly Cursor[], t_ms: number): Uint8Array[] {
    const speeds = new Map<number, number>();
    const dt_s = (t_ms - this.#before.t_ms) / 1000;
    const sets = cursors.map(({ id, x, y, vx, vy }) => {
      const speed = Math.hypot(vx, vy);
      speeds.set(id, speed);
      const acceleration = dt_s > 0 ? (speed - (this.#before.speeds.get(id) ?? speed)) / dt_s : 0;
      return cursorMessage("set", int(id), ...[x, y, vx, vy, acceleration].map(float));
    });
    this.#before = { t_ms, speeds };
    // A client removes whoever a bundle does not list, so each has the whole list.
    const head = [this.#source, cursorMessage("alive", ...cursors.map(({ id }) => int(id)))];
    // The parts of a frame share its number, so that none is taken for late if they change places on the way.
    const fseq = cursorMessage("fseq", int(++this.#frame));
    return portions(sets, [...head, fseq]).map((some) => bundle([...head, ...some, fseq]));
  }

  farewell(): Uint8Array[] {
    return [bundle([this.#source, cursorMessage("alive"), cursorMessage("fseq", int(OUT_OF_BAND))])];
  }
}
