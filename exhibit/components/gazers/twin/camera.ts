import { clamp } from "../../../../core/arithmetic.ts";
import type { Axis, CameraModel } from "../../../../edge/gazers/visca/models.ts";
import type { Joints } from "../../../../mqtt/topics/aiming.ts";
import type { CameraFault } from "../../../../mqtt/topics/gazers.ts";
import type { MovingHead } from "../../../twin/moving_head.ts";

const ZOOM_TRAVEL_S = 2.4;
const BOOT_S = 3;
/** Sony asks for this long between a cancel and the next pan-tilt drive. It does not say what happens otherwise. */
const BRAKING_MS = 200;
const MIN_SPEED_DEG_S = 2;
const ERROR = { syntax: 0x02, busy: 0x03, cancelled: 0x04, no_socket: 0x05, not_now: 0x41 };
/** Each setting's command, with its value at power-on. */
const AT_POWER_ON: Readonly<Record<number, number>> = {
  0x00: 2,
  0x06: 2,
  0x33: 3,
  0x35: 0,
  0x38: 2,
  0x39: 0,
  0x3e: 3,
  0x61: 3,
  0x62: 3,
  0x63: 0,
  0x64: 0,
  0x4a: 4,
  0x4b: 11,
  0x4c: 1,
  0x4d: 11,
  0x4e: 7,
};
/** The exposure modes in which shutter, iris, gain and bright can be set. */
const NEEDS_MODE: Readonly<Record<number, number[]>> = { 0x4a: [3, 10], 0x4b: [3, 11], 0x4c: [3], 0x4d: [13] };

interface Job {
  readonly motor?: "zoom" | "head";
  isDone(): boolean;
}

/** A VISCA camera with two command buffers. It reads the bytes by code of its own, and answers one step late. */
export class SimulatedCamera {
  /** The zoom, from 0 at wide to 1 at tele. */
  zoom = 0;
  /** The camera's settings, by the byte that names each in a command. */
  settings: Record<number, number> = { ...AT_POWER_ON };
  fault: CameraFault = "none";
  /** Messages for the line to send, without header and terminator. */
  readonly outbox: number[][] = [];
  readonly #sockets: (Job | undefined)[] = [undefined, undefined];
  #zoomGoal = 0;
  #headGoal: Joints = { pan: 0.5, tilt: 0.5 };
  #booting_s = 0;
  #braking_ms = 0;

  /** `head` is its own pan and tilt, if it has them. A PTZOptics refuses under socket 1, whatever is running there. */
  constructor(
    private readonly model: CameraModel,
    private readonly head?: MovingHead,
    private readonly make: "sony" | "ptzoptics" = "sony",
  ) {}

  get isDeaf(): boolean {
    return this.fault === "silent" || this.#booting_s > 0;
  }

  inflict(fault: CameraFault): void {
    this.fault = fault === "restart" ? "none" : fault;
    if (fault !== "restart") return;
    this.clear();
    this.settings = { ...AT_POWER_ON };
    this.#zoomGoal = 0;
    this.#booting_s = BOOT_S;
    this.#headGoal = { pan: 0.5, tilt: 0.5 };
  }

  clear(): void {
    this.#sockets.forEach((_, i) => this.#stop(i));
  }

  hear(message: readonly number[]): void {
    if (this.isDeaf) return;
    const [type, category, command] = message;
    if (type === 0x01 && category === 0x00 && command === 0x01) {
      this.clear();
      this.outbox.push([0x50]);
    } else if (type >> 4 === 2) {
      const socket = type & 0xf;
      this.outbox.push([0x60 + socket, this.#sockets[socket - 1] ? ERROR.cancelled : ERROR.no_socket]);
      if (this.#sockets[socket - 1]?.motor === "head") this.#braking_ms = BRAKING_MS;
      if (this.#sockets[socket - 1]) this.#stop(socket - 1);
    } else if (type === 0x09 && category === 0x04 && command === 0x47) {
      const position = Math.round(this.zoom * this.model.zoom_steps);
      this.outbox.push([0x50, ...[...position.toString(16).padStart(4, "0")].map((digit) => parseInt(digit, 16))]);
    } else this.#command(message);
  }

  step(dt_s: number): void {
    this.#braking_ms -= 1000 * dt_s;
    if (this.#booting_s > 0) {
      this.#booting_s -= dt_s;
      if (this.#booting_s <= 0) this.outbox.push([0x38]);
    }
    if (this.fault !== "jammed") {
      this.zoom = clamp(this.#zoomGoal, this.zoom - dt_s / ZOOM_TRAVEL_S, this.zoom + dt_s / ZOOM_TRAVEL_S);
      this.head?.step(dt_s, this.#headGoal);
    }
    for (let i = 0; i < this.#sockets.length; i++) {
      if (!this.#sockets[i]?.isDone()) continue;
      this.#sockets[i] = undefined;
      this.outbox.push([0x51 + i]);
    }
  }

  #command(message: readonly number[]): void {
    const start = message[0] === 0x01 ? this.#read(message.slice(1)) : undefined;
    const free = this.fault === "busy" ? -1 : this.#sockets.indexOf(undefined);
    if (start === undefined) return void this.outbox.push([0x60, ERROR.syntax]);
    if (free < 0) return void this.outbox.push([0x60, ERROR.busy]);
    const job = this.fault === "refusing" ? undefined : start();
    this.#sockets[free] = job;
    const refusal = [this.make === "ptzoptics" ? 0x61 : 0x61 + free, ERROR.not_now];
    this.outbox.push(job ? [0x41 + free] : refusal);
  }

  /** Undefined for a syntax error. What it returns starts the command, unless the camera's mode forbids it. */
  #read([category, command, ...values]: number[]): (() => Job | undefined) | undefined {
    const word = (at: number, count = 4): number =>
      parseInt(values.slice(at, at + count).map((each) => each.toString(16)).join(""), 16);
    const isBusy = (motor: Job["motor"]): boolean => this.#sockets.some((job) => job?.motor === motor);
    const { head, model } = this;
    if (category === 0x06 && command === 0x02 && head) {
      const panNibbles = model.pan!.nibbles ?? 4;
      const tiltNibbles = model.tilt!.nibbles ?? 4;
      if (values.length !== 2 + panNibbles + tiltNibbles || model.one_speed && values[1] !== 0) return undefined;
      const pan = shareOf(model.pan!, word(2, panNibbles));
      const tilt = shareOf(model.tilt!, word(2 + panNibbles, tiltNibbles));
      const pan_deg_s = speedOf(model.pan!, values[0]);
      const tilt_deg_s = speedOf(model.tilt!, values[model.one_speed ? 0 : 1]);
      if ([pan, tilt, pan_deg_s, tilt_deg_s].some(Number.isNaN)) return undefined;
      return () => {
        if (isBusy("head") || this.#braking_ms > 0) return undefined;
        this.#headGoal = { pan, tilt };
        head.motors = { ...head.motors, pan_deg_s, tilt_deg_s };
        const isDone = (): boolean => Math.abs(head.joints.pan - pan) + Math.abs(head.joints.tilt - tilt) < 2e-4;
        return { motor: "head", isDone };
      };
    }
    if (category !== 0x04 || values.length !== (command >> 4 === 4 ? 4 : 1)) return undefined;
    if (command === 0x47 && word(0) <= model.zoom_steps) {
      return () => {
        if (isBusy("zoom")) return undefined;
        this.#zoomGoal = word(0) / model.zoom_steps;
        return { motor: "zoom", isDone: () => this.zoom === this.#zoomGoal };
      };
    }
    if (!(command in AT_POWER_ON)) return undefined;
    return () => {
      if (NEEDS_MODE[command]?.includes(this.settings[0x39]) === false) return undefined;
      this.settings = { ...this.settings, [command]: values.length === 1 ? values[0] : word(0) };
      return { isDone: () => true };
    };
  }

  #stop(index: number): void {
    const motor = this.#sockets[index]?.motor;
    if (motor === "zoom") this.#zoomGoal = this.zoom;
    if (motor === "head") this.#headGoal = this.head!.joints;
    this.#sockets[index] = undefined;
  }
}

/** NaN outside the travel. */
function shareOf({ steps: [least, most], nibbles = 4, reversed }: Axis, word: number): number {
  const position = Number(BigInt.asIntN(4 * nibbles, BigInt(word)));
  if (position < least || position > most) return NaN;
  return (reversed ? most - position : position - least) / (most - least);
}

function speedOf({ top_code, top_deg_s }: Axis, code: number): number {
  if (code < 1 || code > top_code) return NaN;
  return MIN_SPEED_DEG_S + (top_deg_s - MIN_SPEED_DEG_S) * ((code - 1) / (top_code - 1)) ** 2;
}
