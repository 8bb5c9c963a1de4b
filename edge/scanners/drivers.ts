// What each model of scanner needs said to it, and how its bytes become samples.
import type { Cancel, Clock } from "../../core/clock.ts";
import { PacketReader, samplesOf } from "./ldrobot.ts";
import {
  AnswerReader,
  HEALTH,
  HEALTH_DESCRIPTOR,
  MissAligner,
  motorRequest,
  NodeReader,
  request,
  SCAN_DESCRIPTOR,
} from "./rplidar.ts";
import type { Sample } from "./scan.ts";

/** A conversation with a scanner, which lasts for one opening of its link. */
export interface Driver {
  /** How many bytes have been garbage. */
  readonly dropped: number;
  /** What the conversation has shown to be wrong with the scanner. */
  readonly complaint?: string;
  read(bytes: Uint8Array): Sample[];
  close(): void;
}

export interface Model {
  readonly baud: number;
  /** How many directions its background has, which is about as many as it has samples in a turn. */
  readonly directions: number;
  readonly clearsDtr?: boolean;
  readonly safeState: readonly Uint8Array[];
  open(write: (bytes: Uint8Array) => void, clock: Clock): Driver;
}

class LdrobotDriver implements Driver {
  readonly #reader = new PacketReader();

  get dropped(): number {
    return this.#reader.dropped;
  }

  read(bytes: Uint8Array): Sample[] {
    return this.#reader.read(bytes).flatMap(samplesOf);
  }

  close(): void {}
}

/** How long an RPLIDAR is left alone after each request that it does not answer. */
const PAUSE_MS = { stop: 100, reset: 2000, motor: 500 };
/** A scanner answers at once, unless it cannot read the request. */
const ANSWER_MS = 1000;
/** The duty that Slamtec's own driver uses, which turns an A2 ten times a second. */
const MOTOR_DUTY = 660;

/** Stops whatever scan is running, asks after the scanner's health, starts its motor, and then starts a scan. */
class RplidarDriver implements Driver {
  complaint: string | undefined;
  readonly #nodes = new NodeReader();
  readonly #aligner = new MissAligner();
  #hear: (bytes: Uint8Array) => Sample[] = () => [];
  #cancel: Cancel;

  constructor(private readonly write: (bytes: Uint8Array) => void, private readonly clock: Clock) {
    write(request("stop"));
    this.#cancel = clock.after(PAUSE_MS.stop, () => this.#askHealth());
  }

  get dropped(): number {
    return this.#nodes.dropped;
  }

  read(bytes: Uint8Array): Sample[] {
    return this.#hear(bytes).map((sample) => this.#aligner.align(sample));
  }

  close(): void {
    this.#cancel();
  }

  #askHealth(): void {
    const answer = new AnswerReader(HEALTH_DESCRIPTOR);
    this.#hear = (bytes) => {
      const report = answer.read(bytes);
      if (report) this.#takeHealth(report[0], report.readUInt16LE(1));
      return [];
    };
    this.#cancel = this.clock.after(ANSWER_MS, () => {
      this.complaint = "it does not answer as an RPLIDAR at this baud rate";
    });
    this.write(request("health"));
  }

  #takeHealth(status: number, code: number): void {
    this.#cancel();
    this.#hear = () => [];
    if (status === HEALTH.error) {
      this.complaint = `it has stopped itself, with error ${code}`;
      this.write(request("reset"));
      this.#cancel = this.clock.after(PAUSE_MS.reset, () => this.#askHealth());
      return;
    }
    this.complaint = undefined;
    this.write(motorRequest(MOTOR_DUTY));
    this.#cancel = this.clock.after(PAUSE_MS.motor, () => this.#startScan());
  }

  #startScan(): void {
    const answer = new AnswerReader(SCAN_DESCRIPTOR);
    this.#hear = (bytes) => {
      const first = answer.read(bytes);
      if (first === undefined) return [];
      this.#hear = (more) => this.#nodes.read(more);
      return this.#nodes.read(first);
    };
    this.write(request("scan"));
  }
}

const LDROBOT: Model = { baud: 230_400, directions: 450, safeState: [], open: () => new LdrobotDriver() };

export const MODELS: Readonly<Record<"ld06" | "ld19" | "rplidar", Model>> = {
  ld06: LDROBOT,
  ld19: LDROBOT,
  rplidar: {
    baud: 115_200,
    directions: 360,
    // The USB adapter of an A1 stops the motor while DTR is set.
    clearsDtr: true,
    // The stop goes last, because a scanner needs a pause after it and these are sent with none.
    safeState: [motorRequest(0), request("stop")],
    open: (write, clock) => new RplidarDriver(write, clock),
  },
};
