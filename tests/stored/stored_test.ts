import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { readRun } from "../../brain/robot/hybrid/run.ts";
import { FolderStore } from "../../core/store.ts";
import { loadNetwork, type NetworkDescription, Simulation } from "../../mod.ts";
import { ROOT, scratch } from "../needs.ts";
import { CHECKPOINTS, NETWORK, NETWORK_CHECKPOINT } from "./checkpoints.ts";
import { DOCUMENTS } from "./documents.ts";
import { PRODUCTS } from "./products.ts";
import { NEWER, newerJson } from "./sample.ts";
import { WRITTEN } from "./written.ts";

const HERE = import.meta.dirname!;
const SAMPLES = [...WRITTEN, ...DOCUMENTS, ...CHECKPOINTS, ...PRODUCTS];
const UPGRADE = new RegExp(
  `^[^\n]*has format version ${NEWER}, and this release reads up to \\d; upgrade Innervate[^\n]*$`,
);

/** Where a version is of something that is never read back from a disk. */
const NOT_STORED = [
  "firmware/ring_frame.ts",
  "mqtt/presence.ts", // On the wire.
  ...["floor", "mind", "vision"].map((it) => `mqtt/topics/${it}.ts`), // Frames. The recordings' samples have each.
  "exhibit/cli/bridge.ts", // A site file that lasts for a moment.
  "exhibit/cli/fixture_rig.ts", // A site file, whose version is declared where it is read.
  "exhibit/cli/firmware.ts", // A note of a stimulator's limits, for people.
];

for (const { file, open, newer, refusal = UPGRADE } of SAMPLES) {
  Deno.test(`${file} opens in every version, and a newer one is refused and left alone`, async () => {
    const copies = fs.globSync(`v*/${file}`, { cwd: HERE });
    assert.notDeepEqual(copies, []);
    for (const copy of copies) {
      using folder = scratch();
      const path = join(folder.path, file);
      const bytes = Deno.readFileSync(join(HERE, copy));
      fs.cpSync(dirname(join(HERE, copy)), dirname(path), { recursive: true });
      await open(path);
      const later = newer(bytes);
      Deno.writeFileSync(path, later);
      await assert.rejects(async () => await open(path), { message: refusal });
      assert.deepEqual(Deno.readFileSync(path), later);
    }
  });
}

Deno.test("every format that the sources declare has a sample of each of its versions, and a row in the manual", () => {
  const DECLARATION = /(?:\bversion: (?:z\.literal\(\[?)?|VERSION = )(?:\d+, )*(\d+)\b/g;
  const sources = fs.globSync("{core,mqtt,firmware,edge,brain,calibration,exhibit}/**/*.ts", { cwd: ROOT });
  const declared = sources.filter((source) => !NOT_STORED.includes(source)).flatMap((source) =>
    Array.from(Deno.readTextFileSync(join(ROOT, source)).matchAll(DECLARATION), ([, version]) => `${source} ${version}`)
  );
  const sampled = SAMPLES.flatMap(({ file, declared }) => declared.map((source) => `${source} ${latestOf(file)}`));
  assert.deepEqual(sampled.sort(), declared.sort());

  const section = Deno.readTextFileSync(join(ROOT, "docs/files.md")).split("## Stored data")[1];
  const rows = Array.from(section.matchAll(/^\| (.+?) +\| (\d+) +\|/gm), ([, names, version]) => ({ names, version }));
  for (const { row, file } of SAMPLES) {
    assert.equal(rows.find(({ names }) => names.includes(row))?.version, String(latestOf(file)), row);
  }
  assert.deepEqual(rows.filter(({ names }) => !SAMPLES.some(({ row }) => names.includes(row))), []);
  const kept = fs.globSync("v*/**/*.*", { cwd: HERE }).map((path) => path.replace(/^v\d+\//, ""));
  assert.deepEqual(kept.filter((path) => !SAMPLES.some(({ file }) => file === path)), []);
});

/** The last of the versions from 1 up that has a sample. */
function latestOf(file: string) {
  let version = 0;
  while (fs.existsSync(join(HERE, `v${version + 1}`, file))) version++;
  return version;
}

Deno.test("a run that a user hands to `trials` opens too, and a newer one is refused", async () => {
  using folder = scratch();
  const file = join(HERE, "v1/trials/run-2002-05-15T080000Z.json");
  assert.equal((await readRun(file)).steps[0].trials[0].x_m[10], 0.0187);
  await assert.rejects(readRun(folder.write("run.json", newerJson(Deno.readFileSync(file)))), { message: UPGRADE });
});

Deno.test("a document of an earlier version is migrated, also after an editor has saved it", async () => {
  using folder = scratch();
  folder.write("notes.json", '\ufeff{"version":1,\r\n"data":[1,2]}\r\n');
  const format = { name: "notes", version: 2, schema: z.object({ notes: z.array(z.number()) }) };
  const store = new FolderStore(folder.path, assert.fail);
  assert.deepEqual(await store.load({ ...format, migrate: (notes) => ({ notes }) }), { notes: [1, 2] });
});

Deno.test("what a network has learnt outlasts every edit that leaves its neurons and plastic synapses", async () => {
  const network = await loadNetwork(NETWORK);
  const checkpoint = Deno.readFileSync(join(HERE, "v1", NETWORK_CHECKPOINT));
  const { populations, projections } = network;
  const edited = (changes: object) =>
    Simulation.open({ ...network, ...changes } as NetworkDescription, { seed: 7, backend: "cpu", threads: 1 });
  const withChance = (changes: object) => ({
    projections: { ...projections, chance: { ...projections.chance, ...changes } },
  });

  using tuned = await edited({
    populations: {
      ...populations,
      input: { ...populations.input, rate_hz: 50 },
      // A parameter that varies takes room in the state, and so moves all that lies after it.
      synaptic: { ...populations.synaptic, a: { uniform: [0.02, 0.1] } },
    },
    projections: Object.fromEntries(
      Object.entries(withChance({ stdp: { limit: 8, learning: 0 } }).projections).reverse(),
    ),
  });
  await tuned.restore(checkpoint);
  assert.equal((await tuned.weights("chance"))[1], 3.898102045059204);
  assert.equal((await tuned.weights("listed"))[1], 1.4297720193862915);
  assert.equal((await tuned.get("quadratic", "v"))[2], -64.191162109375);
  assert.deepEqual([(await tuned.get("input", "rate_hz"))[0], await tuned.learning("chance")], [50, 0]);

  for (const changes of [{ connect: { probability: 0.6 } }, { stdp: { limit: 5 } }, { weight: 3 }, { delay_ms: 2 }]) {
    using other = await edited(withChance(changes));
    await assert.rejects(other.restore(checkpoint), /another network/);
  }
});
