// Learned arrays. Each is also given to its agent, which must find it by its name.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { decodeMaps } from "../../brain/neurotrophic/checkpoint.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { startHost } from "../../exhibit/operations/host.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { loadNetwork, Simulation } from "../../mod.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import { newerJson, type Sample } from "./sample.ts";

export const NETWORK = join(import.meta.dirname!, "v1/written/network.yaml");
export const NETWORK_CHECKPOINT = "network/checkpoint-3c3ca80952a9.bin";

async function assertResumes(file: string, agents: object) {
  const state = dirname(dirname(file));
  const clock = new VirtualClock({});
  const lines = [] as string[];
  Deno.writeTextFileSync(join(state, "site.yaml"), JSON.stringify({ version: 1, site: "lab", agents }));
  await using host = await startHost({
    site: await loadSite(state, KINDS),
    connect: new LocalBroker(clock).connect,
    clock,
    seed: 1,
    state,
    sink: (_level, _id, line) => lines.push(line),
    isFatal: () => true,
  });
  await Promise.race([clock.advance(200), host.failed.then((error) => Promise.reject(error))]);
  assert.ok(lines.includes("resumed from its checkpoint"), lines.join("\n"));
}

function maps(file: string, declared: string[], agents: object, expected: number[][]): Sample {
  return {
    file,
    row: file.replace(/-.*\./, "-*."),
    declared,
    newer: newerJson,
    async open(file) {
      const bytes = Deno.readFileSync(file);
      await assertResumes(file, { twin: {}, ...agents });
      const found = decodeMaps(bytes).map(({ iterations, means, synapses }) => [iterations, means[1], synapses[1]]);
      assert.deepEqual(found, expected);
    },
  };
}

export const CHECKPOINTS: readonly Sample[] = [
  maps("avoidance/checkpoint-maps.bin", ["brain/neurotrophic/checkpoint.ts"], {
    robot: { model: "khepera", link: "twin" },
    avoidance: {},
  }, [[99, 0.15495416522026062, 1.0808085203170776], [99, 0.09876549243927002, 1.0880622863769531]]),
  maps("vision/checkpoint-8-6-4-3.bin", [], {
    robot: { model: "koala", link: "twin" },
    stereo: { cameras: ["twin"], patch: [8, 6] },
    vision: { side: 4, arbor: 3, backend: "cpu" },
  }, [[144, 0.18877996504306793, 0.24777746200561523], [144, 0.17203155159950256, 0]]),
  {
    row: "network/checkpoint-*.bin",
    file: NETWORK_CHECKPOINT,
    declared: ["brain/spiking/checkpoint.ts"],
    newer: newerJson,
    async open(file) {
      const bytes = Deno.readFileSync(file);
      const options = { seed: 7, backend: "cpu", threads: 1 } as const;
      await assertResumes(file, { network: { network: NETWORK, ...options } });
      using simulation = await Simulation.open(await loadNetwork(NETWORK), options);
      await simulation.restore(bytes);
      // Only weights are stored, so these also show that a seed still draws the same synapses.
      const second = async (name: string) => {
        const { from, to, delay_ms, weight } = await simulation.synapses(name);
        return [from.length, from[1], to[1], delay_ms[1], weight[1]];
      };
      assert.deepEqual(await Promise.all(["chance", "fan", "map", "listed"].map(second)), [
        [14, 0, 2, 0.5, 3.898102045059204],
        [12, 0, 2, 3, 1.4480279684066772],
        [8, 1, 0, 0.5, 0.876946210861206],
        [2, 3, 2, 1, 1.4297720193862915],
      ]);
      assert.deepEqual([simulation.step, await simulation.learning("map")], [800, 0.5]);
      assert.equal((await simulation.get("quadratic", "v"))[2], -64.191162109375);
      assert.deepEqual((await simulation.run(200)).totals(), [102, 9, 8, 25, 10]);
    },
  },
];
