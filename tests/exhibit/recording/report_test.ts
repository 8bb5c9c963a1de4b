import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { scratch, testWith } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { overflow_px, PHONE, startBrowser } from "../console/browser.ts";
import { type Line, MINI, visitor, writeTape } from "./tapes.ts";

const MARKUP = "<img src=x onerror=alert(1)></td><script>alert(2)</script>";
const at = (name: string) => MINI.floor!.layout.tiles[MINI.floor!.named(name)!];

testWith(
  ["chromium"],
  "a report gives the figures of a scripted visit, on a page that needs nothing else",
  async () => {
    using folder = scratch();
    const west = at("west");
    const east = at("east");
    // One visitor comes in for a minute, and crosses the floor when the mode changes. Another stays for 20 s of it.
    const frames = Array.from({ length: 501 }, (_, i): Line => {
      const t_s = i / 5;
      const { x_m, y_m } = i <= 200 ? west : east;
      const tracks = [...t_s > 10 && t_s <= 70 ? [1] : [], ...t_s > 15 && t_s <= 35 ? [2] : []];
      return [t_s, "tracker/tracks", { tracks: tracks.map((id) => visitor(id, x_m, y_m)), explained: 1 }];
    });
    const clap = { kind: "clap", confidence: 1, level_db: -20 };
    const file = await writeTape(join(folder.path, "a.mcap"), [
      ...frames,
      [0, "modes/mode", { mode: "explore", held: false }],
      [40.1, "modes/mode", { mode: "leave", held: false }],
      [20, "microphones/sound", { ...clap, x_m: 0, y_m: 0 }],
      [21, "microphones/sound", clap],
      [22, "microphones/sound", { ...clap, kind: "whistle" }],
      [23, "microphones/sound", Uint8Array.of(0xff)],
      ...([[0, "ready"], [50, "lost"], [58, "ready"]] as const)
        .map(([t_s, state]): Line => [t_s, "homie/5/mini--lights/$state", state]),
      [30, "homie/5/mini--floor/$alert/odd", MARKUP],
      [42, "homie/5/mini--floor/$alert/odd", ""],
    ]);
    const out = join(folder.path, "report.html");
    const facts = (await innervate("report", file, "--out", out, "--json")).json();
    assert.deepEqual(facts.days, [
      { day: "2027-05-15", arrivals: 2, tracks: 2, most: 2, visitor_hours: 0.02, mean_stay_s: 40 },
    ]);
    assert.deepEqual(facts.mode_s, { explore: 40, leave: 60 });
    for (const [mode, { x_m, y_m }] of [["explore", west], ["leave", east]] as const) {
      assert.ok(Math.hypot(facts.centres[mode].x_m - x_m, facts.centres[mode].y_m - y_m) < 0.01, mode);
    }
    assert.deepEqual(facts.claps, { heard: 2, placed: 1 });
    const brief = ({ name, times, total_s }: Record<string, unknown>) => [name, times, total_s];
    assert.deepEqual([...facts.absences, ...facts.alerts].map(brief), [["lights", 1, 8], ["floor/odd", 1, 12]]);

    await using browser = await startBrowser();
    const { page, requests, errors } = await browser.open(pathToFileURL(out).href, PHONE);
    assert.deepEqual([requests.length, errors, await page.locator("img, script").count()], [1, [], 0]);
    assert.equal(await page.getByRole("cell", { name: MARKUP }).count(), 1);
    assert.match(await page.locator("body").innerText(), /did not fit their topics: 1\./);
    assert.equal(await overflow_px(page), 0);
  },
);
