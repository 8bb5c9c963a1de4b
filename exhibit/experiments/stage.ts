import { logFor } from "../../core/log.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import type { Bus } from "../../mqtt/bus.ts";
import { openClient } from "../../mqtt/client.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import type { Command } from "../../mqtt/topic.ts";
import { KINDS } from "../components/kinds.ts";
import { startHost } from "../operations/host.ts";
import { loadSite } from "../site/load.ts";
import type { Site } from "../site/site.ts";
import { onTwin, withStandIns } from "../twin/on_twin.ts";

export interface StageOptions {
  readonly seed: number;
  /** Changes to the site, as `--set` takes them. */
  readonly set?: readonly string[];
  /** The ids of the agents that take part, beside the twin. */
  readonly agents: readonly string[];
  /** Runs the microphones, and not their stand-in. */
  readonly audio?: boolean;
}

/** A site on its twin in virtual time, which an experimenter watches and commands from the bus. */
export interface Stage extends AsyncDisposable {
  readonly site: Site;
  readonly bus: Bus;
  readonly clock: VirtualClock;
  /** Rejects if an agent has failed. */
  run(seconds: number): Promise<void>;
  /** Commands an agent: by default, the one that has its kind's name. */
  ask<Request, Reply>(command: Command<Request, Reply>, request: Request, agent?: string): Promise<Reply>;
}

const ANSWER_S = 0.05;

export async function openStage(reference: string, { seed, set = [], agents, audio }: StageOptions): Promise<Stage> {
  const loaded = await loadSite(reference, KINDS, [...set]);
  const simulated = onTwin({
    ...loaded,
    agents: loaded.agents.filter(({ id }) => id === "twin" || agents.includes(id)),
  });
  const site = audio ? simulated : withStandIns(simulated);
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  const sink = (): void => {};
  await using stack = new AsyncDisposableStack();
  const host = stack.use(await startHost({ site, connect, clock, seed, sink, isFatal: () => true }));
  const client = stack.use(openClient({ id: "experimenter", site, connect, clock, log: logFor("experimenter", sink) }));
  let crash: { error: unknown } | undefined;
  Promise.race([host.failed, client.failed.catch((error) => error)]).then((error) => crash = { error });

  const run = async (seconds: number): Promise<void> => {
    await clock.advance(1000 * seconds);
    if (crash) throw crash.error;
  };
  // For everyone to connect.
  await run(ANSWER_S);
  const running = stack.move();
  return {
    site,
    clock,
    run,
    bus: client.bus,
    async ask(command, request, agent = command.owner) {
      const [reply] = await Promise.all([client.bus.request(command, agent, request), run(ANSWER_S)]);
      return reply;
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
