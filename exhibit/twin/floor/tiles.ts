import { clamp } from "../../../core/arithmetic.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import {
  COUNTS_PER_KG,
  FULL_SCALE,
  ORDER_LASTS_MS,
  type Reading,
  SENSORS,
  STATUS,
} from "../../../firmware/ring_frame.ts";
import type { TileFault } from "../../../mqtt/topics/twin.ts";

export interface Flaws {
  /** Standard deviations: of a tile's gain as a share, and of its noise in each reading. */
  readonly gain_spread: number;
  readonly noise_kg: number;
  /** How far a tile's unloaded reading typically wanders, over about an hour. */
  readonly drift_kg: number;
}

/** What a sensor reads under the glass alone, and how that differs from one to the next. */
const ZERO_COUNTS = { mean: 400, deviation: 20 };
const DRIFT_PERIOD_S = { least: 2400, most: 7200 };
/** Sensors lie this many pitches from the middle of their tile. */
const SENSOR_PITCHES = 0.45;
const HEAT = { room_c: 24, lit_c: 22, failing_c: 75, tau_s: 90, failing_tau_s: 10, cut_out_c: 85, resume_c: 75 };
const STARTING_MS = 300;
const REFLEX = { kg: 10, level: 160 };
/** Noise is read from a table at a random place, which costs a fraction of drawing it afresh. */
const NOISE_SAMPLES = 1 << 14;

/** The tiles themselves: plates on three imperfect sensors, with lamps that warm them. */
export class SimulatedTiles {
  /** Red, green and blue of each tile, as a visitor sees it. */
  readonly lights: Uint8Array;
  readonly #plan: FloorPlan;
  readonly #random: Random;
  readonly #force_kg: Float32Array;
  readonly #gain: Float32Array;
  readonly #zero: Float32Array;
  readonly #drift: {
    readonly mean: number;
    readonly swing: number;
    readonly period_s: number;
    readonly phase: number;
  }[];
  readonly #noise: Float32Array;
  readonly #temperature_c: Float32Array;
  readonly #cutOut: Uint8Array;
  readonly #orderedUntil_ms: Float64Array;
  readonly #startingUntil_ms: Float64Array;
  readonly #faults = new Map<number, { fault: TileFault; frozen: number[] }>();
  #noiseAt = 0;

  constructor(plan: FloorPlan, random: Random, { gain_spread, noise_kg, drift_kg }: Flaws) {
    const sensors = SENSORS * plan.count;
    const perSensor = COUNTS_PER_KG / Math.sqrt(SENSORS);
    this.#plan = plan;
    this.#random = random;
    this.lights = new Uint8Array(3 * plan.count);
    this.#force_kg = new Float32Array(sensors);
    this.#gain = Float32Array.from({ length: plan.count }, () => COUNTS_PER_KG * random.normal(1, gain_spread));
    this.#zero = new Float32Array(sensors);
    this.#drift = Array.from({ length: sensors }, () => ({
      mean: random.normal(ZERO_COUNTS.mean, ZERO_COUNTS.deviation),
      swing: Math.SQRT2 * drift_kg * perSensor,
      period_s: random.uniform(DRIFT_PERIOD_S.least, DRIFT_PERIOD_S.most),
      phase: random.uniform(0, 2 * Math.PI),
    }));
    this.#noise = Float32Array.from({ length: NOISE_SAMPLES }, () => random.normal(0, noise_kg * perSensor));
    this.#temperature_c = new Float32Array(plan.count).fill(HEAT.room_c);
    this.#cutOut = new Uint8Array(plan.count);
    this.#orderedUntil_ms = new Float64Array(plan.count).fill(-Infinity);
    this.#startingUntil_ms = new Float64Array(plan.count).fill(-Infinity);
    this.age(0, 0);
  }

  /** Lifts every weight, before those of the next instant are pressed. */
  unload(): void {
    this.#force_kg.fill(0);
    this.#noiseAt = this.#random.index(NOISE_SAMPLES);
  }

  /** Shares a weight among the three sensors of the tile under it, as a stiff plate would. */
  readonly press = (x_m: number, y_m: number, kg: number): void => {
    const tile = this.#plan.tileAt(x_m, y_m);
    if (tile < 0) return;
    const radius_m = SENSOR_PITCHES * this.#plan.layout.pitch_m;
    const x = (x_m - this.#plan.x_m[tile]) / radius_m;
    const y = (y_m - this.#plan.y_m[tile]) / radius_m;
    const a = Math.max(0, 1 + 2 * y);
    const b = Math.max(0, 1 - y - Math.sqrt(3) * x);
    const c = Math.max(0, 1 - y + Math.sqrt(3) * x);
    const scale = kg / (a + b + c);
    this.#force_kg[SENSORS * tile] += scale * a;
    this.#force_kg[SENSORS * tile + 1] += scale * b;
    this.#force_kg[SENSORS * tile + 2] += scale * c;
  };

  /** Moves the slow things on: drift and heat. */
  age(t_s: number, dt_s: number): void {
    this.#drift.forEach(({ mean, swing, period_s, phase }, sensor) => {
      this.#zero[sensor] = mean + swing * Math.sin(2 * Math.PI * t_s / period_s + phase);
    });
    for (let tile = 0; tile < this.#plan.count; tile++) {
      const brightness = (this.lights[3 * tile] + this.lights[3 * tile + 1] + this.lights[3 * tile + 2]) / 765;
      const failing = this.#faults.get(tile)?.fault === "overheating";
      const goal_c = HEAT.room_c + HEAT.lit_c * brightness + (failing ? HEAT.failing_c : 0);
      const approach = 1 - Math.exp(-dt_s / (failing ? HEAT.failing_tau_s : HEAT.tau_s));
      const temperature_c = this.#temperature_c[tile] += approach * (goal_c - this.#temperature_c[tile]);
      this.#cutOut[tile] = Number(temperature_c >= (this.#cutOut[tile] ? HEAT.resume_c : HEAT.cut_out_c));
    }
  }

  /** Lights the tiles that have no order, by their load. */
  react(now_ms: number): void {
    for (let tile = 0; tile < this.#plan.count; tile++) {
      if (now_ms <= this.#orderedUntil_ms[tile]) continue;
      const kg = this.#force_kg[SENSORS * tile] + this.#force_kg[SENSORS * tile + 1] +
        this.#force_kg[SENSORS * tile + 2];
      const level = kg > REFLEX.kg ? REFLEX.level : 0;
      this.#show(tile, level, level, level);
    }
  }

  order(tile: number, now_ms: number, red: number, green: number, blue: number): void {
    this.#orderedUntil_ms[tile] = now_ms + ORDER_LASTS_MS;
    this.#show(tile, red, green, blue);
  }

  release(tile: number): void {
    this.#orderedUntil_ms[tile] = -Infinity;
  }

  read(tile: number, now_ms: number, into: Reading): Reading {
    const broken = this.#faults.size > 0 ? this.#faults.get(tile) : undefined;
    const starting = now_ms < this.#startingUntil_ms[tile];
    for (let i = 0, sensor = SENSORS * tile; i < SENSORS; i++, sensor++) {
      const noise = this.#noise[this.#noiseAt++ & (NOISE_SAMPLES - 1)];
      const counts = clamp(this.#zero[sensor] + this.#gain[tile] * this.#force_kg[sensor] + noise + 0.5, 0, FULL_SCALE);
      into.counts[i] = starting || broken?.fault === "dead"
        ? 0
        : broken?.fault === "stuck"
        ? broken.frozen[i]
        : counts | 0;
    }
    into.status = (starting ? STATUS.starting : 0) | (this.#cutOut[tile] ? STATUS.cut_out : 0);
    into.temperature_c = Math.round(this.#temperature_c[tile]);
    return into;
  }

  inflict(tile: number, fault: TileFault, now_ms: number): void {
    this.#faults.delete(tile);
    if (fault === "restart") this.#startingUntil_ms[tile] = now_ms + STARTING_MS;
    else if (fault !== "none") {
      const { counts } = this.read(tile, now_ms, { counts: [0, 0, 0], status: 0, temperature_c: 0 });
      this.#faults.set(tile, { fault, frozen: counts });
    }
  }

  #show(tile: number, red: number, green: number, blue: number): void {
    const on = 1 - this.#cutOut[tile];
    this.lights[3 * tile] = on * red;
    this.lights[3 * tile + 1] = on * green;
    this.lights[3 * tile + 2] = on * blue;
  }
}
