import assert from "node:assert/strict";
import { join } from "node:path";
import { scratch } from "../../../needs.ts";
import { innervate } from "../../../support/cli.ts";
import { indexed, parsed } from "../tapes.ts";

/** Every mode comes within 55 s. */
const HURRIED = Object.entries({ sleep: 12, wake: 5, explore: 10, group: 10, play: 10, leave: 5 })
  .flatMap(([mode, length_s]) => ["--set", `agents.modes.lengths.${mode}=${length_s}s`]);

Deno.test("a recorded rehearsal of ada", async (t) => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const again = join(folder.path, "b.mcap");
  const rehearsal = await innervate(
    "rehearse",
    "ada",
    "--for",
    "55s",
    "--seed",
    "7",
    ...HURRIED,
    "--record",
    file,
    "--json",
  );
  assert.equal(rehearsal.code, 0, rehearsal.stderr);
  assert.equal(new Set(rehearsal.json().modes).size, 6);
  const { reader, on, attached } = await indexed(file);
  const rerun = async (...flags: string[]) => (await innervate("replay", file, "--rerun", "--json", ...flags)).json();

  await t.step("opens in the reference reader, with its schemas and its site, and seeks by the index", async () => {
    assert.equal((await Array.fromAsync(reader.readMessages())).length, Number(reader.statistics!.messageCount));
    const modes = await on("innervate/ada/modes/mode");
    assert.deepEqual(modes.map((message) => parsed(message).mode), rehearsal.json().modes);
    const schema = reader.schemasById.get(reader.channelsById.get(modes[0].channelId)!.schemaId)!;
    assert.equal(schema.encoding, "jsonschema");
    assert.ok(parsed(schema).properties.mode.enum.includes("explore"));
    const startTime = reader.statistics!.messageStartTime + 30_000_000_000n;
    assert.equal(
      (await on("innervate/ada/floor/load", { startTime, endTime: startTime + 1_999_999_999n })).length,
      100,
    );
    assert.match(await attached("site/site.yaml"), /^site: ada$/m);
  });

  await t.step("gives the same outputs again, message for message", async () => {
    const { same, seed, topics } = await rerun("--record", again);
    assert.deepEqual([same, seed], [true, 7]);
    assert.ok(topics.length >= 19);
    const second = await indexed(again);
    for (const { topic } of topics) {
      const [old, now] = await Promise.all(
        [on, second.on].map(async (of) =>
          (await of(`innervate/ada/${topic}`)).map(({ logTime, data }) => [logTime, data])
        ),
      );
      assert.ok(old.length > 0, topic);
      assert.deepEqual(now, old, topic);
    }
  });

  await t.step("names the first difference when a parameter is changed", async () => {
    const { same, first_difference: first, topics, rerun: now, recorded } = await rerun(
      ...["--set", "agents.modes.lengths.sleep=20s", "--to", "25s"],
    );
    assert.equal(same, false);
    assert.match(first.topic, /^modes\//);
    assert.ok(first.field);
    assert.ok(first.recorded !== first.rerun);
    assert.ok(first.t_s < recorded.timeline[1].start_s);
    assert.ok(now.timeline[1].start_s > recorded.timeline[1].start_s + 3);
    const tracks = topics.find(({ topic }: { topic: string }) => topic === "tracker/tracks");
    assert.equal(tracks.same, tracks.recorded);
  });
});
