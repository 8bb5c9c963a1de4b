import assert from "node:assert/strict";
import { ROOT, testWith } from "../../needs.ts";
import { launch } from "../../support/cli.ts";

testWith(["olad"], "OLA reads back our Art-Net, and our sACN both unicast and multicast", async () => {
  const script = [Deno.execPath(), "run", "--quiet", "--allow-all", `${import.meta.dirname}/in_namespace.ts`];
  const { code, stderr, json } = await launch("unshare", ["--map-root-user", "--net", ...script], { cwd: ROOT }).done;
  assert.equal(code, 0, stderr);
  const { house, show, stopped } = json() as Record<string, number[][]>;
  assert.deepEqual(house.map((dmx) => dmx.slice(508)), Array(3).fill([0, 1, 2, 3]));
  assert.deepEqual(show.map((dmx) => dmx.slice(508)), Array(3).fill([0, 255, 128, 7]));
  // Mid pan, and 45° of a 270° tilt above its middle: 43,690.
  assert.deepEqual([show[0][1], show[0].slice(7, 11)], [255, [128, 0, 170, 170]]);
  assert.deepEqual([stopped[0][0] < 20, stopped[0][1], stopped[0].slice(509)], [true, 0, [1, 2, 3]]);
});
