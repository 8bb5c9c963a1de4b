// One scanner on its link: its bytes become returns on the bus, and its troubles become an alert.
import { clamp, rounded } from "../../core/arithmetic.ts";
import { RETURNS, type ScannerPose, type ScannerState, type ScannerStatus } from "../../mqtt/topics/scanners.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import { poseOf, type ScannerConfig } from "./config.ts";
import { type Driver, MODELS } from "./drivers.ts";
import type { Lookout } from "./lookout.ts";
import { type Turn, Turns } from "./turns.ts";

/** A scanner has stopped after this long with no whole turn. A motor needs longer to start. */
const SILENT_MS = { running: 2000, starting: 6000 };
const MAX_STEP_DEG = 4;

export class Scanner {
  /** Undefined until it has been calibrated. */
  measured: ScannerPose | undefined;
  turns = 0;
  readonly #link: Link;
  #driver: Driver | undefined;
  #gatherer: Turns;
  #droppedBefore = 0;
  #opened_ms: number;
  #due_ms: number;
  /** Why no turn comes, if none does. */
  #cause = "its link does not open";
  /** The link was closed from here for that cause, which holds until something else is heard. */
  #isRetrying = false;

  constructor(
    readonly name: string,
    readonly config: ScannerConfig,
    readonly lookout: Lookout,
    private readonly context: EdgeContext,
  ) {
    const { clock } = context;
    const { baud, clearsDtr, safeState, open } = MODELS[config.model];
    this.#gatherer = new Turns(config.upside_down);
    this.#opened_ms = clock.now_ms();
    this.#due_ms = clock.now_ms() + SILENT_MS.starting;
    this.#link = context.link({ name, address: config.link, baud, clearsDtr, writesWhileClosed: true }, {
      up: () => {
        this.#opened_ms = clock.now_ms();
        if (!this.#isRetrying) this.#cause = "it sends nothing";
        this.#gatherer = new Turns(config.upside_down);
        this.#driver = open((bytes) => this.#link.write(bytes), clock);
      },
      down: (reason) => {
        this.#isRetrying = reason === this.#cause;
        if (!this.#isRetrying) this.#cause = `it cannot be reached: ${reason}`;
        this.#droppedBefore = this.dropped;
        this.#driver?.close();
        this.#driver = undefined;
      },
      data: (bytes) => this.#hear(bytes),
      safeState: () => [...safeState],
    });
  }

  /** How many bytes have been garbage. */
  get dropped(): number {
    return this.#droppedBefore + (this.#driver?.dropped ?? 0);
  }

  get pose(): ScannerPose {
    return this.measured ?? poseOf(this.config);
  }

  get status(): ScannerStatus {
    if (this.context.clock.now_ms() > this.#due_ms) return "stopped";
    const { verdict, isLearning } = this.lookout;
    return verdict === "working" && (isLearning || this.turns === 0) ? "starting" : verdict;
  }

  state(): ScannerState {
    const { name, status, pose } = this;
    return { name, status, pose, calibrated: this.measured !== undefined, surroundings: this.lookout.surroundings() };
  }

  /** Keeps its alert true, and starts again with a scanner that has gone quiet. */
  tend(): void {
    const { alerts, clock } = this.context;
    const { status } = this;
    const trouble = this.#trouble(status);
    if (trouble) alerts.raise(`scanner-${this.name}`, `The scanner ${this.name} ${trouble}`);
    else alerts.clear(`scanner-${this.name}`);
    if (status === "stopped" && this.#driver && clock.now_ms() - this.#opened_ms > SILENT_MS.starting) {
      this.#cause = this.#driver.complaint ?? this.#cause;
      this.#link.reopen(this.#cause);
    }
  }

  #trouble(status: ScannerStatus): string | undefined {
    switch (status) {
      case "stopped":
        return `has stopped: ${this.#driver?.complaint ?? this.#cause}. Check its cable, and that it can turn.`;
      case "blocked":
        return "is blocked, and sees little of the room. Take away what is in front of it, and wipe its window.";
      case "knocked":
        return "has been moved, so what it sees is in the wrong place. Put it back, or run: innervate calibrate scanners";
      default:
        return undefined;
    }
  }

  #hear(bytes: Uint8Array): void {
    const dropped = this.dropped;
    const samples = this.#driver!.read(bytes);
    if (samples.length > 0) this.#cause = "it sends no whole turn";
    else if (this.dropped > dropped) {
      this.#cause = `what it sends is not an ${this.config.model}'s data at this baud rate`;
    }
    for (const turn of this.#gatherer.take(samples, this.context.clock.now_ms())) this.#take(turn);
  }

  #take(turn: Turn): void {
    const { bus, clock, time } = this.context;
    this.turns++;
    this.#due_ms = clock.now_ms() + SILENT_MS.running;
    const foreground = this.lookout.step(turn.end_ms / 1000, turn);
    if (foreground === undefined || this.lookout.isLearning) return;
    bus.publish(RETURNS, {
      scanner: this.name,
      pose: this.pose,
      knocked: this.lookout.verdict === "knocked" || undefined,
      ...foreground,
      step_deg: rounded(clamp(360 / turn.ranges_m.length, 0, MAX_STEP_DEG), 3),
    }, time.now_ms() - (clock.now_ms() - turn.end_ms));
  }
}
