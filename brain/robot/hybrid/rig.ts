import { rounded } from "../../../core/arithmetic.ts";
import { Failure } from "../../../core/errors.ts";
import { STILL, type Wheels, wrapped } from "../../../core/odometry.ts";
import { Timetable, type TimetableContext } from "../../../mqtt/timetable.ts";
import { BODY, type Body, SENSES, type Senses, WHEELS } from "../../../mqtt/topics/robot.ts";
import { eachSide, FIRING, type Firing, type Sided } from "../../../mqtt/topics/tissue.ts";
import {
  CONDITIONS,
  type Conditions,
  COUPLING,
  SIGHTING,
  type Sighting,
  type Trial,
} from "../../../mqtt/topics/trials.ts";
import { homing } from "./homing.ts";
import type { Step } from "./protocol.ts";

const TICK_MS = 50;
/** A trial's path has a point, and the conditions are repeated, in every so many ticks. */
const TICKS_PER_POINT = 2;
const MISSING_MS = 1000;
/** It has stopped when it has moved and turned less than this. */
const STOPPED = { for_s: 3, distance_m: 0.004, angle_rad: 0.12 };
/** The robot is at the wall when its rim is this near to it. */
const WALL_M = 0.01;
const HOMING_S = 60;

/** Something that a run needs has gone, as the message says. The run waits for it, and then does that part again. */
export class RigUnavailable extends Error {}

/** The robot, its tissue and the camera over them, as an experimenter uses them. Each action ends when its signal aborts. */
export class Rig {
  readonly #heard_ms = { overhead: -Infinity, tissue: -Infinity, robot: -Infinity };
  /** The timetables of the robot and of the tissue, either of which may be exempt from the hours. */
  readonly #timetables: readonly Timetable[];
  #sighting!: Sighting;
  #firing!: Firing;
  #senses!: Senses;
  #body: Body | undefined;
  #spike_m: Sided | undefined;
  #isInterfaceUp = true;

  constructor(
    private readonly ids: Record<"robot" | "tissue" | "overhead" | "interface", string>,
    private readonly context: TimetableContext,
  ) {
    const { bus, clock } = context;
    this.#timetables = [new Timetable(context, [ids.robot]), new Timetable(context, [ids.tissue])];
    const hears = (kind: "robot" | "tissue" | "overhead", agent: string): boolean => {
      if (agent === ids[kind]) this.#heard_ms[kind] = clock.now_ms();
      return agent === ids[kind];
    };
    bus.subscribe(SIGHTING, (sighting, { agent }) => {
      if (hears("overhead", agent)) this.#sighting = sighting;
    });
    bus.subscribe(FIRING, (firing, { agent }) => {
      if (hears("tissue", agent)) this.#firing = firing;
    });
    bus.subscribe(SENSES, (senses, { agent }) => {
      if (hears("robot", agent)) this.#senses = senses;
    });
    bus.subscribe(BODY, (body, { agent }) => {
      if (agent === ids.robot) this.#body = body;
    });
    bus.subscribe(COUPLING, ({ spike_m }, { agent }) => {
      if (agent === ids.interface) this.#spike_m = spike_m;
    });
    bus.watchPresence((seen) => {
      if (seen.agent === ids.interface && "state" in seen) this.#isInterfaceUp = seen.state === "ready";
    });
  }

  /** Whether the opening hours let the robot drive and the tissue be stimulated. */
  get isOpen(): boolean {
    return this.#timetables.every((timetable) => timetable.isOpen);
  }

  /** The agent that is not doing its part, if there is one. */
  get missing(): string | undefined {
    const oldest_ms = this.context.clock.now_ms() - MISSING_MS;
    const silent = (["robot", "tissue", "overhead"] as const).find((kind) => this.#heard_ms[kind] < oldest_ms);
    const kind = silent ?? (!this.#body ? "robot" : !this.#spike_m || !this.#isInterfaceUp ? "interface" : undefined);
    return kind && this.ids[kind];
  }

  async goHome(step: Step, signal: AbortSignal): Promise<void> {
    const steer = homing(this.#body!.wheel_base_m);
    await this.#hold({ ...step, lamp: undefined, driving: false }, signal, (t_s) => {
      if (t_s > HOMING_S) {
        throw new Failure("The robot cannot get home. Free it, check which disc is in front, and resume.");
      }
      const wheels = steer(this.#sighting, t_s);
      this.#drive(wheels ?? STILL);
      return wheels === undefined;
    });
  }

  async trial(step: Step, lamp: number, longest_s: number, signal: AbortSignal): Promise<Trial> {
    const { mode, gains } = step;
    const { wheel_base_m, radius_m } = this.#body!;
    const first = this.#firing.pulses;
    const started = new Date(this.context.clock.wall_ms()).toISOString();
    const trial: Trial = {
      lamp,
      started,
      ending: "time",
      mode,
      gains,
      spike_m: this.#spike_m!,
      wheel_base_m,
      t_s: [],
      x_m: [],
      y_m: [],
      heading_rad: [],
      pulses: eachSide(() => []),
      firing_hz: eachSide(() => []),
      wheels_m: eachSide(() => []),
    };
    await this.#hold({ mode, gains, lamp, driving: true }, signal, (t_s, isPoint) => {
      if (!isPoint) return false;
      const { x_m, y_m, heading_rad, arena_radius_m } = this.#sighting;
      const { pulses, rates_hz } = this.#firing;
      trial.t_s.push(rounded(t_s, 3));
      for (const key of ["x_m", "y_m", "heading_rad"] as const) trial[key].push(this.#sighting[key]);
      for (const side of [0, 1]) {
        if (pulses[side] - first[side] < (trial.pulses[side].at(-1) ?? 0)) {
          throw new RigUnavailable(`${this.ids.tissue} dropped out`);
        }
        trial.pulses[side].push(pulses[side] - first[side]);
        trial.firing_hz[side].push(rates_hz[side]);
        trial.wheels_m[side].push(this.#senses[side ? "right_m" : "left_m"]);
      }
      const from = trial.t_s.findLastIndex((each) => each <= t_s - STOPPED.for_s);
      const isStill = (_: number, i: number): boolean =>
        i < from || Math.hypot(trial.x_m[i] - x_m, trial.y_m[i] - y_m) < STOPPED.distance_m &&
          Math.abs(wrapped(trial.heading_rad[i] - heading_rad)) < STOPPED.angle_rad;
      if (Math.hypot(x_m, y_m) > arena_radius_m - radius_m - WALL_M) trial.ending = "wall";
      else if (from >= 0 && trial.t_s.every(isStill)) trial.ending = "stop";
      return trial.ending !== "time" || t_s >= longest_s;
    });
    return trial;
  }

  /** Lights a lamp with the robot standing, until `isDone`. */
  stimulate({ mode, gains }: Step, lamp: number, signal: AbortSignal, isDone: (t_s: number) => boolean): Promise<void> {
    return this.#hold({ mode, gains, lamp, driving: false }, signal, isDone);
  }

  async #hold(
    wanted: Conditions,
    signal: AbortSignal,
    isDone: (t_s: number, isPoint: boolean) => boolean,
  ): Promise<void> {
    const { bus, clock } = this.context;
    const { mode, gains, lamp, driving } = wanted;
    try {
      for (let tick = 0, start_ms = clock.now_ms();; tick++) {
        signal.throwIfAborted();
        if (!this.isOpen) throw new RigUnavailable("the site closed");
        if (this.missing) throw new RigUnavailable(`${this.missing} dropped out`);
        const isPoint = tick % TICKS_PER_POINT === 0;
        if (isDone((clock.now_ms() - start_ms) / 1000, isPoint)) return;
        if (isPoint) bus.publish(CONDITIONS, { mode, gains, lamp, driving });
        await clock.sleep(TICK_MS, signal);
      }
    } finally {
      bus.publish(CONDITIONS, { mode, gains, driving: false });
      this.#drive(STILL);
    }
  }

  #drive({ left_m_s, right_m_s }: Wheels): void {
    this.context.bus.publish(WHEELS, {
      robot: this.ids.robot,
      left_m_s: rounded(left_m_s, 4),
      right_m_s: rounded(right_m_s, 4),
    });
  }
}
