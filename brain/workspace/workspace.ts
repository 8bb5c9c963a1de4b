import { clamp } from "../../core/arithmetic.ts";
import { InputError, quote } from "../../core/errors.ts";
import { Findings } from "../../core/findings.ts";
import { suggestion } from "../../core/spelling.ts";
import type { Activity } from "../spiking/activity.ts";
import { encodePopulation } from "../spiking/coding.ts";
import { populationOf } from "../spiking/network/plan.ts";
import { IN_MEMORY } from "../spiking/network/read.ts";
import { Simulation, type SimulationOptions } from "../spiking/simulation.ts";
import { type BehaviourDeclaration, behavioursOf, repertoire } from "./behaviours.ts";
import { type Kind, KINDS, type Layer } from "./circuit.ts";
import { designWorkspace } from "./design.ts";
import { cellsOf, DESIRES, type Field, FIELDS, namesOf, type Sense, SENSES, VECTOR_CELLS } from "./fields.ts";
import { decodeDirection } from "./parabola.ts";

/** A level from 0 to 1 for a scalar, a bearing in radians for a direction, or a level for each of a vector's cells. */
export type Stimuli = { readonly [Name in Sense]?: number | readonly number[] };

/** What the motor layers say: a level for each scalar, and a bearing for each direction that has one. */
export type Desires = {
  readonly [Name in keyof typeof DESIRES]: typeof DESIRES[Name] extends "scalar" ? number : number | undefined;
};

/** Which behaviours a workspace has, besides the options of its simulation. */
export interface WorkspaceOptions extends SimulationOptions {
  /** Added to the ten, or in place of the one of that name. */
  readonly behaviours?: Readonly<Record<string, BehaviourDeclaration>>;
  /** The names of the built-in behaviours to leave out. */
  readonly without?: readonly string[];
}

/** The deviation of a direction cell's tuning curve is 12°. */
const BUMP = { range: [-Math.PI, Math.PI], peak_hz: 1, width: 12 / 360, wrap: true } as const;
/** Motor rates are averaged over about this long, and a direction needs a run of cells above this level. */
const MOTOR = { smoothing_ms: 40, threshold: 0.12 };
/** No input that a circuit can give makes a cell fire against this current. */
const SILENCING = -150;

/**
 * A spiking global workspace (Fountas 2011), in steps of 1 ms: stimuli go in, and desires come out.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Workspace } from "innervate";
 *
 * using workspace = await Workspace.open({ seed: 1 });
 * workspace.sense({ health: 1, "enemy-direction": 0.5, "enemy-proximity": 0.8 });
 * await workspace.run(400);
 * const { desires } = await workspace.run(100);
 * // A healthy avatar wants to look at its enemy.
 * assert.ok(Math.abs(desires.view! - 0.5) < 0.3);
 * ```
 */
export class Workspace implements Disposable {
  /** The smoothed activity of each motor cell. */
  readonly #motor = new Map<Field, Float64Array>(
    namesOf(DESIRES).map((name) => [name, new Float64Array(cellsOf(name))]),
  );
  readonly #injected: Record<"excitatory" | "inhibitory", Float32Array>;
  #silenced: readonly string[] = [];

  private constructor(
    readonly simulation: Simulation,
    /** By name, which is `MODULE/PART`. */
    readonly layers: ReadonlyMap<string, Layer>,
    readonly behaviours: readonly string[],
  ) {
    const zeros = (kind: Kind): Float32Array => new Float32Array(populationOf(simulation.plan, kind).count);
    this.#injected = { excitatory: zeros("excitatory"), inhibitory: zeros("inhibitory") };
  }

  static async open(options: WorkspaceOptions = {}): Promise<Workspace> {
    const findings = new Findings(IN_MEMORY);
    const checked = findings.parse(repertoire, options, []);
    findings.settle();
    const behaviours = behavioursOf(checked!);
    const circuit = designWorkspace(behaviours);
    const simulation = await Simulation.open(circuit.describe(), { ...options, threads: options.threads ?? 1 });
    return new Workspace(simulation, circuit.layers, Object.keys(behaviours));
  }

  /** Sets the rates of the sensory layers. One that is left out falls silent. */
  sense(stimuli: Stimuli): void {
    const rates_hz = new Float32Array(populationOf(this.simulation.plan, "sensory").count);
    for (const field of Object.keys(stimuli) as Sense[]) {
      if (!Object.hasOwn(SENSES, field)) {
        throw new InputError(`there is no sense ${quote(field)}${suggestion(field, namesOf(SENSES))}`);
      }
      const levels = levelsOf(field, stimuli[field]);
      rates_hz.set(levels.map((level) => level * KINDS.sensory.full_hz), this.#layer(`sensory/${field}`).first);
    }
    this.simulation.set("sensory", "rate_hz", rates_hz);
  }

  /** Adds to the level of each cell of a layer, as an electrode would, until it is called again for that layer. */
  excite(layer: string, levels: ArrayLike<number>): void {
    const { kind, first, size } = this.#layer(layer);
    if (kind === "sensory") throw new InputError(`${layer} takes no current; give it a stimulus`);
    for (let i = 0; i < size; i++) this.#injected[kind][first + i] = (levels[i] ?? 0) * KINDS[kind].current;
    this.#inject();
  }

  /** Holds every cell of these behaviours below its threshold, and lets go of the others. */
  silence(behaviours: readonly string[]): void {
    const stray = behaviours.find((name) => !this.behaviours.includes(name));
    if (stray !== undefined) {
      throw new InputError(`there is no behaviour ${quote(stray)}${suggestion(stray, [...this.behaviours])}`);
    }
    this.#silenced = behaviours;
    this.#inject();
  }

  /** Runs so many steps, and reads the motor layers. */
  async run(duration_ms: number): Promise<{ desires: Desires; activity: Activity; levels: Levels }> {
    const activity = await this.simulation.run(duration_ms);
    const rates_hz = new Map(Object.keys(KINDS).map((kind) => [kind, activity.rates_hz(kind)]));
    const levels: Levels = (name) => {
      const { kind, first, size } = this.#layer(name);
      return rates_hz.get(kind)!.slice(first, first + size).map((rate_hz) => rate_hz / KINDS[kind].full_hz);
    };
    const kept = Math.exp(-duration_ms / MOTOR.smoothing_ms);
    const desires = Object.fromEntries([...this.#motor].map(([field, smoothed]) => {
      levels(`motor/${field}`).forEach((level, i) => smoothed[i] = level + kept * (smoothed[i] - level));
      return [field, FIELDS[field] === "scalar" ? mean(smoothed) : decodeDirection(smoothed, MOTOR.threshold)];
    })) as Desires;
    return { desires, activity, levels };
  }

  [Symbol.dispose](): void {
    this.simulation[Symbol.dispose]();
  }

  #inject(): void {
    for (const [kind, injected] of Object.entries(this.#injected)) {
      const currents = injected.slice();
      for (const layer of this.layers.values()) {
        if (layer.kind !== kind || !this.#silenced.includes(layer.name.split("/")[0])) continue;
        currents.fill(SILENCING, layer.first, layer.first + layer.size);
      }
      this.simulation.inject(kind, currents);
    }
  }

  #layer(name: string): Layer {
    const layer = this.layers.get(name);
    if (layer) return layer;
    throw new InputError(`there is no layer ${quote(name)}${suggestion(name, [...this.layers.keys()])}`);
  }
}

/** The rate of each cell of a layer during a run, as a share of its full rate. */
export type Levels = (layer: string) => Float64Array;

export function mean(levels: Float64Array): number {
  return levels.reduce((sum, level) => sum + level, 0) / levels.length;
}

/** The population code of a bearing. */
export function bump(bearing_rad: number): Float64Array {
  return encodePopulation(bearing_rad, VECTOR_CELLS, BUMP);
}

function levelsOf(field: Sense, stimulus: Stimuli[Sense]): Float64Array {
  const cells = cellsOf(field);
  if (stimulus === undefined) return new Float64Array(cells);
  if (typeof stimulus === "number") {
    return FIELDS[field] === "direction" ? bump(stimulus) : new Float64Array(cells).fill(clamp(stimulus));
  }
  if (stimulus.length !== cells) {
    throw new InputError(`${field} has ${cells} cells, and was given ${stimulus.length} levels`);
  }
  return Float64Array.from(stimulus, (level) => clamp(level));
}
