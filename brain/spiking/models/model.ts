import type { z } from "zod";
import type { Operand, Value } from "../kernel/value.ts";

/** Where a synapse acts. `pulse` is a current for one step; the others decay. */
export const RECEPTORS = ["pulse", "excitatory", "inhibitory"] as const;
export type Receptor = typeof RECEPTORS[number];

/** A number that can differ from one neuron to the next. */
export interface Parameter {
  readonly defaultValue: number;
  readonly about: string;
  readonly min?: number;
  readonly max?: number;
}

/** A neuron's view of itself during a step. */
export interface Cell<Variable extends string, Coefficient extends string> {
  /** As it was before the step, with this step's spikes added to the receptors. */
  readonly was: Readonly<Record<Variable, Value>>;
  readonly k: Readonly<Record<Coefficient, Value>>;
  /** Injected current and arriving pulses, in the model's unit of current. */
  readonly input: Value;
  set(variable: Variable, value: Operand): void;
  /** Fires where the flag is set, and where a spike is forced; and for those, changes some variables again. */
  fire(flag: Value, resets?: Partial<Record<Variable, Operand>>): void;
}

/** A kind of neuron, declared once for every back end. */
export interface Model<
  Name extends string = string,
  Variable extends string = string,
  Coefficient extends string = string,
  Settings extends z.ZodRawShape = z.ZodRawShape,
> {
  readonly description: string;
  readonly parameters: Readonly<Record<Name, Parameter>>;
  /** Choices that hold for a whole population. */
  readonly settings: Settings;
  /** The first is where synapses act unless they say otherwise. Decaying ones are variables of the same name. */
  readonly receptors: readonly Receptor[];
  /** Whether the decaying receptors are conductances, which cannot be negative. */
  conducts?(settings: z.output<z.ZodObject<Settings>>): boolean;
  /** Each variable's usual first value. `v` is the first voltage, if the network gives one. */
  initial(p: Readonly<Record<Name, number>>, v: number | undefined): Record<Variable, number>;
  /** What the step needs, worked out beforehand in double precision. Those that all neurons share become constants. */
  coefficients(
    p: Readonly<Record<Name, number>>,
    dt_ms: number,
    settings: z.output<z.ZodObject<Settings>>,
  ): Record<Coefficient, number>;
  step(cell: Cell<Variable, Coefficient>, settings: z.output<z.ZodObject<Settings>>, dt_ms: number): void;
}

/** Declares a model, inferring the names of its parameters, variables and coefficients. */
export function model<
  Name extends string,
  Variable extends string,
  Coefficient extends string,
  Settings extends z.ZodRawShape,
>(
  declaration: Model<Name, Variable, Coefficient, Settings>,
): Model<Name, Variable, Coefficient, Settings> {
  return declaration;
}

export function timeConstant(defaultValue: number, about: string): Parameter {
  return { defaultValue, about, min: 0.001 };
}
