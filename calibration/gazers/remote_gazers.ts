import { causeOf } from "../../core/errors.ts";
import type { Head } from "../../edge/aiming/head.ts";
import { uprightOn } from "../../edge/gazers/optics.ts";
import { JOG_LASTS_MS, type Joints } from "../../mqtt/topics/aiming.ts";
import { JOG_GAZER } from "../../mqtt/topics/gazers.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import { endStopNotice, nudged, type RemoteHead, type Steering } from "../centring/steering.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { AnnouncedGazer } from "./roll_call.ts";

/** The site's gazers as one step steers them, at the wide end of their zoom. */
export class RemoteGazers implements Steering {
  readonly words = {
    head: "gazer",
    aim: "the middle of its picture",
    remedy: "Check that its mount is firm, and invert_pan, invert_tilt and upside_down in the site file.",
  };
  /** The nearest to the goal that the motors' steps allow. */
  joints: Joints = { pan: 0.5, tilt: 0.5 };
  onNews = (_problem: string | undefined): void => {};
  #goal: Joints = this.joints;
  #held: RemoteHead | undefined;

  constructor(private readonly guide: Guide, private readonly gazers: readonly AnnouncedGazer[]) {
    guide.signal.addEventListener("abort", guide.context.clock.every(JOG_LASTS_MS / 4, () => this.#order()));
  }

  heads(): RemoteHead[] {
    return this.gazers.map(({ agent, name, nominal, measured }) => (
      { agent, name, nominal: nominal.geometry, measured: measured?.geometry }
    ));
  }

  allows(head: RemoteHead, _model: Head, joints: Joints): boolean {
    const gazer = this.gazers.find(({ agent, name }) => agent === head.agent && name === head.name)!;
    return !gazer.upright_only || uprightOn(head.nominal)(joints);
  }

  hold(head: RemoteHead | undefined, joints: Joints = this.#goal): void {
    this.#held = head;
    this.#goal = joints;
    this.joints = joints;
    this.#order();
  }

  nudge(model: Head, pan_deg: number, tilt_deg: number): void {
    // The pad's right is the picture's right, which is less pan.
    const sense = { pan: -Math.sign(model.panTravel_deg), tilt: Math.sign(model.tiltTravel_deg) };
    this.hold(this.#held, nudged(this.#goal, model, sense.pan * pan_deg, sense.tilt * tilt_deg));
  }

  picture({ agent, name }: RemoteHead): Prompt["picture"] {
    return { agent, gazer: name };
  }

  async #order(): Promise<void> {
    const held = this.#held;
    const goal = this.#goal;
    if (held === undefined) return;
    const reply = await this.guide.context.bus.request(JOG_GAZER, held.agent, { gazer: held.name, ...goal, zoom: 0 })
      .catch((error) => ({ stance: goal, problem: causeOf(error) }));
    if (goal !== this.#goal || held !== this.#held || this.guide.signal.aborted) return;
    this.joints = { pan: reply.stance.pan, tilt: reply.stance.tilt };
    this.onNews(reply.problem ? `${held.name}: ${reply.problem}.` : endStopNotice(goal));
  }
}
