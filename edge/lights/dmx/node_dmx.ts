// The one place that goes round node-dmx's public interface. Everything else uses only the three methods below.
import type { DriverOptions, LinkDriver } from "./driver.ts";

/** As much of node-dmx as is used. It has no types of its own. */
export interface NodeDmx {
  registerDriver(name: string, driver: typeof LinkDriver): void;
  addUniverse(name: string, driver: string, device: string, options: DriverOptions): LinkDriver;
  update(universe: string, channels: Uint8Array): void;
}

/**
 * A node-dmx with no drivers registered. Its constructor is skipped, because that loads all of its own drivers, and with
 * them the native module of `serialport`. Deno lets only a process with every permission load that, and a lights agent
 * runs with few. The two tables are all that the constructor would otherwise set up for these methods.
 */
export async function loadNodeDmx(): Promise<NodeDmx> {
  // Every command loads the lights' schema, and only those that run the lights should pay for the library.
  const { default: Dmx } = await import("dmx");
  return Object.assign(Object.create(Dmx.prototype), { universes: {}, drivers: {} });
}
