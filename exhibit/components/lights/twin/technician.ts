import { clamp, quantile } from "../../../../core/arithmetic.ts";
import { Failure } from "../../../../core/errors.ts";
import { add, dot, length, subtract, type Vector } from "../../../../core/vector.ts";
import { OVERRIDE, RIG, type Rig } from "../../../../mqtt/topics/lights.ts";
import { SHINING } from "../../../../mqtt/topics/twin.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

/** The standard deviation, along each axis, of where they take the middle of a tile to be. */
const OPERATOR_M = 0.03;
const GLANCE_MS = 200;
const PATIENCE = { glances: 100, tries: 30, lamps_s: 1200, failed_checks: 3 };
const NUDGE_DEG = { trial: 1, most: 25 };
const CHECK = { places: 100, settle_ms: 3000, within_m: 0.1 };

export interface Beam {
  readonly origin: Vector;
  readonly direction: Vector;
}

/** The offset from the nearest point of a beam to a place. */
export function offBeam({ origin, direction }: Beam, place: Vector): Vector {
  const toPlace = subtract(place, origin);
  return add(toPlace, direction, -Math.max(0, dot(toPlace, direction)));
}

export function simulateTechnician(workplace: Workplace): Technician {
  return new LightsTechnician(workplace);
}

/** Steers beams by eye, as the lights wizard asks, and checks them on places all over the floor. */
export class LightsTechnician implements Technician {
  readonly #rigs = new Map<string, Rig>();
  #doing = "";
  #failedChecks = 0;

  constructor(private readonly workplace: Workplace) {
    workplace.client.bus.subscribe(RIG, (rig, { agent }) => this.#rigs.set(agent, rig));
  }

  async follow({ prompt: { text, pad, target, choices = [], problem } }: WizardRun): Promise<Steer | undefined> {
    if (text === this.#doing || choices.length === 0) return undefined;
    this.#doing = text;
    if (!pad && problem && ++this.#failedChecks > PATIENCE.failed_checks) throw new Failure(`${text} ${problem}`);
    if (!pad) return { action: "answer", choice: problem ? "repeat" : "measure" };
    const { random, site } = this.workplace;
    const { x_m, y_m } = site.floor!.layout.tiles[target!];
    const centred = await this.#centre([random.normal(x_m, OPERATOR_M), random.normal(y_m, OPERATOR_M), 0]);
    // The wizard may ask for the same point again, in the same words.
    this.#doing = "";
    return { action: "answer", choice: centred ? "centred" : "other" };
  }

  leave(): void {}

  async check(): Promise<Verdict> {
    const { client: { bus, clock }, site, random } = this.workplace;
    const fingers = () =>
      [...this.#rigs].flatMap(([agent, rig]) => rig.fingers.map((finger) => ({ ...finger, agent })));
    for (let s = 0; s < PATIENCE.lamps_s && fingers().some(({ lamp }) => lamp !== "on"); s++) await clock.sleep(1000);
    const aim = (look: { x_m: number; y_m: number } | null) =>
      Promise.all(fingers().map(({ agent, name }) => bus.request(OVERRIDE, agent, { fixture: name, look })));
    const { tiles, pitch_m } = site.floor!.layout;
    const places = random.fork("check");
    const misses_m = new Map<string, number[]>();
    for (let i = 0; i < CHECK.places; i++) {
      const tile = tiles[Math.floor((i + places.uniform()) * tiles.length / CHECK.places)];
      const [x_m, y_m] = [tile.x_m, tile.y_m].map((middle) => middle + pitch_m * places.uniform(-0.4, 0.4));
      await aim({ x_m, y_m });
      await clock.sleep(CHECK.settle_ms);
      for (const [name, beam] of await this.#beams()) {
        misses_m.set(name, [...misses_m.get(name) ?? [], length(offBeam(beam, [x_m, y_m, 0]))]);
      }
    }
    await aim(null);
    const each = [...misses_m.values()];
    if (each.length === 0) throw new Failure("no finger lights the floor");
    const figures = {
      median_m: quantile(each.flat(), 0.5),
      p95_m: quantile(each.flat(), 0.95),
      worst_finger_p95_m: Math.max(...each.map((misses) => quantile(misses, 0.95))),
      within_10cm: each.flat().filter((miss) => miss <= CHECK.within_m).length / each.flat().length,
      dark: 1 - each.flat().length / (CHECK.places * fingers().length),
    };
    const [median, worst] = [figures.median_m, figures.worst_finger_p95_m].map((miss) => (100 * miss).toFixed(1));
    return {
      figures,
      words: `a median miss of ${median} cm, and the worst finger within ${worst} cm on 95 % of the floor`,
    };
  }

  /** Tries each motor to see what it does, and then corrects with both, until the beam is on the place. */
  async #centre(place: Vector): Promise<boolean> {
    const nudge = async (pan_deg: number, tilt_deg: number): Promise<Vector | undefined> => {
      await this.workplace.steer({ action: "nudge", pan_deg, tilt_deg });
      const beam = await this.#stillBeam();
      return beam && offBeam(beam, place);
    };
    let off = await nudge(0, 0);
    for (let tries = 0; off && tries < PATIENCE.tries; tries++) {
      if (length(off) < OPERATOR_M / 10) return true;
      const panned = await nudge(NUDGE_DEG.trial, 0);
      const tilted = await nudge(0, NUDGE_DEG.trial);
      if (!panned || !tilted) return false;
      const [pan_deg, tilt_deg] = [subtract(panned, off), subtract(tilted, panned)].map((effect) =>
        clamp(-NUDGE_DEG.trial * dot(tilted, effect) / (dot(effect, effect) + 1e-9), -NUDGE_DEG.most, NUDGE_DEG.most)
      );
      off = await nudge(pan_deg, tilt_deg);
    }
    return false;
  }

  async #stillBeam(): Promise<Beam | undefined> {
    let last: Beam | undefined;
    for (let glance = 0; glance < PATIENCE.glances; glance++) {
      await this.workplace.client.clock.sleep(GLANCE_MS);
      const [beam, another] = (await this.#beams()).values();
      if (beam && last && !another && length(subtract(beam.direction, last.direction)) < 2e-4) return beam;
      last = beam;
    }
  }

  async #beams(): Promise<Map<string, Beam>> {
    const { lights } = await this.workplace.client.bus.request(SHINING, this.workplace.twin, {});
    return new Map(lights.flatMap(({ agent, name, beam }) => beam ? [[`${agent}/${name}`, beam]] : []));
  }
}
