import assert from "node:assert/strict";
import { ambience } from "../../../brain/room/attention/ambience.ts";
import { Feelings } from "../../../brain/room/modes/affect.ts";
import { EMOTIONS } from "../../../mqtt/topics/mind.ts";
import type { Mode } from "../../../mqtt/topics/room.ts";

function after(
  seconds: number,
  [survival, recognition, interaction]: number[],
  feelings: Feelings,
  mode: Mode = "explore",
) {
  const happiness = (survival + recognition + interaction) / 3;
  for (let i = 0; i < 10 * seconds; i++) {
    feelings.step(0.1, mode, { survival, recognition, interaction, happiness, visitors: 9 });
  }
  return feelings.affect;
}

function felt(from: number[], to: number[]) {
  const feelings = new Feelings();
  after(300, from, feelings);
  const affect = after(4, to, feelings);
  return EMOTIONS.filter((emotion) => affect[emotion] > 0.5).join();
}

Deno.test("each emotion answers its own change in the goals within seconds, as figure 13 has it", () => {
  const half = [0.5, 0.5, 0.5];
  assert.equal(felt(half, half), "");
  assert.equal(felt(half, [1, 0.5, 0.5]), "joy");
  assert.equal(felt(half, [0.5, 0.5, 1]), "joy");
  assert.equal(felt(half, [0.5, 1, 0.5]), "surprise");
  assert.equal(felt([1, 1, 1], [1, 0.4, 1]), "sadness");
  assert.equal(felt([1, 1, 1], [1, 1, 0.4]), "sadness");
  assert.equal(felt([1, 1, 1], [0.4, 1, 1]), "anger");
});

Deno.test("mood takes tens of seconds to follow the mode and H, and sadness passes", () => {
  const feelings = new Feelings();
  after(300, [1, 1, 1], feelings, "sleep");
  const soon = after(4, [0, 0, 0], feelings, "play");
  assert.ok(soon.arousal < 0.35);
  assert.ok(soon.valence > 0.8);
  assert.ok(soon.sadness > 0.8);
  const later = after(90, [0, 0, 0], feelings, "play");
  assert.ok(later.arousal > 0.95);
  assert.ok(later.valence < 0.1);
  assert.ok(later.sadness < 0.1);
});

Deno.test("the ambient ring is warmer in joy than in sadness, and brighter when aroused", () => {
  const calm = { arousal: 0.5, valence: 0.5, joy: 0, sadness: 0, anger: 0, surprise: 0 };
  const total = (change: object) =>
    ambience("explore", { ...calm, ...change }, 0).reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]);
  const joy = total({ joy: 1, valence: 1 });
  const sadness = total({ sadness: 1, valence: 0 });
  assert.ok(joy[0] > joy[2]);
  assert.ok(sadness[2] > 3 * sadness[0]);
  assert.ok(total({ arousal: 1 })[1] > 1.5 * total({ arousal: 0 })[1]);
});
