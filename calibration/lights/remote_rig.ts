import { causeOf, Failure } from "../../core/errors.ts";
import type { Head } from "../../edge/aiming/head.ts";
import { touches } from "../../edge/lights/zones.ts";
import { JOG_LASTS_MS, type Joints } from "../../mqtt/topics/aiming.ts";
import { JOG, RIG, type Rig } from "../../mqtt/topics/lights.ts";
import { endStopNotice, nudged, type RemoteHead, type Steering } from "../centring/steering.ts";
import type { Guide } from "../wizard/wizard.ts";

const WAIT = { period_ms: 100, turns: 30 };

/** The beam starts off its target, and should not start in a no-go zone either. */
const UNSURE_DEG = 10;

/** The site's lights agents as one step sees them. Every finger is dark but the one that it holds. */
export class RemoteRig implements Steering {
  readonly words = {
    head: "finger",
    aim: "the middle of the beam",
    remedy: "Check that the clamp is tight, and that the fixture is set to the mode that the site file names.",
  };
  joints: Joints = { pan: 0.5, tilt: 0.5 };
  onNews = (_problem: string | undefined): void => {};
  readonly #rigs = new Map<string, Rig>();
  #held: RemoteHead | undefined;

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

  heads(): RemoteHead[] {
    return this.guide.context.peers("lights")
      .flatMap((agent) => this.#of(agent).fingers.map((finger) => ({ ...finger, agent })));
  }

  allows({ agent, name }: RemoteHead, model: Head, joints: Joints): boolean {
    const { no_go, fingers } = this.#of(agent);
    const width_deg = fingers.find((finger) => finger.name === name)!.beam_deg + UNSURE_DEG;
    return !no_go.some((zone) => touches(zone, model.origin, model.direction(joints), width_deg));
  }

  hold(finger: RemoteHead | undefined, joints: Joints = this.joints): void {
    this.#held = finger;
    this.joints = joints;
    this.#order();
  }

  nudge(model: Head, pan_deg: number, tilt_deg: number): void {
    this.hold(this.#held, nudged(this.joints, model, pan_deg, tilt_deg));
  }

  #of(agent: string): Rig {
    return this.#rigs.get(agent)!;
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

  #obstacle({ agent, name }: RemoteHead, forbidden: boolean): string | undefined {
    const { blackout, grand_master, fingers } = this.#of(agent);
    const lamp = fingers.find((finger) => finger.name === name)?.lamp;
    if (blackout || grand_master === 0) return "The lights are blacked out. End that on the Lights page.";
    if (lamp !== "on") return `The lamp of ${name} is ${lamp}. The Lights page can strike it.`;
    if (forbidden) return "The beam is dark, since it would touch a no-go zone. Aim somewhere else.";
    return endStopNotice(this.joints);
  }
}
