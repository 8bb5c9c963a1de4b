import { z } from "zod";
import { causeOf } from "../../../core/errors.ts";
import type { Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { LEAD, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { Election, type ElectionState, LEAD_PERIOD_MS } from "./election.ts";
import { Mirror, serveCheckpoints } from "./mirror.ts";

const MIRROR_PERIOD_MS = 1000;
/** Without the other host, or without its checkpoints, for this long, there is no cover. */
const UNCOVERED_MS = 30_000;
/** After a rival has stood down, and again for its agents' goodbyes and wills, which speak under the same names. */
const REASSERT_AFTER_MS = [0, 1500, 7000];

export const FORMAT: Format<ElectionState> = {
  name: "lead",
  version: 1,
  schema: z.object({ term: z.int().min(0), led: z.boolean() }),
};

export interface Pair {
  readonly host: string;
  readonly other: string;
  /** One of the two. */
  readonly agents_of: string;
  readonly agents: readonly string[];
  readonly state: string;
  lead(epoch: number): void;
  standDown(): Promise<unknown>;
  reassert(): void;
}

/** Runs a host's side of a brain and its standby. Whichever leads keeps the lead, since each change costs seconds. */
export async function shareAgents(pair: Pair, context: AgentContext): Promise<void> {
  const { id, bus, clock, store, alerts, log } = context;
  const { host, other, agents_of, agents, state } = pair;
  const election = new Election(host === agents_of, await store.load(FORMAT));
  const mirror = new Mirror(bus, supervisorOf(other), state, agents);
  const write = saver(context, FORMAT);
  let saved = JSON.stringify(election.save());
  const save = (): unknown => saved !== (saved = JSON.stringify(election.save())) && write(election.save());
  const announce = (): void => bus.publish(LEAD, { agents_of, leading: election.leading, term: election.term });
  const reassert = (): void => REASSERT_AFTER_MS.forEach((delay_ms) => clock.after(delay_ms, pair.reassert));
  serveCheckpoints(bus, state, agents);

  let [heard_ms, mirrored_ms, rivalLed] = [clock.now_ms(), clock.now_ms(), false];
  let stopping: Promise<unknown> | undefined;
  bus.watchConnection(() => election.reconnected());
  bus.subscribe(LEAD, (lead, { agent }) => {
    const wasLeading = election.leading;
    if (agent === id) election.heardSelf();
    else if (agent === supervisorOf(other)) {
      election.heardRival(lead);
      if (rivalLed && !lead.leading && election.leading) reassert();
      [heard_ms, rivalLed] = [clock.now_ms(), lead.leading];
    }
    if (election.leading === wasLeading) return;
    save();
    mirror.forget();
    announce();
    if (election.leading) {
      log.info(`running the agents of ${agents_of}, with epoch ${election.term}`);
      pair.lead(election.term);
      reassert();
    } else {
      log.warn(`${other} has taken over the agents of ${agents_of}; standing by`);
      stopping = pair.standDown().finally(() => stopping = undefined);
    }
  });
  clock.every(LEAD_PERIOD_MS, announce);

  let problem = "";
  const follow = async (): Promise<void> => {
    const term = stopping ? undefined : election.following;
    if (term === undefined) mirrored_ms = clock.now_ms();
    else {
      await mirror.refresh(() => election.following === term).then(() => {
        if (election.following === term) election.mirrored(term);
        mirrored_ms = clock.now_ms();
        save();
      }, (error) => problem = causeOf(error));
    }
    const remedy = `Check the power and the network cable of ${other}.`;
    if (bus.online && clock.now_ms() - heard_ms > UNCOVERED_MS) {
      alerts.raise("standby", `${other} is not answering, so ${host} has no cover. Visitors notice nothing. ${remedy}`);
    } else if (clock.now_ms() - mirrored_ms > UNCOVERED_MS) {
      const effect = "It would take over with old learning. Check this PC's disk.";
      alerts.raise("standby", `${host} cannot copy the checkpoints of ${other}: ${problem}. ${effect}`);
    } else alerts.clear("standby");
    clock.after(MIRROR_PERIOD_MS, () => follow().catch(context.fail));
  };
  follow().catch(context.fail);
}
