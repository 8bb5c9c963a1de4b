import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { clamp } from "../../core/arithmetic.ts";

export { sleep };

/** Only keeps a broken test from hanging, so it is far longer than anything takes on a busy machine. */
export const PATIENCE_MS = 120_000;

/** Polls until the probe gives something truthy. A costly probe is tried less often, to leave time for what it awaits. */
export async function until<T>(what: string, probe: () => T | Promise<T>, limit_ms = PATIENCE_MS) {
  const deadline_ms = performance.now() + limit_ms;
  while (true) {
    const began_ms = performance.now();
    const value = await probe();
    if (value) return value as NonNullable<T>;
    if (began_ms > deadline_ms) throw new Error(`gave up waiting for ${what}`);
    await sleep(clamp(4 * (performance.now() - began_ms), 5, 100));
  }
}

/** Runs assertions until they all hold together, for things that get there by different ways. Throws the last failure. */
export async function eventually(assertions: () => unknown) {
  let failure: unknown;
  await until("assertions", () => Promise.try(assertions).then(() => true, (error) => void (failure = error)))
    .catch(() => Promise.reject(failure));
}

/** A feature that works nine times in ten fails this many tries once in a thousand runs. */
const TRIES = 3;
/** For a try to show its effect on a busy machine. */
const TRY_MS = 8000;

/**
 * Does something again if it has had no effect, as a person would whose clap or jump went unnoticed. It gives up after
 * three tries. That is no proof of a success rate, which a test in virtual time must hold.
 */
export async function repeatUntil<T>(what: string, act: () => unknown, probe: () => T | Promise<T>) {
  for (let tries = 1; tries <= TRIES; tries++) {
    await act();
    const deadline_ms = performance.now() + TRY_MS;
    const { value } = await until(what, async () => {
      const value = await probe();
      return (value || performance.now() > deadline_ms) && { value };
    }) as { value: T };
    if (value) return value as NonNullable<T>;
  }
  throw new Error(`${TRIES} tries did not bring ${what}`);
}

/** Below those that the system gives out, to a listener on port 0 or to an outgoing connection. */
const PORTS = { first: 21_000, pairs: 5000 };

/**
 * A port that nothing else takes while this process lasts, for TCP or UDP. The claim that other tests respect is a
 * listener on the next port.
 */
export function freePort(): number {
  const hostname = "127.0.0.1";
  const port = PORTS.first + 2 * randomInt(PORTS.pairs);
  try {
    Deno.listen({ hostname, port: port + 1 });
    Deno.listen({ hostname, port }).close();
    Deno.listenDatagram({ transport: "udp", hostname, port }).close();
    return port;
  } catch (error) {
    if (error instanceof Deno.errors.AddrInUse) return freePort();
    throw error;
  }
}

export async function accepts(port: number) {
  return await Deno.connect({ hostname: "127.0.0.1", port }).then((conn) => (conn.close(), true), () => false);
}
