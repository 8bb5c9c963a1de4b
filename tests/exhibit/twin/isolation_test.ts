// A simulation beside the real site that it simulates.
import assert from "node:assert/strict";
import { z } from "zod";
import { openSource } from "../../../edge/audio/open.ts";
import { linkAddress } from "../../../edge/link/address.ts";
import { musicAgent } from "../../../edge/music/agent.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { recordingMusic } from "../../../exhibit/components/music/recording.ts";
import { rehearse } from "../../../exhibit/operations/rehearsal.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { agentsOf, type AnyKind } from "../../../exhibit/site/site.ts";
import { onTwin } from "../../../exhibit/twin/on_twin.ts";
import { scratch } from "../../needs.ts";
import { freePort } from "../../support/waiting.ts";

const IGNORED = { up() {}, down() {}, data() {} };

Deno.test("a kind of agent that has no twin cannot open its real link or program in a simulation", async () => {
  const address = `tcp:127.0.0.1:${freePort()}`;
  const starts: [AnyKind["start"], RegExp][] = [
    [
      (config, context) => void context.link({ name: "valve", address: config.link, baud: 0 }, IGNORED),
      new RegExp(`may reach only its twin, and was about to open ${address} for fountain`),
    ],
    [
      (_config, context) => {
        const source = { kind: "program", name: "true", args: [] } as const;
        openSource({ name: "ear", source, channels: 1, rate_hz: 8000 }, IGNORED, context);
      },
      /may reach only its twin/,
    ],
  ];
  using folder = scratch();
  const file = folder.write("site.yaml", `{ version: 1, site: lab, agents: { fountain: { link: "${address}" } } }`);
  for (const [start, refusal] of starts) {
    const fountain = { kind: "fountain", description: "", config: () => z.strictObject({ link: linkAddress }), start };
    const site = onTwin(await loadSite(file, [fountain]));
    await assert.rejects(rehearse(site, { duration_s: 1, seed: 1, sink: () => () => {} }), refusal);
  }
});

Deno.test("simulated music is recorded where it is asked for, and not among a real room's files", async () => {
  const recordOf = async (link: string, midi?: string) => {
    const site = await loadSite("ada", KINDS, [`agents.music.link=${link}`, "agents.music.record=takes"]);
    return agentsOf(midi ? recordingMusic(onTwin(site), midi) : onTwin(site), musicAgent)[0].config.record;
  };
  assert.equal(await recordOf("midi:Synth"), undefined);
  assert.equal(await recordOf("midi:Synth", "/asked"), "/asked");
  assert.equal(await recordOf("twin"), "takes");
});
