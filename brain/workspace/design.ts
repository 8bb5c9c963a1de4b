// The architecture of Fountas (2011), chapter 3, as a circuit. The thesis gives no weights, so every gain here is ours.
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";
import type { Behaviour, Condition, Cue } from "./behaviours.ts";
import { Circuit, distant, type Kind, type Layer, type Pattern, pooled, sampled, topographic } from "./circuit.ts";
import { cellsOf, DESIRES, type Field, FIELDS, namesOf, SENSES } from "./fields.ts";

/** In the order in which a pattern goes round. Each is named for the modules that it serves. */
export const NODES = ["sensory", "behaviour", "selection", "motor"] as const;
export type Node = typeof NODES[number];

/** From one node to the next, which gets about the level that this one has. */
const RELAY = { excitation: 1.1, inhibition: 0.12 };
/** The last node gives the first only this share, so every pattern fades. */
const CLOSING = { scalar: 0.4, profile: 0.4, direction: 0.55 };
/** Within a node, the pool of a direction inhibits the bearings that are far from the active ones. */
const RIVALRY = { gain: 13, spared_rad: 45 * RADIANS_PER_DEGREE };
/** Into a node, so that with what comes round again, the next node has the level that was put in. */
const ENTRY = { scalar: 0.7, profile: 0.7, direction: 0.75 };
const SALIENCE_CELLS = 200;
const CUE_CELLS = 50;
const GATE_CELLS = 50;
/** Slow enough that a volley does not pass for a high level. */
const GATE_SYNAPSE_MS = 40;
/** A condition goes from met to failed over about 1 / this of its field's range. */
const SHARPNESS = 6;
/** A switch is wide open from a salience of about 1 / this. */
const OPENING = 4;

const LEVELLING = 5;

const PLACE_BY_PLACE = topographic({ sigma_cells: 1.2 });

function copying(field: Field): Pattern {
  return FIELDS[field] === "scalar" ? sampled : PLACE_BY_PLACE;
}

/** Layers are named `MODULE/PART`. */
export function designWorkspace(behaviours: Readonly<Record<string, Behaviour>>): Circuit {
  const circuit = new Circuit();
  for (const node of NODES) {
    for (const field of namesOf(FIELDS)) circuit.layer(`node-${node}/${field}`, "excitatory", cellsOf(field));
  }
  const at = (node: Node, field: Field): Layer => circuit.layers.get(`node-${node}/${field}`)!;
  NODES.forEach((node, i) => relay(circuit, node, NODES[(i + 1) % NODES.length], at));
  for (const field of namesOf(SENSES)) {
    const input = circuit.layer(`sensory/${field}`, "sensory", cellsOf(field));
    circuit.join(input, at("sensory", field), ENTRY[FIELDS[field]], copying(field));
  }
  for (const field of namesOf(DESIRES)) {
    circuit.join(
      at("motor", field),
      circuit.layer(`motor/${field}`, "excitatory", cellsOf(field)),
      1.3,
      copying(field),
    );
  }
  for (const [name, behaviour] of Object.entries(behaviours)) {
    new Module(circuit, name, (field) => at("behaviour", field)).build(behaviour);
  }
  selectAction(circuit, Object.values(behaviours), (field) => at("selection", field));
  return circuit;
}

/** Section 3.1. */
function relay(circuit: Circuit, from: Node, to: Node, at: (node: Node, field: Field) => Layer): void {
  let cells = 0;
  for (const field of namesOf(FIELDS)) {
    const size = Math.round((cells + cellsOf(field)) / 4) - Math.round(cells / 4);
    cells += cellsOf(field);
    const share = to === NODES[0] ? CLOSING[FIELDS[field]] : 1;
    const pool = circuit.layer(`node-${from}/pool-${field}`, "inhibitory", size);
    circuit.join(at(from, field), at(to, field), share * RELAY.excitation, copying(field));
    circuit.join(at(from, field), pool, 1, FIELDS[field] === "scalar" ? sampled : topographic({ sigma_cells: 2 }));
    circuit.join(pool, at(to, field), share * RELAY.inhibition, copying(field));
    if (FIELDS[field] === "direction") circuit.join(pool, at(from, field), RIVALRY.gain, distant(RIVALRY.spared_rad));
  }
}

/** Section 3.5. A desire inhibits those that it overrides, and a direction those that are far from it. */
function selectAction(circuit: Circuit, behaviours: readonly Behaviour[], node: (field: Field) => Layer): void {
  const inhibitors = Object.fromEntries(
    namesOf(DESIRES).map((field) => {
      const input = circuit.layer(`selection/${field}`, "excitatory", cellsOf(field));
      const inhibitor = circuit.layer(`selection/against-${field}`, "inhibitory", cellsOf(field));
      circuit.join(node(field), input, 1, copying(field));
      circuit.join(input, inhibitor, 1, copying(field));
      return [field, inhibitor];
    }),
  );
  for (const field of namesOf(DESIRES, "direction")) {
    circuit.join(inhibitors[field], node(field), 0.5, topographic({ sigma_cells: 10, turn_rad: Math.PI }));
  }
  for (const { desires, overrides } of behaviours) {
    for (const field of overrides) circuit.join(inhibitors[desires!], node(field), 2);
  }
}

/** Section 3.4. Its input layer copies only the fields that it reads. */
class Module {
  constructor(
    private readonly circuit: Circuit,
    private readonly name: string,
    private readonly node: (field: Field) => Layer,
  ) {}

  build({ cues, desires, steers }: Behaviour): void {
    const { circuit } = this;
    const salience = this.#layer("salience", "excitatory", SALIENCE_CELLS);
    cues.forEach((cue, i) => circuit.join(this.#cue(`cue-${i + 1}`, cue), salience, 1));
    if (desires) circuit.join(salience, this.node(desires), ENTRY.scalar * 0.8);
    if (!steers) return;
    // The switch: the pattern shuts its own way out through A1-, unless the salience silences that through A2-.
    const input = this.#input(steers.by);
    const cells = cellsOf(steers.by);
    const passed = this.#layer("a+", "excitatory", cells);
    const shutting = this.#layer("a1-", "inhibitory", cells, 0.3);
    const opening = this.#layer("a2-", "inhibitory", GATE_CELLS);
    const weight = (angle_rad: number): number => 1 - steers.ahead * (1 - Math.cos(angle_rad));
    const gain = FIELDS[steers.by] === "profile" ? 1.6 : 1;
    circuit.join(input, passed, gain, topographic({ sigma_cells: 1.2, weight }));
    circuit.join(input, shutting, 1.2 * gain, PLACE_BY_PLACE);
    circuit.join(shutting, passed, 1, PLACE_BY_PLACE);
    circuit.join(salience, opening, 2);
    circuit.join(opening, shutting, OPENING / 2);
    if (FIELDS[steers.by] === "profile") {
      // Only the top of a profile gets out. A slope under an old winner would keep it in place.
      const levelling = this.#layer("a3-", "inhibitory", GATE_CELLS);
      circuit.join(passed, levelling, LEVELLING, pooled());
      circuit.join(levelling, passed, 2);
    }
    const turned = topographic({ sigma_cells: 1.2, turn_rad: -steers.turn_deg * RADIANS_PER_DEGREE });
    for (const field of steers.to) circuit.join(passed, this.node(field), ENTRY.direction * steers.gain, turned);
  }

  #cue(part: string, { rest, gains, needs }: Cue): Layer {
    const { circuit } = this;
    const cue = this.#layer(part, "excitatory", CUE_CELLS, rest);
    for (const [field, gain] of Object.entries(gains) as [Field, number][]) {
      if (gain > 0) circuit.join(this.#input(field), cue, gain, reading({ field }));
      else circuit.join(this.#excess(`${part}-less-${field}`, { field }, 0, 1), cue, -gain);
    }
    needs.forEach((need, i) => circuit.join(this.#veto(`${part}-need-${i + 1}`, need), cue, 1.5));
    return cue;
  }

  /** An inhibitory layer that fires while a condition is not met. */
  #veto(part: string, need: Condition): Layer {
    const margin = 0.25 / SHARPNESS;
    if (need.below !== undefined) return this.#excess(part, need, Math.max(0, need.below - margin), SHARPNESS);
    const veto = this.#layer(part, "inhibitory", GATE_CELLS, 1);
    const threshold = Math.max(0, need.above! - 1 / SHARPNESS + margin);
    this.circuit.join(this.#excess(`${part}-met`, need, threshold, SHARPNESS / 3), veto, 3);
    return veto;
  }

  /** An inhibitory layer that fires by how far a field is above a threshold. */
  #excess(part: string, source: Reading, threshold: number, gain: number): Layer {
    const layer = this.#layer(part, "inhibitory", GATE_CELLS, -threshold * gain, GATE_SYNAPSE_MS);
    this.circuit.join(this.#input(source.field), layer, gain, reading(source));
    return layer;
  }

  #input(field: Field): Layer {
    const known = this.circuit.layers.get(`${this.name}/${field}`);
    if (known) return known;
    const input = this.#layer(field, "excitatory", cellsOf(field));
    this.circuit.join(this.node(field), input, 1, copying(field));
    return input;
  }

  #layer(part: string, kind: Kind, size: number, rest?: number, synapse_ms?: number): Layer {
    return this.circuit.layer(`${this.name}/${part}`, kind, size, rest, synapse_ms);
  }
}

type Reading = Pick<Condition, "field" | "within_deg">;

/** A field's mean level. */
function reading({ field, within_deg = 180 }: Reading): Pattern {
  if (FIELDS[field] === "scalar") return sampled;
  return pooled((angle_rad) => Number(Math.abs(angle_rad) <= within_deg * RADIANS_PER_DEGREE + 1e-9));
}
