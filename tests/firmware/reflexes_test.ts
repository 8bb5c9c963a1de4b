import assert from "node:assert/strict";
import { compileReflexes, reflexesSchema, type ReflexSettings, type TileCalibration } from "../../firmware/reflexes.ts";
import { TileModel } from "../../firmware/tile_model.ts";

/** A started tile, and a function that holds a weight on it and gives its colour at the end. */
function tileWith(settings: ReflexSettings, calibration: TileCalibration = { gain: 1 }, atStart_kg = 0) {
  const tile = new TileModel(compileReflexes(reflexesSchema.parse(settings), calibration));
  const hold = (kg: number, time_ms: number, temperature_c = 25) => {
    const counts = [400 + Math.round(20 * calibration.gain * kg), 400, 400];
    for (let t = 0; t < time_ms; t += 10) tile.step(10, counts, temperature_c);
    return tile.rgb.toHex();
  };
  hold(atStart_kg, 200);
  return hold;
}

const RED = { light_colour: "#ff0000", heavy_colour: "#ff0000", fade: "1ms" };

Deno.test("the threshold has hysteresis, in kilograms whatever the tile's gain", () => {
  for (const gain of [0.5, 1, 2]) {
    const hold = tileWith({ ...RED, on_kg: 20, off_kg: 10 }, { gain });
    assert.deepEqual([19, 21, 11, 9, 19].map((kg) => hold(kg, 20)), ["000000", "ff0000", "ff0000", "000000", "000000"]);
  }
});

Deno.test("the threshold rides on drift, and not on someone who stands for ten minutes", () => {
  const hold = tileWith(RED);
  for (let kg = 1; kg <= 30; kg++) assert.equal(hold(kg, 10_000), "000000");
  assert.equal(hold(42, 600_000), "ff0000");
  assert.equal(hold(30, 20), "000000");
  hold(0, 2100);
  assert.equal(hold(12, 20), "ff0000");
});

Deno.test("a moment of bad contact does not leave the tile lit", () => {
  const hold = tileWith(RED);
  hold(-19, 500);
  assert.equal(hold(0, 20), "000000");
});

Deno.test("a calibrated tile that starts under someone knows that they are there", () => {
  const hold = tileWith(RED, { gain: 1, zero_counts: 1200 }, 60);
  assert.deepEqual([hold(60, 60_000), hold(0, 20)], ["ff0000", "000000"]);
});

Deno.test("colour follows weight, and fades to the idle colour in the time given", () => {
  const settings = { light_kg: 20, heavy_kg: 100, light_colour: "#ff0000", heavy_colour: "#0000ff", fade: "1s" };
  assert.deepEqual([15, 60, 120].map((kg) => tileWith(settings)(kg, 20)), ["ff0000", "80007e", "0000ff"]);
  const hold = tileWith({ ...settings, idle_colour: "#002000" });
  hold(120, 20);
  hold(15, 20);
  const halfway = Uint8Array.fromHex(hold(0, 500));
  assert.ok([0, 16, 128].every((level, i) => Math.abs(halfway[i] - level) <= 3), `${halfway}`);
  assert.equal(hold(0, 500), "002000");
});

Deno.test("a pulse has the rate and depth that were asked for", () => {
  const hold = tileWith({ ...RED, pulse_hz: 2, pulse_depth: 0.5 });
  const levels = Array.from({ length: 1000 }, () => parseInt(hold(50, 10).slice(0, 2), 16));
  assert.equal(levels.filter((level, i) => level < 190 && levels[i - 1] >= 190).length, 20);
  assert.ok(Math.max(...levels) > 250);
  assert.ok(Math.abs(Math.min(...levels) - 128) < 4);
});

Deno.test("the lamps cut out when hot, and come back only when ten degrees cooler", () => {
  const hold = tileWith(RED);
  assert.deepEqual([84, 85, 76, 75].map((degrees) => hold(50, 20, degrees)), ["ff0000", "000000", "000000", "ff0000"]);
});
