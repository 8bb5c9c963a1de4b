import { existsSync } from "node:fs";
import { until } from "./waiting.ts";

/** A pseudo-terminal at `path` whose far end is a TCP port on loopback. Disposing of it pulls the plug. */
export async function plugIn(path: string, port: number, { bytes_at_a_time = 8192 } = {}) {
  const args = [`-b${bytes_at_a_time}`, `tcp:127.0.0.1:${port},nodelay`, `pty,link=${path},raw,echo=0`];
  const socat = new Deno.Command("socat", { args, stderr: "null" }).spawn();
  await until("the port to appear", () => existsSync(path));
  return socat;
}
