import { Buffer } from "node:buffer";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { hoursAgent } from "../../operations/hours/agent.ts";
import { magicPacket } from "../../operations/hours/wake.ts";
import { agentsOf, type HostContext } from "../../site/site.ts";
import type { TwinPart } from "../../twin/part.ts";

/** The computers that the hours agent wakes, by `agent/name`. All that they do is to say so in the log, once. */
export function simulateComputers(_config: unknown, { site, log }: HostContext): TwinPart {
  const devices = new Map<string, SimulatedDevice>();
  for (const { id, config } of agentsOf(site, hoursAgent)) {
    for (const [name, { mac, link }] of Object.entries(config.computers)) {
      // Where the room never closes they never slept.
      let isAwake = config.always_open;
      const write = (bytes: Uint8Array): void => {
        if (isAwake || !Buffer.from(bytes).includes(Buffer.from(magicPacket(mac)))) return;
        isAwake = true;
        log.info(`the computer ${name} wakes`);
      };
      if (link.scheme === "twin") devices.set(`${id}/${name}`, () => ({ write, close() {} }));
    }
  }
  return { devices };
}
