// `ada` in virtual time, with a state folder, in a process of its own so that nothing else is on its heap.
import { launch } from "../support/cli.ts";
import { virtualRoom } from "../support/room.ts";

/** The memory in use after each period and a garbage collection. */
export async function heapThrough(duration_s: number, period_s: number) {
  const args = ["run", "--quiet", "--allow-all", "--v8-flags=--expose-gc", import.meta.filename!];
  const { code, stderr, json } = await launch(Deno.execPath(), [...args, `${duration_s}`, `${period_s}`]).done;
  if (code !== 0) throw new Error(stderr);
  return json() as { heap_mb: number[]; resident_mb: number[]; alerts: string[] };
}

if (import.meta.main) {
  const [duration_s, period_s] = Deno.args.map(Number);
  await using room = await virtualRoom("ada");
  const [heap_mb, resident_mb]: number[][] = [[], []];
  for (let done_s = 0; done_s < duration_s; done_s += period_s) {
    await room.run(period_s);
    (globalThis as unknown as { gc(): void }).gc();
    const { heapUsed, external, rss } = Deno.memoryUsage();
    heap_mb.push((heapUsed + external) / 2 ** 20);
    resident_mb.push(rss / 2 ** 20);
  }
  console.log(JSON.stringify({ heap_mb, resident_mb, alerts: room.raised }));
}
