import { clamp } from "../../../core/arithmetic.ts";
import type { Wheels } from "../../../core/odometry.ts";
import type { Random } from "../../../core/random.ts";
import type { CONTROLLERS } from "../../../mqtt/topics/robot.ts";
import { Anatomy } from "../../neurotrophic/anatomy.ts";
import type { Growth } from "../../neurotrophic/design.ts";
import { NeurotrophicMap } from "../../neurotrophic/map.ts";
import type { MapState } from "../../neurotrophic/wiring.ts";
import { type ReflexDesign, Reflexes } from "./reflexes.ts";

/** Sensors from left to right, and as many sensory neurons. */
export const INPUTS = 6;

export interface AvoiderDesign extends ReflexDesign {
  readonly growth: Growth;
  /** b_t of the sensory map. */
  readonly bias: number;
  /** A motor neuron of activity 1 takes this many times the robot's own speed from its wheel. */
  readonly braking: number;
  /** A reading up to this is no input. */
  readonly threshold: number;
}

/** Chosen on seeds 101 to 116; docs/robots.md says how. */
export const KHEPERA: AvoiderDesign = {
  speed_m_s: 0.08,
  pain: 1.9,
  bias: 0.5,
  braking: 5.5,
  threshold: 0.05,
  growth: {
    resting_release: 0.1,
    active_release: 20,
    resting_uptake: 0.5,
    rate: 0.005,
    active_rate: 0.03,
    averaging: 300,
    diffusion: 1.25,
  },
};

/** At first a motor neuron has this many times as many synapses from the far side as from its own. */
const CONTRALATERAL = 1.2;
/**
 * The example in K-Team's MATLAB kit: each input's effect on the right wheel, for readings of 0 to 1023 and a speed of
 * 20. The left wheel's are the mirror image.
 */
const BRAITENBERG = [-5, -15, -18, 6, 4, 4].map((weight) => weight / 400 * 1023 / 20);

/** The Khepera's nervous system (Elliott and Shadbolt 2003, section 3), or Braitenberg's wiring in its place. */
export class Avoider {
  controller: typeof CONTROLLERS[number] = "grown";
  plastic = true;
  /** The indices of the inputs that are cut off. */
  deprived: readonly number[] = [];
  /** The motor neurons are in the order of the inputs that should drive them: the right wheel's, then the left's. */
  activity: Record<"inputs" | "sensory" | "motor", number[]> = { inputs: [], sensory: [], motor: [] };
  readonly reflexes: Reflexes;

  private constructor(
    private readonly design: AvoiderDesign,
    private readonly maps: readonly NeurotrophicMap[],
    private readonly random: Random,
  ) {
    this.reflexes = new Reflexes(design, random);
    this.regrow();
  }

  static async open(design: AvoiderDesign, random: Random): Promise<Avoider> {
    const shared = { ...design.growth, afferents: [INPUTS, 1] } as const;
    const sensory = await NeurotrophicMap.open({ ...shared, targets: [INPUTS, 1], bias: design.bias });
    return new Avoider(
      design,
      [sensory, await NeurotrophicMap.open({ ...shared, targets: [2, 1], diffusion: 0 })],
      random,
    );
  }

  get iterations(): number {
    return this.maps[0].iterations;
  }

  /** One iteration. `readings` are shares of full scale, and `moving` is as measured. */
  step(readings: readonly number[], moving: Wheels, dt_s: number, wheel_base_m: number): Wheels {
    const { threshold, speed_m_s, braking } = this.design;
    const sensed = readings.map((reading) => clamp((reading - threshold) / (1 - threshold)));
    const inputs = sensed.map((input, i) => this.deprived.includes(i) ? 0 : input);
    const through = (map: NeurotrophicMap, activity: number[]): number[] =>
      Array.from(this.plastic && this.controller === "grown" ? map.step(activity) : map.respond(activity));
    const sensory = through(this.maps[0], inputs);
    const motor = through(this.maps[1], sensory);
    this.activity = { inputs, sensory, motor };
    const [right, left] = this.controller === "grown"
      ? motor.map((activity) => -braking * activity)
      : [inputs, inputs.toReversed()].map((side) => side.reduce((sum, input, i) => sum + BRAITENBERG[i] * input, 0));
    const speed = (change: number): number => speed_m_s * clamp(1 + change, -1, 2);
    // The reflexes keep every sensor, so that a crash is the same event with and without deprivation.
    return this.reflexes.step(sensed, moving, dt_s, wheel_base_m) ?? { left_m_s: speed(left), right_m_s: speed(right) };
  }

  /** For each sensory and each motor neuron, each afferent's share of its synapses. */
  shares(): Record<"sensory" | "motor", number[][]> {
    const [sensory, motor] = this.maps.map((map) => {
      const anatomy = new Anatomy(map.wiring, map.save());
      return Array.from({ length: map.wiring.targets }, (_, target) => anatomy.field(target));
    });
    return { sensory, motor };
  }

  regrow(): void {
    const [sensory, motor] = this.maps.map(({ wiring }) => wiring);
    const isAcross = (target: number, afferent: number): boolean => target === Math.floor(2 * afferent / INPUTS);
    this.restore([sensory.biased(this.random), motor.seeded((...pair) => isAcross(...pair) ? CONTRALATERAL : 1)]);
  }

  /** The sensory map and the motor map. */
  save(): MapState[] {
    return this.maps.map((map) => map.save());
  }

  restore(states: readonly MapState[]): void {
    this.maps.forEach((map, i) => map.restore(states[i]));
  }
}
