import assert from "node:assert/strict";
import { floorAgent } from "../../../../edge/floor/agent.ts";
import { cycle_ms } from "../../../../edge/floor/interbus/bus.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { agentsOf } from "../../../../exhibit/site/site.ts";
import { scratch } from "../../../needs.ts";

const NARROW = "length_code: 0x02, map: { sensor_bytes: 1 }";
const ONE_WORD = "length_code: 0x01, map: { sensors: [0], lamp: [0] }";

/** What `check` would note. */
async function check(tiles: number, keys: string, overrides: string[] = []) {
  using folder = scratch();
  const text = `version: 1\nsite: lab\nfloor: { grid: { columns: ${tiles}, rows: 1 } }\n` +
    `agents: { floor: { interbus: { a: { link: twin, tiles: 0..${tiles - 1}, ${keys} } } } }`;
  const site = await loadSite(folder.write("site.yaml", text), KINDS, overrides);
  return (await floorAgent.checkFiles!(agentsOf(site, floorAgent)[0].config, site)).join("\n");
}

Deno.test("the predicted cycle is that of Beckhoff's formula", async () => {
  assert.equal(await check(90, NARROW), "bus a: a bus cycle of 360 bytes takes 9.99 ms");
  assert.equal(await check(120, NARROW), "bus a: a bus cycle of 480 bytes takes 13.20 ms");
  assert.equal(cycle_ms(1440, 360).toFixed(2), "38.88");
});

Deno.test("above five words, a length code is not the width", async () => {
  assert.match(await check(1, "length_code: 0x06"), /of 16 bytes takes [\d.]+ ms$/);
  assert.match(await check(1, "length_code: 0x0E"), /of 12 bytes/);
  assert.match(await check(1, "length_code: 0x12"), /of 32 bytes.*older masters cannot drive devices of 16 words/);
});

const MISTAKES: [string, Parameters<typeof check>, RegExp][] = [
  ["too many bytes", [65, ""], /limit of 512 bytes of I\/O; use 64 or fewer/],
  ["too many devices", [255, ONE_WORD], /limit of 254 remote devices; use 254 or fewer/],
  [
    "all of Ada's floor",
    [360, NARROW],
    /254 remote devices and 512 bytes of I\/O; use 128 or fewer on each of 3 buses/,
  ],
  ["too high a rate", [120, NARROW, ["agents.floor.rate_hz=100"]], /13\.20 ms, too long for 100 Hz; use 90 or fewer/],
  ["an input device", [1, "id_code: 0x32"], /id_code: 0x32 is a device with inputs only/],
  ["an ID code in decimal", [1, "id_code: 33"], /0x21 is a device with outputs only.*with 0x in front/],
  ["a width for a length code", [1, "length_code: 8"], /0x08 is not the length code.*0x06 \(8\)/],
  ["sensors past the width", [1, "length_code: 0x02"], /map\.sensors: needs byte 4, but length code 0x02 gives/],
  ["a lamp past the width", [1, "map: { lamp: [8] }"], /map\.lamp: needs byte 8/],
  ["a temperature within a sensor", [1, "map: { temperature: 5 }"], /map\.temperature: byte 5 is used twice/],
  ["a full scale that a byte cannot hold", [1, "map: { sensor_bytes: 1, full_scale: 1023 }"], /at most 255/],
  [
    "outputs on top of inputs",
    [2, "inputs: { table: holding, address: 7 }"],
    /overlaps inputs: holding registers 7 to 14/,
  ],
  ["registers past the last", [2, "inputs: { address: 65530 }"], /use 65528 or lower/],
  ["a serial link", [1, "", ["agents.floor.interbus.a.link=serial:/dev/ttyS0"]], /cannot be an INTERBUS master/],
];

for (const [mistake, site, text] of MISTAKES) {
  Deno.test(`a bus with ${mistake} gets one clear message`, async () => {
    const error = await check(...site).catch((thrown) => thrown);
    assert.match(error.message, text);
    assert.equal(error.problems.length, 1, error.message);
  });
}
