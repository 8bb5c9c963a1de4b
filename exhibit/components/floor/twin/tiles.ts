import type { FloorPlan } from "../../../../core/floor_plan.ts";
import type { Random } from "../../../../core/random.ts";
import { COUNTS_PER_KG, FULL_SCALE, SENSORS } from "../../../../firmware/ring_frame.ts";
import type { TileFault } from "../../../../mqtt/topics/twin.ts";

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
const HEAT = { room_c: 24, lit_c: 22, failing_c: 75, tau_s: 90, failing_tau_s: 10 };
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
  readonly #faults = new Map<number, { fault: TileFault; counts?: number[] }>();
  #noiseAt = 0;

  constructor(
    plan: FloorPlan,
    random: Random,
    { gain_spread, noise_kg, drift_kg }: Flaws,
    lights: Uint8Array = new Uint8Array(3 * plan.count),
  ) {
    const sensors = SENSORS * plan.count;
    const perSensor = COUNTS_PER_KG / Math.sqrt(SENSORS);
    this.#plan = plan;
    this.#random = random;
    this.lights = lights;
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
    if (tile < 0 || kg === 0) return;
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
      this.#temperature_c[tile] += approach * (goal_c - this.#temperature_c[tile]);
    }
  }

  /** The tile's red, green and blue within `lights`, for its electronics to set. */
  lamp(tile: number): Uint8Array {
    return this.lights.subarray(3 * tile, 3 * tile + 3);
  }

  /** Reads as many sensors as `counts` is long. With fewer than three, they share the whole weight equally. */
  sample(tile: number, counts: number[]): number[] {
    const force_kg = this.#force_kg;
    const first = SENSORS * tile;
    const each_kg = (force_kg[first] + force_kg[first + 1] + force_kg[first + 2]) / counts.length;
    for (let i = 0; i < counts.length; i++) {
      const signal = this.#gain[tile] * (counts.length === SENSORS ? force_kg[first + i] : each_kg);
      const noise = this.#noise[(this.#noiseAt + i) & (NOISE_SAMPLES - 1)];
      counts[i] = Math.min(Math.max(this.#zero[first + i] + signal + noise + 0.5, 0), FULL_SCALE) | 0;
    }
    this.#noiseAt = (this.#noiseAt + counts.length) & (NOISE_SAMPLES - 1);
    const stuck = this.#faults.size > 0 ? this.#faults.get(tile)?.counts : undefined;
    for (let i = 0; stuck && i < Math.min(stuck.length, counts.length); i++) counts[i] = stuck[i];
    return counts;
  }

  temperature_c(tile: number): number {
    return Math.round(this.#temperature_c[tile]) | 0;
  }

  /** Any fault ends the tile's last one. */
  inflict(tile: number, fault: TileFault): void {
    this.#faults.delete(tile);
    if (fault === "overheating") this.#faults.set(tile, { fault });
    if (fault === "dead") this.#faults.set(tile, { fault, counts: [0, 0, 0] });
    if (fault === "stuck") this.#faults.set(tile, { fault, counts: this.sample(tile, [0, 0, 0]) });
    if (fault === "saturated") this.#faults.set(tile, { fault, counts: [FULL_SCALE] });
  }
}
