import assert from "node:assert/strict";
import { Libconfig } from "../../../brain/bridge/libconfig.ts";
import { checkedConfig } from "../../../brain/bridge/read.ts";
import { Touchpad } from "../../../brain/bridge/touchpad.ts";
import { type WindowDesign, WinnerTakeAll } from "../../../brain/bridge/windows.ts";

const decisions = (design: Omit<WindowDesign, "threshold"> & { threshold?: number }, left: string, right: string) => {
  const contest = new WinnerTakeAll({ threshold: 0, ...design }, 2);
  return Array.from(left, (count, i) => "LR"[contest.step([+count, +right[i]]) ?? -1] ?? ".").join("");
};

Deno.test("a fixed window decides at its end, ignores its rest, and lets a tie pass", () => {
  assert.equal(
    decisions({ type: "STANDARD", num_reports: 3, period: 4 }, "100900001100", "000001001010"),
    "..L...R.....",
  );
});

Deno.test("a moving window forgets what is older, and starts again once it has decided", () => {
  assert.equal(
    decisions({ type: "MOVING", num_reports: 3, threshold: 2 }, "2001011110000", "0000000000031"),
    ".......L...R.",
  );
});

/** Each string with its tick. */
function timeline(binding: string, act: (pad: Touchpad, tick: number) => string[] | false) {
  const pad = new Touchpad(checkedConfig(new Libconfig(`keybinding1: { ${binding} };`, "a.cfg")).bindings);
  return Array.from(
    { length: 100 },
    (_, tick) => [...pad.advance(1), ...act(pad, tick) || []].map((text) => `${text}@${tick}`),
  ).flat().join(" ");
}

Deno.test("keys are instant, repeated or timed", () => {
  const pressed = (keys: string) => timeline(`key = "k"; ${keys}`, (pad, tick) => tick === 0 && pad.press("k"));
  assert.equal(pressed('type = "KEY_INSTANT"; output1 = "a"; output2 = "b";'), "a@0 b@0");
  assert.equal(pressed('type = "KEY_REPEATED"; frequency = 7; num_outputs = 3; output1 = "a";'), "a@0 a@7 a@14");
  assert.equal(
    pressed(
      'type = "KEY_TIMED"; max_ticks = 10; silence = 5; num_outputs = 2; output1: { output1 = "on"; output2 = "off"; };',
    ),
    "on@0 off@10 on@15 off@25",
  );
});

Deno.test("a grade answers a prompt once, and sets how long or how often", () => {
  const graded = (keys: string, grades: Record<number, number>) =>
    timeline(
      `${keys} output1: { ServerString = "done"; output1 = "on_{value}"; ${
        keys.includes("TIMED") ? 'output2 = "off";' : ""
      } };`,
      (pad, tick) => {
        if (grades[tick] === undefined) return pad.grade(10);
        pad.notice("done");
        assert.throws(() => pad.grade(11), /from 0 to 10/);
        return pad.grade(grades[tick]);
      },
    );
  assert.equal(
    graded('type = "SERVER_KEY_TIMED"; max_ticks = 40;', { 1: 5, 30: 0, 40: 5, 50: 10 }),
    "on_0.5@1 off@21 on_0.5@40 on_1@50 off@90",
  );
  assert.equal(
    graded('type = "SERVER_KEY_REPEATED"; num_outputs = 10; frequency = 4; max_value = 5;', { 1: 2 }),
    "on_1@1 on_1@5",
  );
});
