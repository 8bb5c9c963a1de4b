import { Buffer } from "node:buffer";
import { rounded } from "../../core/arithmetic.ts";
import { RASTER, type Thought, type WorkspaceState } from "../../mqtt/topics/workspace.ts";
import type { Activity } from "../spiking/activity.ts";
import { NODES } from "./design.ts";
import { cellsOf, FIELDS, namesOf, SENSES } from "./fields.ts";
import { type Desires, mean, type Stimuli, type Workspace } from "./workspace.ts";

const NODE_CELLS = namesOf(FIELDS).reduce((sum, field) => sum + cellsOf(field), 0);
const ROW_BYTES = Math.ceil(NODE_CELLS / RASTER.every / 8);

/** What the agent asks of the workspace's thread. */
export class WorkspaceLoop {
  constructor(private readonly workspace: Workspace) {}

  describe(): Omit<WorkspaceState, "silenced" | "held" | "speed"> {
    const { simulation: { backend, size: { neurons, synapses } }, behaviours } = this.workspace;
    const fields = namesOf(FIELDS)
      .map((name) => ({ name, code: FIELDS[name], cells: cellsOf(name), sensed: name in SENSES }));
    return { backend, neurons, synapses, nodes: NODES, fields, behaviours };
  }

  async advance(duration_ms: number, stimuli: Stimuli): Promise<{ desires: Desires; thought: Thought }> {
    const { workspace } = this;
    workspace.sense(stimuli);
    const { desires, activity, levels } = await workspace.run(duration_ms);
    const short = (entries: (readonly [string, number | undefined])[]): Record<string, number> =>
      Object.fromEntries(entries.flatMap(([name, value]) => value === undefined ? [] : [[name, rounded(value, 2)]]));
    const thought = {
      to_s: (activity.firstStep + duration_ms) / 1000,
      saliences: short(workspace.behaviours.map((name) => [name, mean(levels(`${name}/salience`))])),
      desires: short(Object.entries(desires)),
      rasters: this.#rasters(activity, duration_ms),
    };
    return { desires, thought };
  }

  silence(behaviours: readonly string[]): void {
    this.workspace.silence(behaviours);
  }

  close(): void {
    this.workspace[Symbol.dispose]();
  }

  #rasters(activity: Activity, duration_ms: number): string[] {
    const { first } = this.workspace.layers.get(`node-${NODES[0]}/${namesOf(FIELDS)[0]}`)!;
    const rasters = NODES.map(() => Buffer.alloc(Math.ceil(duration_ms / RASTER.bin_ms) * ROW_BYTES));
    const { steps, neurons } = activity.spikes("excitatory");
    neurons.forEach((neuron, i) => {
      // The nodes' cells lie end to end.
      const raster = rasters[Math.floor((neuron - first) / NODE_CELLS)];
      const cell = (neuron - first) % NODE_CELLS;
      if (raster === undefined || cell % RASTER.every !== 0) return;
      const bin = Math.floor((steps[i] - activity.firstStep) / RASTER.bin_ms);
      const bit = cell / RASTER.every;
      raster[bin * ROW_BYTES + (bit >> 3)] |= 1 << (bit & 7);
    });
    return rasters.map((raster) => raster.toString("base64"));
  }
}
