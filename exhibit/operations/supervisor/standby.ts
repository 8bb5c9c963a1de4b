import { z } from "zod";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { NOTICE_MS } from "../../../mqtt/damage_alerts.ts";
import { type Save, saver } from "../../../mqtt/saver.ts";
import { CHECKPOINTS, LEAD, type Lead, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { Election, type ElectionState, LEAD_PERIOD_MS } from "./election.ts";
import { FileVersions } from "./file_versions.ts";
import { type Divergence, Mirror, serveFiles } from "./mirror.ts";

const MIRROR_PERIOD_MS = 1000;
/** Without the other host, or without its checkpoints, for this long, there is no cover. */
const UNCOVERED_MS = 30_000;
/** After a rival has stood down, and again for its agents' goodbyes and wills, which speak under the same names. */
const REASSERT_AFTER_MS = [0, 1500, 7000];
/** Time in the lead is counted in steps of this. */
const LED_STEP_S = 60;

const origin = z.object({ term: z.int().min(0), led: z.boolean() });
export const FORMAT: Format<ElectionState> = {
  name: "lead",
  version: 1,
  schema: origin.extend({ led_s: z.number().min(0).optional(), origin: origin.optional() }),
};

export interface Pair {
  readonly host: string;
  readonly other: string;
  /** One of the two. */
  readonly agents_of: string;
  readonly agents: readonly string[];
  readonly state: string;
  /** Whether this host is in safe mode, and so should lead only if the other does not. */
  isResting(): boolean;
  /** `isTakingOver` if the other host was running the agents until a moment ago. */
  lead(epoch: number, isTakingOver: boolean): Promise<void>;
  standDown(): Promise<unknown>;
  /** Does some work while an agent is stopped. */
  without(agent: string, work: () => Promise<void>): Promise<void>;
  reassert(): void;
}

/** Runs a host's side of a brain and its standby. Whichever leads keeps the lead, since each change costs seconds. */
export async function shareAgents(pair: Pair, context: AgentContext): Promise<void> {
  const { clock, store } = context;
  const election = new Election(pair.host === pair.agents_of, await clock.waitFor(store.load(FORMAT)));
  const versions = await FileVersions.open(pair.state, pair.agents, context);
  new Partner(pair, election, versions, context).start();
}

class Partner {
  readonly #mirror: Mirror;
  readonly #write: Save<ElectionState>;
  #saved: string;
  #rival: Lead | undefined;
  #heard_ms: number;
  /** When the two hosts' files last had nothing left to exchange, or there was nobody to exchange them with. */
  #exchanged_ms: number;
  #problem = "it has not been asked for them";
  /** The epoch of the leader that has been seen to have every edit that this host has. */
  #settledWith: number | undefined;
  /** While its agents are stopping, and may yet write. */
  #stopping: Promise<unknown> | undefined;
  #gathering: Promise<void> | undefined;

  constructor(
    private readonly pair: Pair,
    private readonly election: Election,
    private readonly versions: FileVersions,
    private readonly context: AgentContext,
  ) {
    this.#mirror = new Mirror(context.bus, supervisorOf(pair.other), pair.agents, versions);
    this.#write = saver(context, FORMAT);
    this.#saved = JSON.stringify(election.save());
    this.#heard_ms = context.clock.now_ms();
    this.#exchanged_ms = context.clock.now_ms();
  }

  start(): void {
    const { pair, election, versions, context } = this;
    const { bus, clock } = context;
    serveFiles(context, pair.state, versions);
    bus.serve(CHECKPOINTS, async () => {
      if (this.#stopping) throw new Failure("its agents are still stopping");
      return { files: await versions.list(), seniority: election.seniority };
    });
    bus.watchConnection(() => election.reconnected());
    bus.subscribe(LEAD, (lead, { agent }) => this.#hear(lead, agent));
    clock.every(LEAD_PERIOD_MS, () => this.#announce());
    clock.every(1000 * LED_STEP_S, () => {
      election.count(LED_STEP_S);
      this.#save();
    });
    const repeat = async (): Promise<void> => {
      await (election.leading ? this.#gather() : this.#follow());
      this.#review();
      clock.after(MIRROR_PERIOD_MS, () => repeat().catch(context.fail));
    };
    repeat().catch(context.fail);
  }

  #announce(): void {
    const { pair, election } = this;
    election.resting = pair.isResting();
    const { leading, term, resting } = election;
    this.context.bus.publish(LEAD, { agents_of: pair.agents_of, leading, term, resting, settled: this.#settledWith });
  }

  #hear(lead: Lead, sender: string): void {
    const { pair, election, context } = this;
    const wasLeading = election.leading;
    if (sender === context.id) election.heardSelf();
    else if (sender === supervisorOf(pair.other)) {
      election.heardRival(lead);
      if (this.#rival?.leading && !lead.leading && election.leading) this.#reassert();
      this.#rival = lead;
      this.#heard_ms = context.clock.now_ms();
    }
    if (election.leading === wasLeading) return;
    this.#settledWith = undefined;
    this.#announce();
    if (election.leading) return void this.#takeOver().catch(context.fail);
    this.#save();
    context.log.warn(`${pair.other} has taken over the agents of ${pair.agents_of}; standing by`);
    this.#stopping = pair.standDown().finally(() => this.#stopping = undefined);
  }

  /** The agents start from the newest files that either host has, if the other is there to ask. */
  async #takeOver(): Promise<void> {
    const { pair, election, context } = this;
    const { term } = election;
    const isTakingOver = Boolean(this.#rival?.leading) && context.clock.now_ms() - this.#heard_ms < UNCOVERED_MS;
    // A copy that was made just before a power cut must be known for one before an agent edits it.
    await Promise.all([this.#save(), this.versions.list().catch(() => {})]);
    await this.#gather();
    if (!election.leading || election.term !== term || context.signal.aborted) return;
    context.log.info(`running the agents of ${pair.agents_of}, with epoch ${term}`);
    await pair.lead(term, isTakingOver);
    this.#reassert();
  }

  #reassert(): void {
    for (const delay_ms of REASSERT_AFTER_MS) this.context.clock.after(delay_ms, this.pair.reassert);
  }

  async #follow(): Promise<void> {
    const { election } = this;
    const term = this.#stopping ? undefined : election.following;
    if (term === undefined) return this.#exchanged();
    try {
      const leader = await this.#mirror.follow(() => election.following === term);
      if (election.following !== term) return;
      this.#settledWith = leader && term;
      if (leader === undefined) throw new Failure(`${this.pair.other} has yet to take in what only this host has`);
      election.mirrored(term, leader.led_s);
      this.#save();
      this.#exchanged();
    } catch (error) {
      this.#problem = causeOf(error);
    }
  }

  /** Takes in what only the other host has, until that host says that there is no more. */
  #gather(): Promise<void> {
    const { pair, election, context } = this;
    const isThere = context.clock.now_ms() - this.#heard_ms < MIRROR_PERIOD_MS && this.#rival?.leading === false;
    const isSettled = this.#rival?.settled === election.term && !election.isUnmet;
    if (!isThere || isSettled) return Promise.resolve(this.#exchanged());
    const { term, seniority, isUnmet } = election;
    const isLeading = (): boolean => election.leading && election.term === term;
    const diverged = (divergence: Divergence): void => this.#tell(divergence, isUnmet);
    this.#gathering ??= this.#mirror.gather({ seniority, isLeading, diverged, without: pair.without })
      .then((other) => {
        if (isLeading()) election.gathered(other.led_s);
        this.#save();
        this.#exchanged();
      }, (error) => {
        this.#problem = causeOf(error);
      })
      .finally(() => this.#gathering = undefined);
    return this.#gathering;
  }

  /** A brain that dies has always saved a little that its standby has not yet copied, which is worth no alert. */
  #tell({ file, winner, aside, hasOtherLed }: Divergence, isUnmet: boolean): void {
    const { pair: { host, other }, context: { log, alerts, clock } } = this;
    const kept = winner === "own" ? host : other;
    log.warn(`${host} and ${other} have both changed ${file}; that of ${kept} is used, and the other is ${aside}`);
    if (winner === "own" && !(isUnmet && hasOtherLed)) return;
    alerts.raise(
      "diverged",
      `${host} and ${other} have each run alone, and both changed some files. The newer ones are in use, and the ` +
        `others are in the agents' set-aside folders on ${host}, as its log says. Visitors notice nothing.`,
    );
    clock.after(NOTICE_MS, () => alerts.clear("diverged"));
  }

  #exchanged(): void {
    this.#exchanged_ms = this.context.clock.now_ms();
  }

  #review(): void {
    const { pair: { host, other }, context: { bus, clock, alerts } } = this;
    if (bus.online && clock.now_ms() - this.#heard_ms > UNCOVERED_MS) {
      const remedy = `Check the power and the network cable of ${other}.`;
      alerts.raise("standby", `${other} is not answering, so ${host} has no cover. Visitors notice nothing. ${remedy}`);
    } else if (clock.now_ms() - this.#exchanged_ms > UNCOVERED_MS) {
      const effect = "One of them would run with old learning. Check both PCs' disks.";
      alerts.raise("standby", `${host} cannot copy the checkpoints of ${other}: ${this.#problem}. ${effect}`);
    } else alerts.clear("standby");
  }

  async #save(): Promise<void> {
    const text = JSON.stringify(this.election.save());
    if (text === this.#saved) return;
    this.#saved = text;
    await this.#write(this.election.save());
  }
}
