import type { NetworkDescription } from "../network/description.ts";

export function importNir(_file: string, _options: { dt_ms?: number }): Promise<NetworkDescription> {
  throw new Error("to be written");
}
