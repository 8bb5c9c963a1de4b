import { setTimeout as sleep } from "node:timers/promises";

export { sleep };

/** Polls until the probe gives something truthy. The limit only keeps a broken test from hanging. */
export async function until<T>(what: string, probe: () => T | Promise<T>, limit_ms = 30_000) {
  const deadline = performance.now() + limit_ms;
  while (true) {
    const value = await probe();
    if (value) return value as NonNullable<T>;
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(5);
  }
}

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

export async function accepts(port: number) {
  return await Deno.connect({ hostname: "127.0.0.1", port }).then((conn) => (conn.close(), true), () => false);
}
