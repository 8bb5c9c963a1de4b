// A NIR file (Pedersen and others 2024) as one flat graph.
import { InputError, quote } from "../../../core/errors.ts";
import { MAX_MAGNITUDE } from "../network/distribution.ts";
import { type Dataset, type Group, readHdf5 } from "./hdf5.ts";

const MAX_NODES = 2000;

/** The datasets that each type must have. The first gives a node its size. */
const REQUIRED = {
  Input: ["shape"],
  Output: ["shape"],
  Affine: ["weight", "bias"],
  Linear: ["weight"],
  Scale: ["scale"],
  Delay: ["delay"],
  LI: ["tau", "r", "v_leak"],
  LIF: ["tau", "r", "v_leak", "v_threshold"],
  CubaLIF: ["tau_mem", "tau_syn", "r", "v_leak", "v_threshold"],
  IF: ["r", "v_threshold"],
} as const;
const OPTIONAL = ["v_reset", "w_in"];

export class NirNode {
  /** The nodes whose outputs are summed to make its input. */
  readonly sources: NirNode[] = [];
  /** The size of the node's output. Arrays of any shape count as flat. */
  readonly size: number;
  readonly inputSize: number;
  readonly #numbers = new Map<string, readonly number[]>();

  /** `name` includes those of the graphs that it is `nested` in. */
  constructor(
    private readonly file: string,
    readonly name: string,
    readonly type: keyof typeof REQUIRED,
    readonly nested: boolean,
    group: Group,
  ) {
    for (const key of [...REQUIRED[type], ...OPTIONAL.filter((key) => group.has(key))]) {
      const values = datasetIn(group, key)?.values;
      if (!values?.length) throw this.refusal(`has no ${key}`);
      const stray = values.findIndex((value) => typeof value !== "number" || !(Math.abs(value) <= MAX_MAGNITUDE));
      if (stray >= 0) {
        throw this.refusal(`has ${quote(String(values[stray]))} in its ${key}, which is no usable number`);
      }
      this.#numbers.set(key, values as number[]);
    }
    const [first] = REQUIRED[type];
    if (first === "weight") {
      const { shape } = datasetIn(group, first)!;
      if (shape.length !== 2) throw this.refusal(`has a weight of ${shape.length} dimensions, where a matrix has 2`);
      [this.size, this.inputSize] = shape;
    } else {
      const lengths = this.#numbers.get("shape");
      if (lengths?.some((length) => !Number.isInteger(length) || length < 1)) {
        throw this.refusal(`has the impossible shape ${quote(lengths.join(", "))}`);
      }
      this.size = lengths?.reduce((a, b) => a * b) ??
        Math.max(...[...this.#numbers.values()].map(({ length }) => length));
      this.inputSize = this.size;
    }
    for (const [key, { length }] of this.#numbers) {
      if (key === "weight" || key === "shape" || length === 1 || length === this.size) continue;
      throw this.refusal(`has ${length} values of ${key} for ${this.size} elements`);
    }
  }

  /** One element of a parameter. A single value holds for all. */
  at(key: string, index: number, defaultValue = 0): number {
    const values = this.#numbers.get(key);
    return values?.[values.length === 1 ? 0 : index] ?? defaultValue;
  }

  refusal(message: string): InputError {
    return new InputError({ file: this.file, message: `the ${this.type} node ${quote(this.name)} ${message}` });
  }
}

function datasetIn(group: Group, key: string): Dataset | undefined {
  const found = group.get(key);
  return found instanceof Map ? undefined : found as Dataset | undefined;
}

function groupIn(group: Group, key: string): Group | undefined {
  const found = group.get(key);
  return found instanceof Map ? found : undefined;
}

/** Text of fixed length is padded with zeros. */
function textsIn(group: Group, key: string): string[] {
  return datasetIn(group, key)?.values.map((value) => String(value).split("\0")[0]) ?? [];
}

/** A graph's own nodes, by their names within it. */
type Members = Map<string, NirNode | Members>;

export async function readGraph(file: string): Promise<NirNode[]> {
  const refusal = (message: string): InputError => new InputError({ file, message });
  const root = groupIn(await readHdf5(file, (path) => path.at(-1) === "metadata" && path.at(-2) !== "nodes"), "node");
  if (!root || textsIn(root, "type")[0] !== "NIRGraph") throw refusal("is an HDF5 file, but holds no NIR graph");
  const nodes: NirNode[] = [];

  const readNode = (group: Group | undefined, path: string[]): NirNode | Members => {
    const name = path.join(".");
    const [type] = group ? textsIn(group, "type") : [];
    if (!group || type === undefined) throw refusal(`the node ${quote(name)} has no type`);
    if (type === "NIRGraph") return readMembers(group, path);
    if (!Object.hasOwn(REQUIRED, type)) {
      const known = Object.keys(REQUIRED).join(", ");
      throw refusal(`the node ${quote(name)} is of type ${quote(type)}; only ${known} and NIRGraph can be imported`);
    }
    if (nodes.length === MAX_NODES) throw refusal(`has more than the limit of ${MAX_NODES} nodes`);
    nodes.push(new NirNode(file, name, type as keyof typeof REQUIRED, path.length > 1, group));
    return nodes.at(-1)!;
  };

  const readMembers = (graph: Group, path: string[]): Members => {
    const which = path.length > 0 ? `the graph ${quote(path.join("."))}` : "the graph";
    const groups = groupIn(graph, "nodes");
    const ends = textsIn(graph, "edges");
    if (!groups) throw refusal(`${which} has no nodes`);
    if (!graph.has("edges") || ends.length % 2 !== 0) throw refusal(`${which} has no list of edges, in pairs`);
    const members: Members = new Map(
      [...groups.keys()].map((key) => [key, readNode(groupIn(groups, key), [...path, key])]),
    );
    const renamed = renaming(members, ends);
    const end = (name: string, port: "Input" | "Output"): NirNode => {
      const member = find(members, name) ?? renamed;
      if (!member) throw refusal(`${which} has an edge at ${quote(name)}, which is none of its nodes`);
      if (member instanceof NirNode) return member;
      const ports = [...member.values()].filter((each) => each instanceof NirNode && each.type === port);
      if (ports.length === 1) return ports[0] as NirNode;
      throw refusal(`${which} has an edge at the graph ${quote(name)}, which has ${ports.length} ${port} nodes, not 1`);
    };
    for (let i = 0; i < ends.length; i += 2) {
      const from = end(ends[i], "Output");
      const to = end(ends[i + 1], "Input");
      if (from.size !== to.inputSize) {
        throw to.refusal(`takes ${to.inputSize} values, but ${quote(from.name)} gives it ${from.size}`);
      }
      to.sources.push(from);
    }
    return members;
  };

  readMembers(root, []);
  return nodes;
}

/** By its own name, which may hold dots, or as GRAPH.NODE. */
function find(members: Members, name: string): NirNode | Members | undefined {
  if (members.has(name)) return members.get(name);
  for (const [key, member] of members) {
    if (member instanceof Map && name.startsWith(`${key}.`)) return find(member, name.slice(key.length + 1));
  }
}

/**
 * The nested example of NIR's paper stores a node as "lif1" and calls it "lif" in its edges. Where just one name has no
 * node and just one node has no edge, they can only mean each other.
 */
function renaming(members: Members, ends: readonly string[]): NirNode | undefined {
  const names = new Set(ends);
  const unknown = [...names].filter((name) => !find(members, name));
  const unused = [...members].filter(([name, member]) => member instanceof NirNode && !names.has(name));
  return unknown.length === 1 && unused.length === 1 ? unused[0][1] as NirNode : undefined;
}
