import assert from "node:assert/strict";
import { Composer } from "../../../../brain/room/music/composer.ts";
import { readSongbook } from "../../../../brain/room/music/songbook.ts";
import { Random } from "../../../../core/random.ts";
import { CALM, siteText } from "../../../edge/music/stage.ts";
import { ROOT, scratch } from "../../../needs.ts";
import { innervate } from "../../../support/cli.ts";

const [, EXAMPLE] = /```yaml\n(styles:[^`]*)```/.exec(Deno.readTextFileSync(`${ROOT}/docs/music.md`))!;

Deno.test("the manual's songbook takes the modes that it names, and leaves the rest", async () => {
  using folder = scratch();
  const { styles, sounds } = await readSongbook(folder.write("mine.yaml", EXAMPLE));
  assert.deepEqual([styles.explore.name, styles.play.name], ["waltz", "dance"]);
  assert.deepEqual([sounds.get("flower")?.program, sounds.has("win")], [14, true]);
  const { notes, length_ms } = new Composer(styles, new Random(1)).step("explore", CALM);
  const beats = (track: number) =>
    notes.filter((n) => n.track === track).map((n) => Math.round(3 * n.at_ms / length_ms));
  assert.deepEqual([beats(2), beats(3)], [[0], [1, 1, 1, 2, 2, 2]]);
});

Deno.test("init copies a songbook, and check gives the line of each thing wrong in it", async () => {
  using folder = scratch();
  folder.write("mine.yaml", EXAMPLE);
  const site = folder.write("site.yaml", siteText({ composer: { songbook: "mine.yaml" } }));
  await innervate("init", `${folder.path}/copy`, "--from", site);
  assert.match((await innervate("check", `${folder.path}/copy`)).stdout, /waltz in explore/);

  const slips = [
    ["tonic: Eb", "tonic: H", /tonic: must be C or/],
    ["beats:", "beets:", /did you mean "beats"/],
    ["[1, 4, 5, 5]", "[1, 4, 5]", /must be four chords/],
    ['". x x"', '". x y"', /has "y"; the signs are/],
    ["key: 81", "program: 81", /key: is missing, and the role drum needs it/],
  ] as const;
  folder.write("mine.yaml", slips.reduce((text, [right, wrong]) => text.replace(right, wrong), EXAMPLE));
  const { code, stderr } = await innervate("check", site);
  assert.equal(code, 2);
  for (const [right, , cause] of slips) {
    const line = EXAMPLE.slice(0, EXAMPLE.indexOf(right)).split("\n").length;
    assert.ok(stderr.split("\n").some((each) => each.includes(`mine.yaml:${line}:`) && cause.test(each)), stderr);
  }
});
