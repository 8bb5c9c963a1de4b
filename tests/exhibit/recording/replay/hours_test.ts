import assert from "node:assert/strict";
import { join } from "node:path";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { Recording } from "../../../../exhibit/recording/recording.ts";
import { rerun } from "../../../../exhibit/recording/replay/rerun.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { scratch } from "../../../needs.ts";
import { innervate } from "../../../support/cli.ts";

Deno.test("a brain that is run on a recording without the opening hours takes the site for open", async () => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const withHours = "agents.hours={time_zone: UTC, always_open: true}";
  assert.equal((await innervate("rehearse", "khepera", "--for", "2s", "--set", withHours, "--record", file)).code, 0);

  // This is what a recorder keeps that has `without: [opening]`.
  const recording = new Recording([file]);
  const span = { from_ms: recording.about.start_ms, to_ms: recording.end_ms() };
  const entries = [...recording.entries(span)].filter(({ address }) => address.channel !== "opening");
  Object.assign(recording, { about: { ...recording.about, without: ["opening"] }, entries: () => entries });

  const topics = new Set<string>();
  const site = await loadSite("khepera", KINDS, [withHours]);
  await rerun(recording, site, { ...span, seed: 1, sink: () => () => {}, tap: ({ topic }) => topics.add(topic) });
  assert.ok(topics.has("innervate/khepera/avoidance/wheels"));
});
