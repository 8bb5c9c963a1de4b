import { rounded } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Payload } from "../../mqtt/topic.ts";
import { JOG_LASTS_MS, type Joints } from "../../mqtt/topics/aiming.ts";
import { type BEAMS, type ManualLook, type Spot, SPOTS } from "../../mqtt/topics/lights.ts";
import { allocate } from "../aiming/allocation.ts";
import { AimRequests, type Claim, predictPlace } from "../aiming/requests.ts";
import type { Duty, Finger } from "./finger.ts";

/** A wizard outranks the operator, who outranks the show. This decides whom each finger obeys. */
export class Fingers {
  readonly #requests: AimRequests<Spot>;
  #holders = new Map<Finger, Claim<Spot>>();
  #claims: Claim<Spot>[] = [];
  #jog: { finger?: Finger; joints: Joints; until_ms: number } | undefined;
  #heard = false;

  constructor(
    readonly all: readonly Finger[],
    private readonly overrides: ReadonlyMap<string, ManualLook>,
    private readonly context: AgentContext,
  ) {
    this.#requests = new AimRequests(context);
    context.bus.subscribe(SPOTS, ({ spots }, origin) => {
      this.#requests.hear(spots, origin);
      this.#heard = true;
    });
  }

  get calibrating(): boolean {
    return this.context.clock.now_ms() < (this.#jog?.until_ms ?? -Infinity);
  }

  jog(finger: Finger | undefined, joints: Joints): void {
    this.#jog = { finger, joints, until_ms: this.context.clock.now_ms() + JOG_LASTS_MS };
  }

  /** `canShine` says whether a finger's lamp is on and its universe is being sent. */
  step(dt_s: number, isOpen: boolean, canShine: (finger: Finger) => boolean): void {
    const now_ms = this.context.time.now_ms();
    const { calibrating } = this;
    const claims = calibrating || !isOpen ? [] : this.#requests.current();
    const free = this.all.filter((finger) => canShine(finger) && !this.overrides.has(finger.name));
    const lost = this.#holders.keys().some((finger) => !free.includes(finger));
    if (this.#heard || lost || claims.length !== this.#claims.length) {
      this.#holders = allocate(
        free,
        claims,
        this.#holders,
        (finger, claim) => finger.cost(predictPlace(claim, now_ms, 0)),
      );
    }
    this.#claims = claims;
    this.#heard = false;
    for (const finger of this.all) {
      if (canShine(finger)) finger.step(dt_s, calibrating ? this.#jogged(finger) : this.#duty(finger, now_ms));
      else finger.stop();
    }
  }

  report(master: number): Pick<Payload<typeof BEAMS>, "beams" | "waiting"> {
    const served = new Set(this.#holders.values().map(({ key }) => key));
    const beams = this.all.flatMap((finger) => {
      const { name, state, level, colour, pointer: { head, joints } } = finger;
      const manual = this.calibrating ? this.#jog?.finger === finger : this.overrides.has(name);
      const holder = manual ? "operator" : this.#holders.get(finger)?.key;
      if (holder === undefined && level === 0) return [];
      const direction = head.direction(joints).map((part) => rounded(part, 4));
      return [{ finger: name, holder, state, level: rounded(master * level, 2), colour: [...colour], direction }];
    });
    return { beams, waiting: this.#claims.map(({ key }) => key).filter((key) => !served.has(key)) };
  }

  #jogged(finger: Finger): Duty | undefined {
    return this.#jog?.finger === finger ? { joints: this.#jog.joints, style: {} } : undefined;
  }

  #duty(finger: Finger, now_ms: number): Duty | undefined {
    const look = this.overrides.get(finger.name);
    if (look) {
      const place: Vector | undefined = look.x_m === undefined ? undefined : [look.x_m, look.y_m!, look.z_m ?? 0];
      return { place, style: look };
    }
    const claim = this.#holders.get(finger);
    return claim && { place: predictPlace(claim, now_ms, finger.pointer.motion.lag_s), style: claim.request };
  }
}
