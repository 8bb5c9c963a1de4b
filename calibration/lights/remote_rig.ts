import { clamp } from "../../core/arithmetic.ts";
import { causeOf, Failure } from "../../core/errors.ts";
import type { Head } from "../../edge/aiming/head.ts";
import { JOG_LASTS_MS, type Joints } from "../../mqtt/topics/aiming.ts";
import { JOG, RIG, type Rig } from "../../mqtt/topics/lights.ts";
import type { Guide } from "../wizard/wizard.ts";

const WAIT = { period_ms: 100, turns: 30 };

export type RemoteFinger = Rig["fingers"][number] & { readonly agent: string };

/** The site's lights agents as one step sees them. Every finger is dark but the one that it holds. */
export class RemoteRig {
  joints: Joints = { pan: 0.5, tilt: 0.5 };
  /** Hears why the held beam cannot be seen, or undefined when it can, after each order. */
  onNews = (_problem: string | undefined): void => {};
  readonly #rigs = new Map<string, Rig>();
  #held: RemoteFinger | undefined;

  private constructor(private readonly guide: Guide) {
    const { bus, clock } = guide.context;
    const cancels = [
      bus.subscribe(RIG, (rig, { agent }) => this.#rigs.set(agent, rig)),
      clock.every(JOG_LASTS_MS / 4, () => this.#order()),
    ];
    guide.signal.addEventListener("abort", () => cancels.forEach((cancel) => cancel()));
  }

  static async open(guide: Guide): Promise<RemoteRig> {
    const rig = new RemoteRig(guide);
    for (let turn = 0;; turn++) {
      const silent = guide.context.peers("lights").find((agent) => !rig.#rigs.has(agent));
      if (silent === undefined) return rig;
      if (turn === WAIT.turns) throw new Failure(`The ${silent} agent is not running.`);
      await guide.sleep(WAIT.period_ms);
    }
  }

  fingers(): RemoteFinger[] {
    return this.guide.context.peers("lights")
      .flatMap((agent) => this.of(agent).fingers.map((finger) => ({ ...finger, agent })));
  }

  of(agent: string): Rig {
    return this.#rigs.get(agent)!;
  }

  hold(finger: RemoteFinger | undefined, joints: Joints = this.joints): void {
    this.#held = finger;
    this.joints = joints;
    this.#order();
  }

  /** Turns the motors by degrees, up to their end stops. */
  nudge(head: Head, pan_deg: number, tilt_deg: number): void {
    this.hold(this.#held, {
      pan: clamp(this.joints.pan + pan_deg / Math.abs(head.panTravel_deg)),
      tilt: clamp(this.joints.tilt + tilt_deg / Math.abs(head.tiltTravel_deg)),
    });
  }

  #order(): void {
    const held = this.#held;
    for (const agent of this.guide.context.peers("lights")) {
      const finger = held?.agent === agent ? held.name : undefined;
      this.guide.context.bus.request(JOG, agent, { finger, ...this.joints })
        .then(({ state }) => finger && this.#obstacle(held!, state === "no-go"), (error) => `${causeOf(error)}.`)
        .then((problem) => finger && held === this.#held && !this.guide.signal.aborted && this.onNews(problem));
    }
  }

  #obstacle({ agent, name }: RemoteFinger, forbidden: boolean): string | undefined {
    const { blackout, grand_master, fingers } = this.of(agent);
    const lamp = fingers.find((finger) => finger.name === name)?.lamp;
    if (blackout || grand_master === 0) return "The lights are blacked out. End that on the Lights page.";
    if (lamp !== "on") return `The lamp of ${name} is ${lamp}. The Lights page can strike it.`;
    if (forbidden) return "The beam is dark, since it would touch a no-go zone. Take another tile.";
    const { pan, tilt } = this.joints;
    if (pan % 1 === 0 || tilt % 1 === 0) return "A motor is at its end stop. Go the other way, or take another tile.";
  }
}
