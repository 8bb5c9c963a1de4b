import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { type Note, NOTES } from "../../../mqtt/topics/music.ts";
import { scratch, testWith } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { CALM, JOY, minuteOf, readFile, SADNESS, siteText, studio } from "./stage.ts";

testWith(
  ["mido", "fluidsynth"],
  "joy is quick and major and sadness slow and minor, in the file and to the ear",
  async () => {
    const joy = await minuteOf("explore", JOY);
    const sadness = await minuteOf("explore", SADNESS);
    for (const [glad, sad] of [[joy, sadness], [joy.audio, sadness.audio]]) {
      assert.deepEqual([glad.key, sad.key], ["G major", "G minor"]);
      assert.ok(glad.tempo_bpm > 1.3 * sad.tempo_bpm, `${glad.tempo_bpm} and ${sad.tempo_bpm}`);
    }
    assert.ok(joy.pitch > sadness.pitch + 5, "register");
    assert.ok(joy.legato < sadness.legato - 0.2, "articulation");
    assert.ok(joy.audio.level_db > sadness.audio.level_db + 2, "loudness");
  },
);

testWith(["mido"], "a file has every note that was sent, at its time, through changes of tempo", async () => {
  await using room = await studio("play", JOY);
  const sent: Note[] = [];
  room.watcher.bus.subscribe(NOTES, ({ notes }, { t_ms }) => {
    sent.push(...notes);
    for (const { at_ms } of notes) {
      assert.ok(at_ms - t_ms > 199);
      assert.ok(at_ms - t_ms < 301);
    }
  });
  await room.run(10);
  room.feel(SADNESS);
  await room.run(20);
  const { notes, stuck } = await readFile(room.files()[0]);
  assert.ok(notes.length > 400);
  assert.ok(sent.length - notes.length < 20);
  assert.ok(stuck === 0);
  notes.forEach(({ pitch, program, at_s }, i) => {
    assert.deepEqual([pitch, program ?? undefined], [sent[i].pitch, sent[i].program]);
    assert.ok(Math.abs(1000 * at_s - (sent[i].at_ms - sent[0].at_ms)) < 3, `note ${i}`);
  });
});

testWith(
  ["mido"],
  "files are begun every 15 minutes, each can be played alone, and only old ones of ours go",
  async () => {
    await using room = await studio("sleep", CALM, { music: { keep: "10min" } });
    await room.run(11);
    room.folder.write("takes/2001-favourite.mid", "");
    await room.run(46 * 60);
    const [kept, ...files] = room.files();
    assert.deepEqual([kept, ...files].map((file) => basename(file).slice(0, 15)), [
      "2001-favourite.",
      "2002-05-15T0830",
      "2002-05-15T0845",
    ]);
    const { notes, stuck, length_s } = await readFile(files[0]);
    assert.ok(Math.abs(length_s - 900) < 4);
    assert.ok(stuck === 0);
    assert.ok(notes.every(({ program }) => program !== null));
  },
);

Deno.test("a folder that cannot be written raises an alert until it can", async () => {
  await using room = await studio("sleep", CALM);
  room.folder.write("takes", "");
  await room.run(11);
  assert.match(room.alerts.get("music/recording") ?? "", /not being recorded: cannot create the folder/);
  Deno.removeSync(room.takes);
  await room.run(10);
  assert.deepEqual([room.alerts.size, room.files().length], [0, 1]);
});

testWith(["mido"], "rehearse --midi records a site's music, and leaves its synthesiser alone", async () => {
  using folder = scratch();
  using synthesiser = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const called = synthesiser.accept().then((connection) => connection.close()).then(() => true, () => false);
  const music = { link: `tcp:127.0.0.1:${synthesiser.addr.port}` };
  const site = folder.write("site.yaml", siteText({ composer: {}, music }));
  const out = `${folder.path}/out`;
  assert.equal((await innervate("rehearse", site, "--for", "25s", "--midi", out)).code, 0);
  const { notes, length_s } = await readFile(`${out}/${readdirSync(out)[0]}`);
  assert.ok(notes.length > 50);
  assert.ok(Math.abs(length_s - 25) < 1);
  assert.equal(await Promise.race([called, false]), false);
  assert.match((await innervate("rehearse", site, "--midi", "show.mid")).stderr, /must be a folder/);
});
