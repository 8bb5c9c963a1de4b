import { Buffer } from "node:buffer";
import { causeOf } from "../../../core/errors.ts";
import { dialler } from "../../../edge/link/context.ts";
import { Patchboard } from "../../../edge/link/patchboard.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { SafeState } from "./protocol.ts";

/** A device that does not answer must not hold up the agent's return. */
const DIAL_MS = 300;
/** For the packets to leave before the link is closed. */
const LINGER_MS = 30;

/** Returns a function that opens a dead agent's devices, and sends them what it left for that. */
export function safeStateSender(context: AgentContext): (agent: string, states: readonly SafeState[]) => Promise<void> {
  const { clock, log } = context;
  const dial = dialler(context, new Patchboard(), { eager: true });
  return async (agent, states) => {
    await Promise.all(states.map(async ({ device, packets }) => {
      const giveUp = new AbortController();
      const cancel = clock.after(DIAL_MS, () => giveUp.abort());
      try {
        const channel = await dial(agent, device)({ data() {}, closed() {} }, giveUp.signal);
        for (const packet of packets) channel.write(Buffer.from(packet, "base64"));
        await clock.sleep(LINGER_MS);
        channel.close();
      } catch (error) {
        log.warn(`cannot make ${device.name} of ${agent} safe: ${causeOf(error)}`);
      }
      cancel();
    }));
  };
}
