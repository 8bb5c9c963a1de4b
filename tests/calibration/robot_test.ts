import assert from "node:assert/strict";
import { siteText } from "../edge/robot/bench.ts";
import { scratch } from "../needs.ts";
import { innervate } from "../support/cli.ts";

Deno.test("calibrating K2 mends its odometry and ranges, and names its myopic sensors", async () => {
  const { before, after, summary } = (await innervate("calibrate", "robot", "--twin", "--json")).json();
  assert.ok(before.position_m > 0.01, JSON.stringify(before));
  assert.ok(before.ranges_within_10_percent < 0.8, JSON.stringify(before));
  assert.ok(after.position_m < 0.002, JSON.stringify(after));
  assert.ok(after.ranges_within_10_percent > 0.95, JSON.stringify(after));
  const weak = summary.filter(({ value }: { value: string }) => value.includes("weak"));
  assert.deepEqual(weak.map(({ label }: { label: string }) => label), ["Sensor 2", "Sensor 3"]);
});

for (const model of ["koala", "e-puck", "firmata"]) {
  Deno.test(`the same wizard calibrates the ${model}`, async () => {
    using folder = scratch();
    const site = folder.write("site.yaml", siteText(model, "twin: {}, calibration: {},"));
    const { code, stderr, json } = await innervate("calibrate", "robot", site, "--twin", "--json");
    assert.equal(code, 0, stderr);
    const { before, after } = json();
    // Without encoders, travel is reckoned from the orders, and misses the motors' lag.
    const gain = model === "firmata" ? 2 : 4;
    assert.ok(after.position_m < before.position_m / gain, JSON.stringify({ before, after }));
    assert.ok(after.ranges_within_10_percent > 0.9, JSON.stringify(after));
  });
}
