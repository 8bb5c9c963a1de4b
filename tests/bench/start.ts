// How long a user waits, beside a Deno that does nothing. Each is the median of five, after one to warm the caches.
import { quantile } from "../../core/arithmetic.ts";
import { startBrowser } from "../exhibit/console/browser.ts";
import { ROOT } from "../needs.ts";
import { launch } from "../support/cli.ts";

async function timed(what: string, work: (done: () => void) => Promise<unknown>) {
  const times_s: number[] = [];
  for (let run = 0; run < 6; run++) {
    const started_ms = performance.now();
    await work(() => times_s.push((performance.now() - started_ms) / 1000));
  }
  console.log(`${what}: ${quantile(times_s.slice(1), 0.5).toFixed(2)} s`);
}

const task = (...args: string[]) => launch(Deno.execPath(), ["task", "--quiet", "innervate", ...args], { cwd: ROOT });

export async function start() {
  await timed("An empty program", (done) => launch(Deno.execPath(), ["eval", "0"]).done.then(done));
  await timed("--help", (done) => task("--help").done.then(done));
  await timed("demo --help", (done) => task("demo", "--help").done.then(done));
  await using browser = await startBrowser();
  await timed("demo, until a browser shows the room's mode", async (done) => {
    await using demo = task("demo", "--port", "0", "--mqtt-port", "0", "--json");
    await using tab = await browser.open((await demo.ready()).url);
    await tab.page.locator(".dial strong", { hasText: "Sleep" }).waitFor();
    done();
    await demo.stop();
  });
}
