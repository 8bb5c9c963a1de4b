import type { Clock } from "../../../core/clock.ts";
import type { Link, LinkEvents } from "../../link/link.ts";
import { Camera, REPLY_MS } from "./camera.ts";
import { packet } from "./codec.ts";
import { type Arrival, type Framing, framingFor, type Protocol } from "./framing.ts";

/** A camera that has lost its address or its sequence number says nothing useful until it is greeted again. */
const REGREET_MS = 5000;
/** A camera that finds fault with every sequence number must not be reset as fast as it can answer. */
const MIN_BETWEEN_GREETINGS_MS = 500;

/** One link, and the cameras on it. */
export class Line {
  /** Why the link cannot be opened, while that is so. */
  down: string | undefined;
  readonly #cameras = new Map<number, Camera>();
  readonly #link: Pick<Link, "write" | "reopen">;
  #framing: Framing;
  #up = false;
  #greeting: { index: number; until_ms: number } | undefined;
  #greeted_ms = -Infinity;
  #mustGreet = false;

  constructor(
    private readonly protocol: Protocol,
    private readonly clock: Clock,
    open: (events: LinkEvents) => Pick<Link, "write" | "reopen">,
  ) {
    this.#framing = framingFor(protocol);
    this.#link = open({
      up: () => {
        this.#up = true;
        this.down = undefined;
        this.#greet();
      },
      down: (reason) => {
        this.#up = false;
        this.down = reason;
        this.#cameras.forEach((camera) => camera.disconnect());
      },
      data: (bytes) => this.#framing.unwrap(bytes).forEach((arrival) => this.#hear(arrival)),
    });
  }

  /** Add every camera before the link comes up. */
  add(address: number): Camera {
    const camera = new Camera(this.clock, (message) => this.#link.write(this.#framing.wrap(packet(address, message))));
    this.#cameras.set(address, camera);
    return camera;
  }

  /** Call this several times in each `REPLY_MS`, and after changing what a camera should do. */
  step(): void {
    if (!this.#up) return;
    const now_ms = this.clock.now_ms();
    if (this.#greeting) {
      // Not every camera answers a greeting, and one that is absent shows when it is spoken to.
      if (now_ms >= this.#greeting.until_ms) this.#sendGreeting(this.#greeting.index + 1);
      return;
    }
    if (this.#mustGreet && now_ms - this.#greeted_ms >= MIN_BETWEEN_GREETINGS_MS) return this.#greet();
    let silent = 0;
    for (const camera of this.#cameras.values()) {
      camera.step();
      if (camera.silent) silent++;
    }
    // Part of a chain that comes back announces itself, so those that work are not disturbed for it.
    if (silent === this.#cameras.size && now_ms - this.#greeted_ms > REGREET_MS) this.#link.reopen("nothing answers");
  }

  #greet(): void {
    this.#mustGreet = false;
    this.#greeted_ms = this.clock.now_ms();
    this.#framing = framingFor(this.protocol);
    this.#cameras.forEach((camera) => camera.disconnect());
    this.#sendGreeting(0);
  }

  #sendGreeting(index: number): void {
    const greeting = this.#framing.greetings.at(index);
    this.#greeting = greeting && { index, until_ms: this.clock.now_ms() + REPLY_MS };
    if (greeting) this.#link.write(greeting.bytes);
    else this.#cameras.forEach((camera) => camera.connect());
  }

  #hear(arrival: Arrival): void {
    const index = this.#greeting?.index;
    if (index !== undefined && arrival.kind === this.#framing.greetings[index].answer) this.#sendGreeting(index + 1);
    else if (arrival.kind === "network-change" || arrival.kind === "sequence-error") this.#mustGreet = true;
    else if (arrival.kind === "reply") {
      // Some firmware answers with another address than its own, which is harmless where it is alone.
      const only = this.#cameras.size === 1 ? this.#cameras.values().next().value : undefined;
      (only ?? this.#cameras.get(arrival.address))?.hear(arrival.reply);
    }
  }
}
