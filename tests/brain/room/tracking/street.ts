import type { FloorPlan } from "../../../../core/floor_plan.ts";
import type { Random } from "../../../../core/random.ts";
import type { Crowd, Press } from "../../../../exhibit/twin/crowd/crowd.ts";
import { type Gait, gaitFor, type Motion } from "../../../../exhibit/twin/crowd/gait.ts";
import { drawBuild, drawPhysique, type Physique } from "../../../../exhibit/twin/crowd/physique.ts";
import { plainLegs } from "./plain_legs.ts";

export interface StreetOptions {
  parties_per_s: number;
  /** Each party's size is drawn from these. */
  sizes: number[];
  pace_m_s: number;
  /** How widely directions scatter about the street's axis. */
  scatter_rad: number;
  /** How often a party stops for a while. */
  stops_per_s: number;
  /** Scales the swing of the load about the weight. */
  bounce: number;
  /** The least and the most distance at which companions like to walk. Strangers squeeze past at about the least. */
  abreast_m: [number, number];
  /** The twin's legs, or a second model that shares no code with them. */
  legs: "twin" | "plain";
}

interface Party {
  heading_rad: number;
  turn_rad_s: number;
  pace_m_s: number;
  resting_s: number;
  abreast_m: number;
  members: Passer[];
}

interface Passer extends Motion {
  id: number;
  physique: Physique;
  gait: Gait;
  /** When they are in the scene, so that some appear and vanish in mid-floor. */
  from_s: number;
  until_s: number;
  driftX_m_s: number;
  driftY_m_s: number;
}

/** Passers-by who cross the floor from every side, alone or abreast, pushed apart by social forces. */
export class Street implements Crowd {
  #parties: Party[] = [];
  #all: Passer[] = [];
  #t_s = 0;
  #ids = 0;
  readonly #axis_rad: number;
  readonly #radius_m: number;

  constructor(readonly plan: FloorPlan, readonly random: Random, readonly options: StreetOptions) {
    this.#axis_rad = random.uniform(0, Math.PI);
    this.#radius_m = Math.hypot(plan.bounds.max.x_m, plan.bounds.max.y_m) + 1;
    while (this.#t_s < 25) this.step(0.04);
  }

  step(dt_s: number) {
    const { random, options } = this;
    this.#t_s += dt_s;
    if (random.chance(options.parties_per_s * dt_s)) this.#parties.push(this.#newParty());
    this.#parties = this.#parties.filter(({ members: [a] }) => Math.hypot(a.x_m, a.y_m) < this.#radius_m + 2);
    this.#all = this.#parties.flatMap(({ members }) => members);
    for (const party of this.#parties) {
      party.resting_s -= dt_s;
      if (party.resting_s < 0 && random.chance(options.stops_per_s * dt_s)) party.resting_s = random.uniform(2, 25);
      if (random.chance(0.04 * dt_s)) party.turn_rad_s += random.normal(0, 1);
      party.turn_rad_s += -party.turn_rad_s * dt_s + random.normal(0, 0.15 * Math.sqrt(dt_s));
      party.heading_rad += party.turn_rad_s * dt_s;
      party.members.forEach((passer, rank) => this.#move(passer, party, rank, dt_s));
    }
  }

  people() {
    return this.#all
      .filter((passer) => this.#inScene(passer) && this.plan.tileAt(passer.x_m, passer.y_m) >= 0)
      .map(({ id, x_m, y_m, physique: { weight_kg, wheelchair } }) => ({ id, x_m, y_m, weight_kg, wheelchair }));
  }

  contacts(press: Press) {
    for (const passer of this.#all) if (this.#inScene(passer)) passer.gait.contacts(press);
  }

  #inScene({ from_s, until_s }: Passer) {
    return this.#t_s >= from_s && this.#t_s < until_s;
  }

  #move(passer: Passer, party: Party, rank: number, dt_s: number) {
    const cos = Math.cos(party.heading_rad);
    const sin = Math.sin(party.heading_rad);
    const walking = party.resting_s < 0;
    const jitter_m_s = (walking ? 0.17 : 0.04) * Math.sqrt(dt_s);
    passer.driftX_m_s += this.random.normal(0, jitter_m_s) - passer.driftX_m_s * dt_s;
    passer.driftY_m_s += this.random.normal(0, jitter_m_s) - passer.driftY_m_s * dt_s;
    let x_m_s = passer.driftX_m_s + (walking ? party.pace_m_s * cos : 0);
    let y_m_s = passer.driftY_m_s + (walking ? party.pace_m_s * sin : 0);
    if (walking && rank > 0) {
      const beside = party.members[rank - 1];
      x_m_s += 0.6 * Math.tanh(beside.x_m - party.abreast_m * sin - passer.x_m);
      y_m_s += 0.6 * Math.tanh(beside.y_m + party.abreast_m * cos - passer.y_m);
    }
    for (const other of this.#all) {
      const dx_m = passer.x_m - other.x_m;
      const dy_m = passer.y_m - other.y_m;
      if (other === passer || dx_m * dx_m + dy_m * dy_m > 9) continue;
      const ux = passer.vx_m_s - other.vx_m_s;
      const uy = passer.vy_m_s - other.vy_m_s;
      const closest_s = walking ? Math.max(0, Math.min(1.5, -(dx_m * ux + dy_m * uy) / (ux * ux + uy * uy + 0.01))) : 0;
      const missX_m = dx_m + ux * closest_s;
      const missY_m = dy_m + uy * closest_s;
      const miss_m = Math.sqrt(missX_m ** 2 + missY_m ** 2) + 1e-6;
      const push_m_s = Math.max(0, this.options.abreast_m[0] + (closest_s > 0.2 ? 0.15 : 0.02) - miss_m) * 3.5 /
        (1 + 2 * closest_s);
      x_m_s += push_m_s * missX_m / miss_m;
      y_m_s += push_m_s * missY_m / miss_m;
    }
    passer.vx_m_s += (x_m_s - passer.vx_m_s) * dt_s / 0.4;
    passer.vy_m_s += (y_m_s - passer.vy_m_s) * dt_s / 0.4;
    passer.x_m += passer.vx_m_s * dt_s;
    passer.y_m += passer.vy_m_s * dt_s;
    passer.gait.follow(dt_s);
  }

  #newParty(): Party {
    const { random, options } = this;
    const heading_rad = this.#axis_rad + random.index(2) * Math.PI + random.normal(0, options.scatter_rad);
    const cos = Math.cos(heading_rad);
    const sin = Math.sin(heading_rad);
    const pace_m_s = options.pace_m_s * Math.max(0.4, random.normal(1, 0.2));
    const abreast_m = random.uniform(...options.abreast_m);
    const aside_m = random.uniform(-0.5, 0.5) * this.#radius_m;
    const crossing_s = 2 * this.#radius_m / pace_m_s;
    const from_s = this.#t_s + (random.chance(0.35) ? random.uniform(0.15, 0.4) * crossing_s : 0);
    const until_s = this.#t_s + (random.chance(0.35) ? random.uniform(0.6, 0.9) * crossing_s : Infinity);
    const members = Array.from({ length: options.sizes[random.index(options.sizes.length)] }, (_, rank) => {
      const drawn = drawPhysique(random, drawBuild(random, 0, 0.12));
      const physique = { ...drawn, bounce: drawn.bounce * options.bounce, impact: drawn.impact * options.bounce };
      const body = {
        id: ++this.#ids,
        x_m: -this.#radius_m * cos - (aside_m + rank * abreast_m) * sin,
        y_m: -this.#radius_m * sin + (aside_m + rank * abreast_m) * cos,
        vx_m_s: pace_m_s * cos,
        vy_m_s: pace_m_s * sin,
        physique,
        from_s: from_s + 0.4 * random.index(2),
        until_s: until_s + 0.4 * random.index(2),
        driftX_m_s: 0,
        driftY_m_s: 0,
      };
      const gait = options.legs === "twin" ? gaitFor(physique, body, random) : plainLegs(physique, body, random);
      return Object.assign(body, { gait });
    });
    return { heading_rad, turn_rad_s: 0, pace_m_s, resting_s: 0, abreast_m, members };
  }
}
