// The synthetic scans that the tracker of legs is tuned on and, with other seeds, tested on.
import { gridLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan, type Point } from "../../../../core/floor_plan.ts";
import { rectangle, sidesOf } from "../../../../core/polygon.ts";
import type { Random } from "../../../../core/random.ts";
import type { RecordedScanner } from "../../../../exhibit/components/scanners/recording.ts";
import { castRays, type Disc, type Flaws, measured } from "../../../../exhibit/components/scanners/twin/rays.ts";
import { Shins } from "../../../../exhibit/components/scanners/twin/shins.ts";
import type { Person } from "../../../../exhibit/twin/crowd/crowd.ts";
import type { ScannerPose } from "../../../../mqtt/topics/scanners.ts";
import { Reception } from "../tracking/reception.ts";
import type { Place } from "../tracking/score.ts";
import { Street } from "../tracking/street.ts";

export interface People {
  step(dt_s: number): void;
  people(): readonly Person[];
}

export interface Rig {
  size_m: [number, number];
  poses: ScannerPose[];
  span_deg: number;
  step_deg: number;
  rate_hz: number;
  flaws: Flaws;
  furniture?: (t_s: number) => Disc[];
  /** How many patches of beams give a return only now and then. */
  flickers?: number;
  /** The share of the scans in which the first person's black trousers give nothing back, from beyond 3 m. */
  black?: number;
  /** The room is empty for this long. */
  empty_s?: number;
}

const STEP_HZ = 120;
export const person = (id: number, { x_m, y_m }: Point): Person => ({ id, x_m, y_m, weight_kg: 70, wheelchair: false });

/** Scans people, and notes the truth at 10 Hz. */
export function scan(rig: Rig, crowd: People, random: Random, duration_s: number) {
  const fan = { first_deg: -rig.span_deg / 2, step_deg: rig.step_deg, count: Math.round(rig.span_deg / rig.step_deg) };
  const angles_deg = Array.from({ length: fan.count }, (_, i) => fan.first_deg + i * fan.step_deg);
  const walls = sidesOf(rectangle({ x_m: 0, y_m: 0 }, ...rig.size_m));
  const scanners = rig.poses.map((pose) => ({ pose, angles_deg, scans: [] as RecordedScanner["scans"][number][] }));
  const patches = Array.from({ length: rig.flickers ?? 0 }, () => ({
    first: random.index(fan.count),
    beams: 1 + random.index(random.chance(0.3) ? 25 : 4),
    share: random.uniform(0.3, 0.95),
    chance: random.uniform(0.15, 0.95) ** 2,
    isTogether: random.chance(0.3),
    /** Half of the patches are quiet for seconds on end, and some of those at the start. */
    spell_s: random.chance(0.5) ? random.uniform(1, 10) : Infinity,
    isAwake: true,
  }));
  const empty_m = rig.poses.map((pose) => castRays(pose, fan, { walls, discs: [] }));
  const shins = new Shins(random.fork("shins"));
  const truth: Place[] = [];
  for (let tick = 0; tick < STEP_HZ * duration_s; tick++) {
    const t_s = tick / STEP_HZ;
    const isOpen = t_s >= (rig.empty_s ?? 0);
    if (isOpen && tick % 3 === 0) crowd.step(3 / STEP_HZ);
    if (tick % 3 > 0 && tick % (STEP_HZ / rig.rate_hz) > 0) continue;
    const people = isOpen ? crowd.people() : [];
    const discs = [...shins.step(people, tick % 3 === 0 ? 3 / STEP_HZ : 1e-9), ...rig.furniture?.(t_s) ?? []];
    if (tick % (STEP_HZ / 10) === 0) truth.push(...people.map(({ id, x_m, y_m }) => ({ t_s, id, x_m, y_m })));
    if (tick % (STEP_HZ / rig.rate_hz) > 0) continue;
    for (const [i, { pose, scans }] of scanners.entries()) {
      const true_m = castRays(pose, fan, { walls, discs });
      for (const patch of patches) {
        const { first, beams, share, chance, isTogether, spell_s } = patch;
        if (random.chance(tick === 0 && spell_s < Infinity ? 0.5 : 1 / spell_s / rig.rate_hz)) {
          patch.isAwake = !patch.isAwake;
        }
        if (!patch.isAwake) continue;
        const isOn = random.chance(chance);
        for (let beam = first; beam < Math.min(fan.count, first + beams); beam++) {
          if (isTogether ? isOn : random.chance(chance)) {
            true_m[beam] = Math.min(true_m[beam], share * empty_m[i][first]);
          }
        }
      }
      if (rig.black && people.length > 0 && random.chance(rig.black)) {
        const legs_m = castRays(pose, fan, { walls: [], discs: discs.slice(0, 2) });
        for (const [beam, range_m] of legs_m.entries()) {
          if (range_m > 3 && range_m === true_m[beam]) true_m[beam] = Infinity;
        }
      }
      scans.push({ t_s, ranges_m: measured(true_m, rig.flaws, random) });
    }
  }
  return { scanners, truth };
}

/** People who stand at first, and then walk from one place to another in a small area, turning sharply and pausing. */
export class Milling implements People {
  readonly #walkers;

  constructor(readonly random: Random, count: number, readonly size_m: [number, number], standing_s = 5) {
    this.#walkers = Array.from({ length: count }, (_, id) => {
      const place = { x_m: size_m[0] * ((id + 0.5) / count - 0.5), y_m: this.#anywhere().y_m };
      return {
        id,
        ...place,
        vx: 0,
        vy: 0,
        goal: this.#anywhere(),
        pause_s: standing_s,
        pace: random.uniform(0.7, 1.4),
      };
    });
  }

  #anywhere() {
    return {
      x_m: this.size_m[0] * this.random.uniform(-0.5, 0.5),
      y_m: this.size_m[1] * this.random.uniform(-0.5, 0.5),
    };
  }

  step(dt_s: number) {
    for (const it of this.#walkers) {
      it.pause_s -= dt_s;
      const away_m = Math.hypot(it.goal.x_m - it.x_m, it.goal.y_m - it.y_m);
      if (away_m < 0.4 || this.random.chance(dt_s / 10)) {
        it.goal = this.#anywhere();
        if (this.random.chance(0.15)) it.pause_s = Math.max(it.pause_s, this.random.uniform(1, 4));
        continue;
      }
      const pace = it.pause_s > 0 ? 0 : it.pace;
      let wantX = pace * (it.goal.x_m - it.x_m) / away_m;
      let wantY = pace * (it.goal.y_m - it.y_m) / away_m;
      for (const other of this.#walkers) {
        const gap_m = Math.hypot(it.x_m - other.x_m, it.y_m - other.y_m);
        if (other === it || gap_m > 1 || pace === 0) continue;
        const push = 4 * (1 - gap_m) ** 2 * 2 / gap_m;
        wantX += push * (it.x_m - other.x_m - 0.5 * (it.y_m - other.y_m));
        wantY += push * (it.y_m - other.y_m + 0.5 * (it.x_m - other.x_m));
      }
      it.vx += (wantX - it.vx) * dt_s / 0.4;
      it.vy += (wantY - it.vy) * dt_s / 0.4;
      it.x_m += it.vx * dt_s;
      it.y_m += it.vy * dt_s;
    }
  }

  people() {
    return this.#walkers.map((it) => person(it.id, it));
  }
}

export const NOBODY: People = { step() {}, people: () => [] };
const PLAN = new FloorPlan(gridLayout({ shape: "square", pitch_m: 0.5, columns: 24, rows: 19 }));
const PILLARS = [{ x_m: -4.6, y_m: 2.5, radius_m: 0.25 }, { x_m: 3, y_m: -4.5, radius_m: 0.2 }];

/** Four scanners in the corners of a hall. */
export const HALL: Rig = {
  size_m: [13.5, 11],
  poses: [[-1, -1, 40], [1, -1, 140], [1, 1, 220], [-1, 1, 320]]
    .map(([x, y, yaw_deg]) => ({ x_m: 6.5 * x, y_m: 5.25 * y, yaw_deg })),
  span_deg: 110,
  step_deg: 0.5,
  rate_hz: 10,
  flaws: { reach_m: 12, noise_m: 0.012, lost: 0.03, mixed: 0.05 },
  furniture: () => PILLARS,
  empty_s: 2,
};

/** One scanner at the wall of a cluttered room, whose far corners it cannot reach. */
export const STUDIO: Rig = {
  size_m: [9, 5.4],
  poses: [{ x_m: 0, y_m: -2.6, yaw_deg: 90 }],
  span_deg: 180,
  step_deg: 0.36,
  rate_hz: 10,
  flaws: { reach_m: 6, noise_m: 0.012, lost: 0.03, mixed: 0.4 },
  furniture: () => [-3.6, -3.2, 3.1, 3.5].flatMap((x_m) => [0, 0.4].map((y_m) => ({ x_m, y_m, radius_m: 0.02 }))),
  flickers: 3,
  black: 0.3,
};

const street = (random: Random, parties_per_s: number, scatter_rad: number) =>
  new Street(PLAN, random.fork("people"), {
    parties_per_s,
    sizes: [1, 1, 1, 2, 2, 2, 3, 4],
    pace_m_s: 1.2,
    scatter_rad,
    stops_per_s: 0.015,
    bounce: 0,
    abreast_m: [0.5, 0.9],
    legs: "plain",
  });
const milling = (random: Random, count: number) => new Milling(random.fork("people"), count, [4.5, 3.4]);

export const SCENES = {
  street: (random: Random, duration_s = 60) => scan(HALL, street(random, 0.5, 0.5), random, duration_s),
  square: (random: Random, duration_s = 30) => scan(HALL, street(random, 1.4, 1.5), random, duration_s),
  reception: (random: Random, duration_s = 60) => {
    const guests = new Reception(PLAN, random.fork("people"), { guests: 20, apart_m: 0.65, legs: "plain" });
    return scan(HALL, guests, random, duration_s);
  },
  wheeling: (random: Random, duration_s = 40) => {
    const crowd = new Milling(random.fork("people"), 4, [9, 7], 1);
    const people = () => crowd.people().map((it) => ({ ...it, wheelchair: it.id % 2 === 0 }));
    return scan(HALL, { step: (dt_s) => crowd.step(dt_s), people }, random, duration_s);
  },
  milling: (random: Random, duration_s = 120) => scan(STUDIO, milling(random, 3), random, duration_s),
  fast: (random: Random, duration_s = 40) =>
    scan({ ...STUDIO, rate_hz: 40, span_deg: 270, step_deg: 0.25 }, milling(random, 3), random, duration_s),
  coarse: (random: Random, duration_s = 80) =>
    scan({ ...STUDIO, rate_hz: 8, span_deg: 360, step_deg: 1 }, milling(random, 2), random, duration_s),
  flickering: (random: Random, duration_s = 60) => scan({ ...STUDIO, flickers: 25 }, NOBODY, random, duration_s),
};
