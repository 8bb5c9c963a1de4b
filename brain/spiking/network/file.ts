import { existsSync } from "node:fs";
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { InputError, quote } from "../../../core/errors.ts";
import { closest } from "../../../core/spelling.ts";
import { readTable } from "../../../core/table.ts";
import { importDefault, isProgram } from "../../../core/user_module.ts";
import { isRecord, YamlSource } from "../../../core/yaml_source.ts";
import { BUILT_IN_NETWORKS } from "./built_in.ts";
import type { Network } from "./description.ts";
import { checkedNetwork } from "./read.ts";

export interface LoadOptions {
  /** Where a relative path starts. */
  readonly folder?: string;
  /** The step for a NIR file, which has none of its own. */
  readonly dt_ms?: number;
  /** Told of each file that is read. */
  readonly onFile?: (file: string) => void;
}

/**
 * Reads a network by built-in name, or from a YAML, TypeScript or NIR file, with any tables of edges that it names.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadNetwork } from "innervate";
 *
 * const network = await loadNetwork("izh-20k");
 * assert.deepEqual(Object.keys(network.populations), ["excitatory", "inhibitory"]);
 * ```
 */
export async function loadNetwork(
  reference: string,
  { folder = "", dt_ms, onFile = () => {} }: LoadOptions = {},
): Promise<Network> {
  const file = isAbsolute(reference) ? reference : join(folder, reference);
  const extension = extname(file).toLowerCase();
  if (dt_ms !== undefined && extension !== ".nir") {
    throw new InputError("only a NIR file needs to be given a step; others have dt_ms");
  }
  if (!existsSync(file)) {
    if (Object.hasOwn(BUILT_IN_NETWORKS, reference)) return checkedNetwork(BUILT_IN_NETWORKS[reference]);
    const names = Object.keys(BUILT_IN_NETWORKS);
    const meant = closest(reference, names);
    const hint = meant ? `did you mean ${quote(meant)}?` : `the built-in ones are ${names.join(", ")}`;
    throw new InputError({ file, message: `no such file or built-in network; ${hint}` });
  }
  onFile(file);
  const inFile = {
    file,
    problem: (path: readonly PropertyKey[], message: string) => ({ file, key: path.join(".") || undefined, message }),
  };
  if (extension === ".nir") {
    return checkedNetwork(await (await import("../nir/import.ts")).importNir(file, { dt_ms }), inFile);
  }
  if (isProgram(file)) {
    const description = await importDefault(resolve(file));
    if (!isRecord(description)) {
      throw new InputError({ file, message: "must export a network by default: export default { populations: {} }" });
    }
    return checkedNetwork(await withEdges(description, dirname(file), onFile), inFile);
  }
  const source = await YamlSource.read(file);
  return checkedNetwork(await withEdges(source.data, dirname(file), onFile), source);
}

/** Replaces the name of each table of edges by its rows. */
async function withEdges(
  description: Record<string, unknown>,
  folder: string,
  onFile: (file: string) => void,
): Promise<Record<string, unknown>> {
  if (!isRecord(description.projections)) return description;
  const projections = { ...description.projections };
  for (const [name, projection] of Object.entries(projections)) {
    if (!isRecord(projection) || !isRecord(projection.connect) || typeof projection.connect.edges !== "string") {
      continue;
    }
    const file = isAbsolute(projection.connect.edges)
      ? projection.connect.edges
      : join(folder, projection.connect.edges);
    onFile(file);
    const rows = await readTable(file, { from: "number", to: "number", weight: "number?", delay_ms: "number?" });
    if (rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
    const edges = rows.map(({ from, to, weight, delay_ms, line }) => {
      const stray = [from, to].find((index) => !Number.isInteger(index) || index < 0);
      if (stray !== undefined) {
        throw new InputError({ file, line, message: `${stray} is not the index of a neuron, counted from 0` });
      }
      return [from, to, weight, delay_ms];
    });
    projections[name] = { ...projection, connect: { ...projection.connect, edges } };
  }
  return { ...description, projections };
}
