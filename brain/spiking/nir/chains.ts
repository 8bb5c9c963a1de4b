// Multiplies out the linear nodes that lie between spiking ones.
import { quote } from "../../../core/errors.ts";
import { MAX_DELAY_STEPS } from "../network/description.ts";
import type { NirNode } from "./graph.ts";

/** Over the whole graph, so that a small file cannot ask for hours or gigabytes. */
const MAX_PRODUCTS = 200_000_000;
const MAX_TERMS = 12_000_000;

/** A node's input or output: a weighted sum of earlier spikes, plus a constant. */
export interface Signal {
  /** For each source, and each element of the signal, the weights by `termKey`. */
  readonly terms: Map<NirNode, Map<number, number>[]>;
  readonly bias: Float64Array;
}

const termKey = (neuron: number, delay_steps: number): number => neuron * MAX_DELAY_STEPS + delay_steps;

export function termOf(key: number): { neuron: number; delay_steps: number } {
  return { neuron: Math.floor(key / MAX_DELAY_STEPS), delay_steps: key % MAX_DELAY_STEPS };
}

export function spikes({ type, nested }: NirNode): boolean {
  return type === "LIF" || type === "CubaLIF" || type === "IF" || (type === "Input" && !nested);
}

export class Chains {
  readonly #outputs = new Map<NirNode, Signal>();
  readonly #open = new Set<NirNode>();
  #products = 0;
  #terms = 0;

  constructor(private readonly dt_ms: number) {}

  inputOf(node: NirNode): Signal {
    const inputs = node.sources.map((source) => this.#outputOf(source, node));
    if (inputs.length === 1) return inputs[0];
    const sum = this.#empty(node, node.inputSize);
    for (const input of inputs) for (let i = 0; i < node.inputSize; i++) this.#add(node, sum, i, input, i, 1);
    return sum;
  }

  #outputOf(node: NirNode, reader: NirNode): Signal {
    if (node.type === "LI") {
      throw node.refusal(`feeds its voltage to ${quote(reader.name)}, but only spikes can travel`);
    }
    const known = this.#outputs.get(node);
    if (known) return known;
    if (this.#open.has(node)) throw node.refusal("is in a loop that has no spiking neuron");
    this.#open.add(node);
    const output = spikes(node) ? this.#ownSpikes(node) : this.#transformed(node, this.inputOf(node));
    this.#outputs.set(node, output);
    return output;
  }

  #ownSpikes(node: NirNode): Signal {
    const signal = this.#empty(node, node.size);
    signal.terms.set(node, Array.from(signal.bias, (_, i) => new Map([[termKey(i, 0), 1]])));
    return signal;
  }

  #transformed(node: NirNode, input: Signal): Signal {
    if (node.type === "Input" || node.type === "Output") return input;
    const output = this.#empty(node, node.size);
    for (let i = 0; i < node.size; i++) {
      if (node.type === "Scale") this.#add(node, output, i, input, i, node.at("scale", i));
      else if (node.type === "Delay") {
        if (node.at("delay", i) < 0) throw node.refusal("has a negative delay");
        this.#add(node, output, i, input, i, 1, Math.round(1000 * node.at("delay", i) / this.dt_ms));
      } else {
        output.bias[i] = node.at("bias", i);
        for (let j = 0; j < node.inputSize; j++) {
          this.#add(node, output, i, input, j, node.at("weight", i * node.inputSize + j));
        }
      }
    }
    return output;
  }

  /** Adds element `j` of one signal, scaled and delayed, to element `i` of another. */
  #add(node: NirNode, sum: Signal, i: number, input: Signal, j: number, factor: number, later_steps = 0): void {
    if (factor === 0) return;
    sum.bias[i] += factor * input.bias[j];
    for (const [source, rows] of input.terms) {
      if (!sum.terms.has(source)) {
        this.#spend(node, 0, sum.bias.length);
        sum.terms.set(source, Array.from(sum.bias, () => new Map()));
      }
      const row = sum.terms.get(source)![i];
      const before = row.size;
      for (const [key, weight] of rows[j]) {
        const steps = key % MAX_DELAY_STEPS + later_steps;
        if (steps >= MAX_DELAY_STEPS) {
          throw node.refusal(
            `makes a delay of ${steps} steps of ${this.dt_ms} ms, past the limit of ${MAX_DELAY_STEPS - 1}; ` +
              "use a longer step",
          );
        }
        row.set(key + later_steps, (row.get(key + later_steps) ?? 0) + factor * weight);
      }
      this.#spend(node, 1 + rows[j].size, row.size - before);
    }
  }

  #empty(node: NirNode, size: number): Signal {
    this.#spend(node, 0, size);
    return { terms: new Map(), bias: new Float64Array(size) };
  }

  #spend(node: NirNode, products: number, terms: number): void {
    this.#products += products;
    if (this.#products > MAX_PRODUCTS) {
      throw node.refusal(`takes the multiplying out of linear nodes past the limit of ${MAX_PRODUCTS} products`);
    }
    this.#terms += terms;
    if (this.#terms > MAX_TERMS) {
      throw node.refusal(`takes the graph past the limit of ${MAX_TERMS} weights`);
    }
  }
}
