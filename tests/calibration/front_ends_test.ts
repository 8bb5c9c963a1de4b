import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { overflow_px, PHONE, shows, startBrowser } from "../exhibit/console/browser.ts";
import { demo, NOBODY } from "../exhibit/console/demo.ts";
import { ROOT, scratch, testWith } from "../needs.ts";
import { stranger } from "../support/brokers.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { SEVEN } from "../support/room.ts";
import { until } from "../support/waiting.ts";

const TWO_TILES = `version: 1
site: two
floor: { shape: square, grid: { columns: 2, rows: 1 } }
agents: { floor: { rings: { a: { link: twin, tiles: 0..1 } } } }
`;

Deno.test("calibrate floor --twin mends a miswired floor unattended", async () => {
  const flaws = ["--set", "agents.twin.miswired=2", "--set", "agents.twin.gain_spread=0.15"];
  const { code, json, stderr } = await innervate("calibrate", "floor", SEVEN, "--twin", "--json", ...flaws);
  assert.equal(code, 0, stderr);
  const { before, after } = json();
  assert.deepEqual([before.misplaced, after.misplaced], [4, 0]);
  assert.ok(before.worst_error > 0.05, JSON.stringify(json()));
  assert.ok(after.worst_error < 0.03, JSON.stringify(json()));
});

Deno.test("calibrate floor --twin copes when the tile for the known weight is itself miswired", async () => {
  const { json } = await innervate(
    "calibrate",
    "floor",
    "mini",
    "--twin",
    "--json",
    "--seed",
    "4",
    "--set",
    "agents.twin.miswired=2",
  );
  assert.match(json().summary[2].value, /(^| )west is at/);
  assert.equal(json().after.misplaced, 0);
});

Deno.test("the terminal goes through the wizard, and goes on after Ctrl-C", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", TWO_TILES);
  await using site = await demo(file, "--state", folder.path, ...NOBODY);
  await using hands = await stranger(site.mqttPort);
  let weight = { x_m: 0, kg: 0 };
  const press = () => hands.publish("innervate/two/twin/press", JSON.stringify({ presser: "me", y_m: 0, ...weight }));
  const timer = setInterval(press, 500);
  using _timer = { [Symbol.dispose]: () => clearInterval(timer) };
  const open = () => {
    const run = startInnervate(["calibrate", "floor", file, "--broker", `mqtt://127.0.0.1:${site.mqttPort}`], {
      stdin: "piped",
    });
    return {
      ...run,
      async on(text: string, line?: string, next = weight) {
        await until(text, () => run.output.stderr.includes(text)).catch(() =>
          assert.fail(`no "${text}" in ${run.output.stderr}`)
        );
        run.output.stderr = "";
        weight = next;
        await press();
        if (line !== undefined) await run.type(line);
      },
    };
  };
  await using first = open();
  await first.on("[Enter] The floor is empty", "what");
  await first.on("That is not one of the choices", "");
  await first.on("Step 2 of 4: Known weight");
  assert.equal((await first.stop("SIGINT")).code, 1);

  await using second = open();
  await second.on("[The weight in kg, then Enter]", "40,0 kg", { x_m: -0.33, kg: 40 });
  await second.on("Step 3 of 4", "", { x_m: -0.33, kg: 80 });
  await second.on("Stand still on tile 1, just right of tile 0", undefined, { x_m: 0.33, kg: 80 });
  await second.on("Tiles measured       2 of 2", "acc");
  const { code, stdout } = await second.done;
  assert.deepEqual([code, stdout], [0, "The calibration is saved and in use.\n"]);
  assert.ok(existsSync(`${folder.path}/floor/calibration.json`));
});

Deno.test("at a keyboard the wizard has menus and fields, and Ctrl-C pauses it", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", TWO_TILES);
  await using site = await demo(file, "--state", folder.path, ...NOBODY);
  const calibrate = `calibrate floor "$SITE" --broker mqtt://127.0.0.1:${site.mqttPort}`;
  const command = `stty cols 120 rows 30; "$DENO" run -A --quiet "$MAIN" ${calibrate}`;
  const env = { DENO: Deno.execPath(), MAIN: join(ROOT, "exhibit/cli/main.ts"), SITE: file, SHELL: "/bin/sh" };
  await using run = launch("script", ["-qec", command, "/dev/null"], { stdin: "piped", env });
  const answer = async (question: string, keys: string) => {
    await until(question, () => run.output.stdout.includes(question));
    run.output.stdout = "";
    await run.press(keys);
  };
  await answer("● The floor is empty", "\r");
  await answer("[The weight in kg, then Enter]", "heavy\r");
  await answer("That is not one of the choices", "\x1540\r");
  await answer("No tile's reading has changed", "back\r");
  await answer("● The floor is empty", "\x1b[B");
  await answer("● Pause", "\x03");
  const { code, stdout } = await run.done;
  assert.equal(code, 1);
  assert.match(stdout, /The calibration is unfinished/);
});

testWith(["chromium"], "the console goes through the wizard on a phone", async () => {
  using folder = scratch();
  await using site = await demo(folder.write("site.yaml", TWO_TILES), "--state", folder.path, ...NOBODY);
  await using browser = await startBrowser();
  const { page, errors } = await browser.open(`${site.url}#calibrate`, PHONE);
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const stand = async () => {
    await page.locator("polygon[data-mark=target]").click({ force: true });
    await page.locator("polygon[data-loaded]").waitFor();
  };
  await press("Start");
  await press("The floor is empty");
  await page.getByLabel("The weight").fill("70");
  await press("It is on the tile");
  await shows(page, ".problem", /No tile's reading has changed/);
  await stand();
  await page.getByLabel("The weight").fill("70");
  await press("It is on the tile");
  await press("I am on it");
  await shows(page, ".instruction", /Stand still on tile 1/);
  assert.equal(await overflow_px(page), 0);
  await page.locator("polygon[data-mark=target]").click({ force: true });
  await shows(page, ".summary dd", "2 of 2");
  await press("Accept");
  await shows(page, ".upkeep p", "The calibration is saved and in use.");
  assert.deepEqual([existsSync(`${folder.path}/floor/calibration.json`), errors], [true, []]);
});
