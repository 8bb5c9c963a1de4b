// The files that users write.
import assert from "node:assert/strict";
import { checkedConfig, readSource } from "../../brain/bridge/read.ts";
import { readProtocol } from "../../brain/robot/hybrid/protocol.ts";
import { readSongbook } from "../../brain/room/music/songbook.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { loadNetwork } from "../../mod.ts";
import { assertValues, raised, type Sample } from "./sample.ts";

function written(row: string, name: string, source: string, open: Sample["open"]): Sample {
  // A later version has keys that this one lacks, which must not be all that its user hears of.
  const newer = (bytes: Uint8Array) => {
    const unknown = new TextEncoder().encode(name.endsWith(".cfg") ? "novelty = 1;\n" : "novelty: 1\n");
    return Uint8Array.of(...unknown, ...raised(/version(?::| =) /)(bytes));
  };
  return { row, file: `written/${name}`, declared: [source], open, newer };
}

/** A copy of a built-in site as it once was. Between them they use most kinds of agent. */
function builtIn(name: string, values: Record<string, unknown>): Sample {
  const sample = written("A site file", `${name}.yaml`, "", async (file) => {
    const { agents } = await loadSite(file, KINDS);
    assertValues(Object.fromEntries(agents.map(({ id, config }) => [id, config])), values);
  });
  return { ...sample, declared: [] };
}

export const WRITTEN: readonly Sample[] = [
  builtIn("ada", { "lights.fingers.finger-1.mount.x_m": -5 }),
  builtIn("khepera", { "robot.model": "khepera", "twin.individual": "k2" }),
  builtIn("koala", { "cruise.diameter_m": 1, "stereo.coding": "on-off" }),
  written("A site file", "site.yaml", "exhibit/site/schema.ts", async (file) => {
    const site = await loadSite(file, KINDS);
    assert.deepEqual([site.name, site.hosts.map(({ name }) => name)], ["sample", ["rack", "desk"]]);
    assertValues(site.floor!.layout, { shape: "hexagon", pitch_m: 0.66, "tiles.length": 6, exit: 5 });
    assertValues(Object.fromEntries(site.agents.map((agent) => [agent.id, agent])), {
      "floor.host": "rack",
      "floor.config.stuck_after": 5400,
      "floor.config.rings.a.tiles": [0, 1, 2, 3],
      "floor.config.rings.a.link": { scheme: "serial", path: "/dev/ttyUSB0", baud: 500_000 },
      "lights.config.ambient.lamp.address": 10,
      "mind.kind.kind": "network",
      "mind.config.seed": 7,
      "console.config.port": 8090,
    });
  }),
  written("A network", "network.yaml", "brain/spiking/network/description.ts", async (file) => {
    assertValues(await loadNetwork(file), {
      dt_ms: 0.5,
      "populations.input.size": [3, 2],
      "populations.quadratic.d": { uniform: [2, 8] },
      "projections.fan.stdp.rewarded": true,
      "projections.tiring.short_term.depression_ms": 100,
      // What a file leaves out means the same for ever, too.
      "populations.leaky.tau_ms": 20,
      "projections.chance.stdp.depression": 0.0105,
    });
  }),
  written("A protocol", "protocol.yaml", "brain/robot/hybrid/protocol.ts", async (file) => {
    assertValues(await readProtocol(file), {
      title: "Before and after",
      lamps: [8, 2],
      longest_s: 45,
      "steps.1.for_s": 300,
      "steps.2.kind": "rest",
      "steps.3": { kind: "trials", name: "After", mode: "reverse", gains: [0.1, 1] },
    });
  }),
  written("A songbook", "songbook.yaml", "brain/room/music/songbook.ts", async (file) => {
    const { styles, sounds } = await readSongbook(file);
    assertValues(styles.group, { name: "waltz", tonic: "Eb", beats: 3, "tracks.1.bars.1.0.tone": 2 });
    assertValues(sounds.get("flower"), { program: 14, tones: [0, 2, 3], length_ms: 900 });
  }),
  written("A bridge config", "bridge.cfg", "brain/bridge/read.ts", async (file) => {
    assertValues(checkedConfig(await readSource(file)), {
      "server.port": 20_001,
      "collections.0.threshold": 40,
      "collections.0.reports.1.command": "point_right",
      "stimuli.0.command": "saw_red",
      "stimuli.0.num_outputs": 10,
    });
  }),
];
