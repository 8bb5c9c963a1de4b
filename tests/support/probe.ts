import { type Clock, RealClock } from "../../core/clock.ts";
import { logFor } from "../../core/log.ts";
import { Random } from "../../core/random.ts";
import { MemoryStore } from "../../core/store.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { type AgentOptions, runAgent } from "../../mqtt/run_agent.ts";
import type { Command, Topic } from "../../mqtt/topic.ts";
import type { Connect } from "../../mqtt/transport.ts";
import { eventually } from "./waiting.ts";

/** After this, a command is taken to have been sent before its agent was listening. */
const ANSWER_MS = 5000;

export function onPort(port: number, clock: Clock = new RealClock()) {
  return { clock, connect: overMqtt({ host: "127.0.0.1", port, secure: false }, new RealClock()) };
}

/** An agent that does nothing of itself, so that a test can act through its context. It keeps its own time. */
export async function probe(id: string, options: { connect: Connect; clock: Clock } & Partial<AgentOptions>) {
  const lines: string[] = [];
  let context!: AgentContext;
  const agent = runAgent({
    id,
    kind: "probe",
    host: "here",
    site: { name: "lab", folder: "." },
    timekeeper: id,
    random: new Random(id),
    store: new MemoryStore(),
    log: logFor(id, (_level, _id, line) => lines.push(line)),
    ...options,
  }, (given) => void (context = given));
  await agent.started;
  return {
    ...context,
    ...agent,
    context,
    lines,
    /** Everything that arrives on a topic from now on. */
    collect<T>(topic: Topic<T>) {
      const values: T[] = [];
      context.bus.subscribe(topic, (value) => values.push(value));
      return values;
    },
    /** In real time, sends a command that does no harm twice until it is obeyed. */
    async insist<Request, Reply>(command: Command<Request, Reply>, agent: string, request: Request) {
      let reply!: Reply;
      await eventually(async () =>
        reply = await context.bus.request(command, agent, request, { timeout_ms: ANSWER_MS })
      );
      return reply;
    },
    /** The site's alerts and presence as they stand, and every alert that was raised. */
    watch() {
      const seen = { alerts: new Map<string, string>(), states: new Map<string, string>(), raised: [] as string[] };
      context.bus.watchPresence((sighting) => {
        if ("state" in sighting) return seen.states.set(sighting.agent, sighting.state);
        const key = `${sighting.agent}/${sighting.alert}`;
        if (sighting.text === undefined) return seen.alerts.delete(key);
        seen.alerts.set(key, sighting.text);
        seen.raised.push(key);
      });
      return seen;
    },
  };
}
