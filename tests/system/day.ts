// `ada` in virtual time, with a state folder, in a process of its own so that nothing else is on its heap.
import { getHeapSpaceStatistics } from "node:v8";
import { SETTLED } from "../../exhibit/operations/program.ts";
import { GOALS, INTERACTION, MODE } from "../../mqtt/topics/room.ts";
import { launch } from "../support/cli.ts";
import { virtualRoom } from "../support/room.ts";

/** V8 compiles in the background, so how much code it holds at a given moment depends on how busy the machine is. */
function compiledBytes() {
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => /code|trusted/.test(space_name));
  return spaces.reduce((sum, { space_used_size }) => sum + space_used_size, 0);
}

/** Runs for the duration, and then on to the next Sleep. It keeps tallies and no messages, which would fill the heap. */
async function live(duration_s: number, period_s: number) {
  await using room = await virtualRoom("ada");
  const { bus } = room.watcher;
  const spells: { mode: string; start_s: number; visitors: number }[] = [];
  const successes: Record<string, number> = {};
  let visitors = 0;
  let happiest = 0;
  bus.subscribe(GOALS, (goals) => [visitors, happiest] = [goals.visitors, Math.max(happiest, goals.happiness)]);
  bus.subscribe(INTERACTION, ({ kind }) => successes[kind] = (successes[kind] ?? 0) + 1);
  bus.subscribe(MODE, ({ mode }) => spells.push({ mode, start_s: room.clock.now_ms() / 1000, visitors }));
  const heap_mb: number[] = [];
  const resident_mb: number[] = [];
  for (let done_s = 0; done_s < duration_s; done_s += period_s) {
    await room.run(period_s);
    (globalThis as unknown as { gc(): void }).gc();
    const { heapUsed, external, rss } = Deno.memoryUsage();
    heap_mb.push((heapUsed - compiledBytes() + external) / 2 ** 20);
    resident_mb.push(rss / 2 ** 20);
  }
  for (let more_s = 0; spells.at(-1)?.mode !== "sleep" && more_s < period_s; more_s++) await room.run(1);
  return { heap_mb, resident_mb, spells, successes, happiest, alerts: room.raised, lines: [...room.lines] };
}

/** What happened, and the memory in use after each period and a garbage collection. */
export async function adaThrough(duration_s: number, period_s: number) {
  // Otherwise buffers are freed in the background, and up to 5 MB of dead ones are still counted after a collection.
  const exact = "--v8-flags=--expose-gc,--no-concurrent-array-buffer-sweeping";
  const args = ["run", ...SETTLED, "--allow-all", exact, import.meta.filename!];
  const { code, stderr, json } = await launch(Deno.execPath(), [...args, `${duration_s}`, `${period_s}`]).done;
  if (code !== 0) throw new Error(stderr);
  return json() as Awaited<ReturnType<typeof live>>;
}

if (import.meta.main) console.log(JSON.stringify(await live(Number(Deno.args[0]), Number(Deno.args[1]))));
