import * as esbuild from "esbuild";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { CHROMIUM, ROOT, which } from "../../needs.ts";
import { PATIENCE_MS, until } from "../../support/waiting.ts";

export const LAPTOP = { viewport: { width: 1100, height: 760 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((it) => `--disable-${it}`);

export async function startBrowser(...flags: string[]) {
  const browser = await chromium.launch({
    executablePath: which(CHROMIUM),
    args: [...QUIET, "--no-first-run", ...flags],
    timeout: PATIENCE_MS,
  });
  return {
    /** A page that keeps every address that it asks for and every error that it logs. */
    async open(url: string, options: BrowserContextOptions = LAPTOP) {
      const page = await browser.newPage(options);
      page.setDefaultTimeout(PATIENCE_MS);
      const requests: string[] = [];
      const errors: string[] = [];
      page.on("request", (request) => requests.push(request.url()));
      page.on("websocket", (socket) => requests.push(socket.url()));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      page.on("pageerror", (error) => errors.push(String(error)));
      await page.goto(url);
      return { page, requests, errors, [Symbol.asyncDispose]: () => page.close() };
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}

/** Reading fails while the page reloads. */
async function textsOf(page: Page, selector: string) {
  return (await page.locator(selector).allTextContents().catch(() => [])).map((it) => it.replace(/\s+/g, " ").trim());
}

/** Whether an element's text is, or matches, what is expected. */
export async function isShown(page: Page, selector: string, expected: string | RegExp) {
  return (await textsOf(page, selector)).some((text) =>
    typeof expected === "string" ? text === expected : expected.test(text)
  );
}

export async function shows(page: Page, selector: string, expected: string | RegExp) {
  await until(`${selector} to show ${expected}`, () => isShown(page, selector, expected)).catch(async (error) => {
    throw new Error(`${error.message}; it shows ${JSON.stringify(await textsOf(page, selector))}`);
  });
}

/** The share of the canvas in which each colour is clearly there. */
export function paint(page: Page) {
  return page.evaluate(() => {
    const canvas = document.querySelector("canvas")!;
    const { data } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
    const shares = { blue: 0, green: 0, amber: 0, white: 0 };
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] < 255) continue;
      const red = data[at];
      const green = data[at + 1];
      const blue = data[at + 2];
      if (blue > red + 25 && blue > green + 15) shares.blue += 4 / data.length;
      if (green > 150 && red < 80 && blue < 120) shares.green += 4 / data.length;
      if (red === 255 && green === 180 && blue === 84) shares.amber += 4 / data.length;
      if (Math.min(red, green, blue) > 140) shares.white += 4 / data.length;
    }
    return shares;
  });
}

export function overflow_px(page: Page) {
  return page.evaluate((width) => document.documentElement.scrollWidth - width, page.viewportSize()!.width);
}

/** Puts what some of the components' modules export into a page, as `modules`, to be run there apart from any server. */
export async function inject(page: Page, ...paths: string[]) {
  const contents = paths.map((path) => `export * from "./exhibit/components/${path}";`).join("");
  const options = { stdin: { contents, resolveDir: ROOT }, bundle: true, write: false, globalName: "modules" } as const;
  const { outputFiles } = await esbuild.build(options).finally(() => esbuild.stop());
  await page.addScriptTag({ content: outputFiles[0].text });
}
