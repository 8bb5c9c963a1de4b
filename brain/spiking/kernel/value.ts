// Models are written once, as arithmetic on these values, and each back end lowers the graph to its own language.

export type Type = "float" | "word" | "flag";
export type Operand = Value | number;

export type Operation =
  | "constant"
  | "load"
  | "index"
  | "key"
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "min"
  | "max"
  | "sqrt"
  | "abs"
  | "round"
  | "above"
  | "atLeast"
  | "and"
  | "or"
  | "xor"
  | "not"
  | "select"
  | "rarely"
  | "shiftLeft"
  | "shiftRight"
  | "bitsOf"
  | "fromBits"
  | "toFloat";

/** One float for each neuron of a population, in the state. With a `depth`, one for each of that many steps. */
export interface Place {
  /** In words, of the population's first neuron. */
  readonly at: number;
  readonly depth?: number;
}

const FOLDED: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
};

/** A 32-bit float, an unsigned word or a flag, for each neuron. Terms that are constantly zero vanish. */
export class Value {
  constructor(
    readonly operation: Operation,
    readonly type: Type,
    readonly operands: readonly Value[] = [],
    /** A constant's value, a shift's distance, or which of the step's two random keys. */
    readonly number: number = NaN,
    readonly place?: Place,
  ) {}

  is(number: number): boolean {
    return this.operation === "constant" && this.number === number;
  }

  add(other: Operand): Value {
    const b = this.#like(other);
    return b.is(0) ? this : this.is(0) ? b : this.#binary("add", b);
  }

  sub(other: Operand): Value {
    return this.#like(other).is(0) ? this : this.#binary("sub", other);
  }

  mul(other: Operand): Value {
    const b = this.#like(other);
    return b.is(1) || this.is(0) ? this : this.is(1) || b.is(0) ? b : this.#binary("mul", b);
  }

  div(other: Operand): Value {
    return this.#binary("div", other);
  }

  min(other: Operand): Value {
    return this.#binary("min", other);
  }

  max(other: Operand): Value {
    return this.#binary("max", other);
  }

  above(other: Operand): Value {
    return new Value("above", "flag", [this, this.#like(other)]);
  }

  atLeast(other: Operand): Value {
    return new Value("atLeast", "flag", [this, this.#like(other)]);
  }

  and(other: Operand): Value {
    return this.#binary("and", other);
  }

  or(other: Operand): Value {
    return this.#binary("or", other);
  }

  xor(other: Operand): Value {
    return this.#binary("xor", other);
  }

  shift(direction: "Left" | "Right", bits: number): Value {
    return new Value(`shift${direction}`, "word", [this], bits);
  }

  /** `round` is to the nearest whole number, `bitsOf` and `fromBits` reinterpret, and `toFloat` is of a signed word. */
  apply(operation: "sqrt" | "abs" | "round" | "not" | "bitsOf" | "fromBits" | "toFloat"): Value {
    return new Value(operation, operation === "not" ? "flag" : operation === "bitsOf" ? "word" : "float", [this]);
  }

  /** Chooses by this flag: `set` where it is set, and `unset` where it is not. */
  pick(set: Operand, unset: Operand): Value {
    return new Value("select", "float", [this, float(set), float(unset)]);
  }

  /** Chooses as `pick` does, by a flag so seldom set that `set` is better not computed. */
  rarely(set: Operand, unset: Operand): Value {
    return new Value("rarely", "float", [this, float(set), float(unset)]);
  }

  #like(other: Operand): Value {
    return other instanceof Value ? other : new Value("constant", this.type, [], other);
  }

  #binary(operation: Operation, other: Operand): Value {
    const b = this.#like(other);
    const fold = this.type === "float" && this.operation === "constant" && b.operation === "constant" &&
      FOLDED[operation];
    return fold ? float(fold(this.number, b.number)) : new Value(operation, this.type, [this, b]);
  }
}

export function float(value: Operand): Value {
  return value instanceof Value ? value : new Value("constant", "float", [], value);
}

export function load(place: Place): Value {
  return new Value("load", "float", [], NaN, place);
}

export type Store = readonly [Place, Value];

/** One step of one population. Every load sees the state from before the step. */
export interface Kernel {
  readonly stores: readonly Store[];
  readonly fired: Value;
  /** Made after the others, and only for the neurons that fired. */
  readonly resets: readonly Store[];
}

/** How many operations each neuron takes in an ordinary step. */
export function operationsIn({ stores, fired }: Kernel): number {
  const seen = new Set<Value>();
  const visit = (value: Value): void => {
    if (value.operation === "constant" || seen.has(value)) return;
    seen.add(value);
    value.operands.filter((_, i) => value.operation !== "rarely" || i !== 1).forEach(visit);
  };
  [fired, ...stores.map(([, value]) => value)].forEach(visit);
  return seen.size;
}
