import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import type { ScreenFrame } from "../../../exhibit/console/protocol.ts";
import { SNAPSHOT } from "../../../mqtt/topics/gazers.ts";
import { HAPPENING, PORTRAITS } from "../../../mqtt/topics/mind.ts";
import { testWith } from "../../needs.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, mindOf, NOBODY } from "./demo.ts";
import { litLab } from "./lit_lab.ts";

const WIDTH = 240;
const HEIGHT = 135;
const KIOSK = { viewport: { width: WIDTH, height: HEIGHT } };
const PATH: [number, number][] = [[-1, 0], [0, 0.5], [1, 0]];

/** The brightness of each pixel that the page shows, by column. */
async function columns(page: Page) {
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (it) => it.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d", { willReadFrequently: true })!;
    pen.drawImage(image, 0, 0);
    return Array.from({ length: image.width }, (_, x) => {
      const { data } = pen.getImageData(x, 0, 1, image.height);
      return Array.from({ length: image.height }, (_, y) => Math.max(...data.subarray(4 * y, 4 * y + 3)));
    });
  }, (await page.screenshot()).toString("base64"));
}

const isLit = async (page: Page) => Math.max(...(await columns(page)).flat()) > 150;

function difference(some: number[][], others: number[][]) {
  const levels = others.flat();
  return some.flat().reduce((sum, level, i) => sum + Math.abs(level - levels[i]), 0) / levels.length;
}

testWith(["chromium"], "kiosks show one picture between them, and keep showing it", async (t) => {
  await using stack = new AsyncDisposableStack();
  const where = ["--port", String(freePort()), "--seed", "1", ...NOBODY];
  const mini = stack.use(await demo("mini", ...where));
  const browser = stack.use(await startBrowser());
  const mind = await mindOf(mini, "mini");
  // Screenshots take time, so each kiosk's show can be stopped at the first frame that it gets after some instant.
  let stop_ms = Infinity;
  const stopped = new Set<Page>();
  const kiosk = async (query: string, options = KIOSK, wrong_ms = 0) => {
    const { page, errors } = await browser.open("about:blank", options);
    await page.addInitScript((wrong_ms) => Date.now = ((now) => () => now() + wrong_ms)(Date.now), wrong_ms);
    let held: ScreenFrame | undefined;
    await page.routeWebSocket(/socket/, (socket) =>
      socket.connectToServer().onMessage((text) => {
        const message = JSON.parse(String(text));
        message.feeds?.screen?.forEach((frame: ScreenFrame) => {
          if (frame.t_ms > stop_ms) Object.assign(frame, { ...held ??= { ...frame }, t_ms: frame.t_ms });
          if (frame.t_ms > stop_ms + 1500) stopped.add(page);
        });
        socket.send(JSON.stringify(message));
      }));
    await page.goto(`${mini.url}screen?${query}`);
    await page.locator(".portrait").waitFor();
    return { page, errors };
  };
  mind.clock.every(
    200,
    () => mind.bus.publish(PORTRAITS, { portraits: [{ visitor: 3, bearing_rad: 1.55, path: PATH }] }),
  );
  const first = await kiosk("part=1&of=4");

  await t.step(
    "the last and the first make what one twice as wide shows, though late and with wrong clocks",
    async () => {
      const last = await kiosk("part=4&of=4", KIOSK, 3_600_000);
      const wide = await kiosk("part=1&of=2&from_deg=-90", { viewport: { width: 2 * WIDTH, height: HEIGHT } }, -60_000);
      mind.bus.publish(HAPPENING, { kind: "reward", x_m: 0.1, y_m: 1 });
      stop_ms = mind.time.now_ms() + 1000;
      await until("the show to stop", () => stopped.size === 3);
      await eventually(async () => {
        const left = await columns(last.page);
        const right = await columns(first.page);
        const both = await columns(wide.page);
        assert.ok(difference(left, right) > 5, "the two parts are unlike");
        assert.ok(difference([...left, ...right], both) < 1);
        assert.ok(difference([left.at(-1)!, right[0]], both.slice(WIDTH - 1, WIDTH + 1)) < 1.5);
        const boxes = await Promise.all([last, first].map(({ page }) => page.locator(".portrait").boundingBox()));
        assert.ok(boxes[1]!.x < 0, "the window lies across the seam");
        assert.ok(Math.abs(boxes[0]!.x - WIDTH - boxes[1]!.x) < 0.01, "the window lies across the seam");
      });
      assert.deepEqual([first, last, wide].flatMap(({ errors }) => errors), []);
      await Promise.all([last, wide].map(({ page }) => page.close()));
      stop_ms = Infinity;
    },
  );

  await t.step("a lost WebGL context is replaced", async () => {
    const canvas = (await first.page.$("canvas"))!;
    await canvas.evaluate((it) => it.getContext("webgl2")!.getExtension("WEBGL_lose_context")!.loseContext());
    await until("another canvas", () => canvas.evaluate((it) => !it.isConnected));
    await mind[Symbol.asyncDispose]();
    await first.page.locator(".portrait").waitFor({ state: "detached" });
    await until("a picture", () => isLit(first.page));
    assert.equal(await first.page.locator("canvas").count(), 1);
  });

  await t.step("without the server the screen goes dark, and with it lights up again", async () => {
    await first.page.close();
    await using tab = await browser.open(`${mini.url}screen`, KIOSK);
    await until("a picture", () => isLit(tab.page));
    await mini.stop("SIGKILL");
    await until("darkness", async () => Math.max(...(await columns(tab.page)).flat()) === 0);
    stack.use(await demo("mini", ...where));
    await until("a picture", () => isLit(tab.page));
  });

  await t.step("the Screen page lists the kiosks' addresses on a phone, and a wrong one is explained", async () => {
    await using tab = await browser.open(`${mini.url}#screen`, PHONE);
    await tab.page.getByText("Show it on kiosks").click();
    await tab.page.getByRole("spinbutton").fill("6");
    await shows(tab.page, ".panorama li:last-child", `${mini.url}screen?part=6&of=6`);
    assert.equal(await overflow_px(tab.page), 0);
    const response = await fetch(`${mini.url}screen?part=7&of=6`);
    assert.equal(response.status, 400);
    assert.match(await response.text(), /from 1 to 6, not "7".*screen\?part=2&of=6/);
  });
});

testWith(["chromium", "ffmpeg"], "a window has video and a snapshot, from the gazers' own server only", async () => {
  await using lab = await litLab("--set", "agents.gazers.pictures.enabled=true");
  await using mind = await mindOf(lab, "lab");
  await using browser = await startBrowser();
  const { url } = await mind.insist(SNAPSHOT, "gazers", { gazer: "eye" });
  // Nothing listens there.
  const elsewhere = `http://127.0.0.1:${freePort()}${new URL(url).pathname}`;
  const pictures = { gazer: { agent: "gazers", name: "eye" }, picture: { agent: "gazers", url: elsewhere } };
  mind.clock.every(
    200,
    () => mind.bus.publish(PORTRAITS, { portraits: [{ visitor: 1, bearing_rad: 0, path: PATH, ...pictures }] }),
  );
  await using tab = await browser.open(`${lab.url}screen?part=1&of=2`, KIOSK);
  for (const kind of ["live", "stored"]) {
    const image = tab.page.locator(`.${kind}[data-state=shown]`);
    assert.equal(await image.evaluate((it: HTMLImageElement) => it.naturalWidth), 320);
  }
  assert.deepEqual(tab.errors, []);
  for (
    const [file, cause] of [["..%2Fstill%2Feye", /not the name of a snapshot/], ["old.jpg", /has expired/]] as const
  ) {
    const response = await fetch(`${lab.url}gazers/gazers/stored/${file}`);
    assert.equal(response.status, 404);
    assert.match(await response.text(), cause);
  }
});

testWith(["chromium"], "with pictures off, a window has the path alone and asks for nothing", async () => {
  await using lab = await litLab();
  await using mind = await mindOf(lab, "lab");
  await using browser = await startBrowser();
  const portraits = [{ visitor: 1, bearing_rad: 0, path: PATH, gazer: { agent: "gazers", name: "eye" } }];
  mind.clock.every(200, () => mind.bus.publish(PORTRAITS, { portraits }));
  await using tab = await browser.open(`${lab.url}screen?part=1&of=2`, KIOSK);
  assert.equal(await tab.page.locator(".portrait circle").getAttribute("cx"), "1");
  assert.deepEqual(tab.requests.filter((url) => url.includes("/gazers/")), []);
});
