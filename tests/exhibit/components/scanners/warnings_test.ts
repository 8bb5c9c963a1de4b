import assert from "node:assert/strict";
import { blocksOf } from "../../../docs/reader.ts";
import { scratch } from "../../../needs.ts";
import { innervate } from "../../../support/cli.ts";

const SITE = blocksOf("scanners.md")[0].code;

async function check(site: string): Promise<string> {
  using folder = scratch();
  return (await innervate("check", folder.write("site.yaml", site))).stdout;
}

Deno.test("check warns of a scanner that was measured from a corner, and not of one in a niche", async () => {
  assert.match(await check(SITE.replace("x_m: 3.8", "x_m: 7.8")), /east, at 7.8, 0 m, is more than 1 m outside/);
  assert.match(await check(SITE.replace("x_m: 3.8", "x_m: 4.3")), /is sound/);
});

Deno.test("check warns of scanners that no tracker follows", async () => {
  assert.match(await check(SITE.replace("  tracker:\n", "")), /no tracker follows/);
});
