import assert from "node:assert/strict";
import { IS_LONG, testWithData } from "../../needs.ts";
import { falseClaps } from "./false_claps.ts";
import { confusion, directions, hallClaps, KEYWORD_TRIALS, keywords } from "./figures.ts";

testWithData("real claps over music in a hall are found and placed", async (data) => {
  const { within, median_m, false_claps } = await hallClaps(data);
  assert.ok(within >= 23, JSON.stringify({ within, median_m, false_claps }));
  assert.ok(median_m <= 0.1, JSON.stringify({ within, median_m, false_claps }));
  assert.ok(false_claps <= 1, JSON.stringify({ within, median_m, false_claps }));
});

testWithData("real claps and whistles are found, and speech and music are seldom taken for claps", async (data) => {
  const { clap, whistle, speech, digits, music } = await confusion(data);
  assert.ok(clap.clap >= 42, JSON.stringify({ clap, whistle }));
  assert.ok(whistle.whistle >= 0.9 * whistle.files, JSON.stringify({ clap, whistle }));
  for (const row of [speech, digits, music]) assert.ok(row.clap <= 0.05 * row.files, JSON.stringify(row));
  assert.deepEqual([speech.speech, music.music], [speech.files, music.files]);
});

testWithData(
  "at most a tenth of the onsets in steps, keys, knocks, coughs, sneezes and laughs are claps",
  async (data) => {
    for (const [label, { onsets, claps }] of Object.entries(await falseClaps(data))) {
      assert.ok(onsets > 0, `${label}: ${claps} of ${onsets}`);
      assert.ok(claps <= onsets / 10, `${label}: ${claps} of ${onsets}`);
    }
  },
);

if (IS_LONG) {
  testWithData("a digit taught by five speakers is found from a sixth", async (data) => {
    const { found, false_alarms } = await keywords(data, KEYWORD_TRIALS["five speakers, the sixth"]);
    assert.ok(found >= 0.6, `${found}, ${false_alarms}`);
    assert.ok(false_alarms <= 0.02, `${found}, ${false_alarms}`);
  });
}

testWithData("a digit taught from five takes is found in others, and not in other digits", async (data) => {
  const { found, false_alarms } = await keywords(data, KEYWORD_TRIALS["one speaker, the same"]);
  assert.ok(found >= 0.85, `${found}, ${false_alarms}`);
  assert.ok(false_alarms <= 0.05, `${found}, ${false_alarms}`);
});

if (IS_LONG) {
  // Sources 1 and 3 sound from 6° beside their stated places, by the arrival times at all 32 microphones.
  testWithData("measured responses give the direction within 3°, but for the two misplaced sources", async (data) => {
    for (const errors_deg of await directions(data)) {
      assert.ok(errors_deg.every((error, i) => error <= (i === 0 || i === 2 ? 10 : 3)), `${errors_deg}`);
    }
  });
}
