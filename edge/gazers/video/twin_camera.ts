import { Buffer } from "node:buffer";
import type { Clock } from "../../../core/clock.ts";
import type { Link, LinkEvents } from "../../link/link.ts";
import { fromPpm, type Picture } from "./picture.ts";

const ANSWER_MS = 2000;

/** The video of a simulated camera, which renders one PPM file for each byte that it is sent, and nothing unasked. */
export class TwinCamera {
  readonly #link: Link;
  #received: Uint8Array[] = [];
  #asked: PromiseWithResolvers<Picture | undefined> | undefined;

  constructor(private readonly clock: Clock, open: (events: LinkEvents) => Link) {
    this.#link = open({
      up: () => this.#received = [],
      down: () => this.#asked?.resolve(undefined),
      data: (bytes) => {
        this.#received.push(bytes);
        const picture = fromPpm(this.#received.length === 1 ? bytes : Buffer.concat(this.#received));
        if (picture === undefined) return;
        this.#received = [];
        this.#asked?.resolve(picture);
      },
    });
  }

  /** Undefined if the twin does not answer. */
  picture(): Promise<Picture | undefined> {
    if (this.#asked) return this.#asked.promise;
    this.#asked = Promise.withResolvers();
    const asked = this.#asked;
    const cancel = this.clock.after(ANSWER_MS, () => asked.resolve(undefined));
    asked.promise.then(() => {
      cancel();
      this.#asked = undefined;
    });
    this.#link.write(Uint8Array.of(1));
    return asked.promise;
  }
}
