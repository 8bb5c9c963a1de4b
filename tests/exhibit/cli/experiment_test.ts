import assert from "node:assert/strict";
import { EXPERIMENTS } from "../../../exhibit/experiments/catalogue.ts";
import { IS_LONG, scratch } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";

// The others take up to a minute each, even in their quick form.
const NAMES = IS_LONG ? Object.keys(EXPERIMENTS) : ["khepera", "koala"];

for (const name of NAMES) {
  Deno.test(`experiment ${name} --quick writes a report that has each claim and its plots, and needs no other file`, async () => {
    using folder = scratch();
    const { code, json, stderr } = await innervate(
      "experiment",
      name,
      "--quick",
      "--json",
      "--out",
      `${folder.path}/a.html`,
    );
    assert.equal(code, 0, stderr);
    const { claims } = json();
    const page = Deno.readTextFileSync(`${folder.path}/a.html`);
    for (const { claim, paper, measured, holds } of claims) {
      assert.ok(page.includes(claim.replaceAll("'", "&#39;")), claim);
      assert.ok(paper, claim);
      assert.ok(measured, claim);
      assert.ok(typeof holds === "boolean", claim);
    }
    // One seed has no standard error, and 100 s has no whole cycle, so some claims must be shown as failing.
    const failing = claims.filter(({ holds }: { holds: boolean }) => !holds).length;
    assert.ok(failing > 0);
    assert.ok(failing === page.split('class="fails"').length - 1);
    assert.ok(page.split("<svg").length > 4);
    assert.doesNotMatch(page, /NaN|undefined|<script|(src|href)=/);
  });
}

Deno.test("an unknown experiment, and a report with nowhere to go, are refused before anything runs", async () => {
  using folder = scratch();
  const unknown = await innervate("experiment", "gruping");
  assert.equal(unknown.code, 2, unknown.stderr);
  assert.ok(/grouping, modes/.test(unknown.stderr), unknown.stderr);
  const nowhere = await innervate("experiment", "modes", "--out", `${folder.write("file", "")}/a.html`);
  assert.equal(nowhere.code, 1, nowhere.stderr);
  assert.ok(/cannot create the folder/.test(nowhere.stderr), nowhere.stderr);
});
