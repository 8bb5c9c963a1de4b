import assert from "node:assert/strict";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { scratch } from "../../../needs.ts";

const pins = (first: string) => `link: twin, tiles: 0..2, pins: [${first}, ${OTHERS}]`;
const OTHERS = "{ sensors: [A4], lamp: [10] }, { sensors: [A5], lamp: [11] }";
const HIGH_PINS = "{ sensors: [A0], lamp: [44, 45, 46] }";

const MISTAKES: [string, string, RegExp][] = [
  [
    "a lamp pin twice",
    pins("{ sensors: [A0], lamp: [10] }"),
    /lamp: pin 10 is used twice: also for the lamp of entry 1/,
  ],
  [
    "a sensor's pin for a TMP36",
    pins("{ sensors: [A0], temperature: A0, lamp: [3] }"),
    /temperature: pin A0 is used twice/,
  ],
  ["a digital pin for a sensor", pins("{ sensors: [2], lamp: [3] }"), /must be an analogue pin, A0 to A15/],
  ["four sensors", pins("{ sensors: [A0, A1, A2, A3], lamp: [3] }"), /must be at most 3 pins/],
  ["a lamp of two pins", pins("{ sensors: [A0], lamp: [3, 5] }"), /must be three pins \(red, green, blue\) or one/],
  ["too few entries", `link: twin, tiles: 0..2, pins: [${OTHERS}]`, /each of the board's 3 tiles; it has 2/],
  ["three tiles and no pins", "link: twin, tiles: 0..2", /the default is for up to 2/],
  ["an unknown tile", "link: twin, tiles: [0, 1, 9]", /"9"/],
  // 3 × 6 + 2 × 3 bytes of 10 bits.
  [
    "too slow a port",
    pins(HIGH_PINS).replace("twin", '"serial:/dev/ttyACM0?baud=9600"'),
    /colours take 25\.0 ms a cycle at 9600 baud, which allows 32 Hz, not 50/,
  ],
];

for (const [mistake, board, text] of MISTAKES) {
  Deno.test(`a board with ${mistake} gets one clear message`, async () => {
    using folder = scratch();
    const site = "version: 1\nsite: lab\nfloor: { grid: { columns: 3, rows: 1 } }\n" +
      `agents: { floor: { boards: { a: { ${board} } } } }`;
    const error = await loadSite(folder.write("site.yaml", site), KINDS).catch((thrown) => thrown);
    assert.match(error.message, text);
    assert.equal(error.problems.length, 1, error.message);
  });
}
