import { join } from "node:path";
import { z } from "zod";
import type { Clock } from "../../../core/clock.ts";
import { Failure, InputError, quote } from "../../../core/errors.ts";
import { PortInUse } from "../../../core/listen.ts";
import { logFor, type LogSink } from "../../../core/log.ts";
import { Random } from "../../../core/random.ts";
import { suggestion } from "../../../core/spelling.ts";
import { FolderStore, type Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { overMqtt } from "../../../mqtt/mqtt_transport.ts";
import { runAgent } from "../../../mqtt/run_agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { HOST, type ProcessState, RESTART, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import type { Connect } from "../../../mqtt/transport.ts";
import manifest from "../../../package.json" with { type: "json" };
import { type BrokerAccess, brokerAccess } from "../../site/broker_access.ts";
import { agentsOn, timeZoneOf } from "../../site/references.ts";
import type { Host, Site, SiteAgent } from "../../site/site.ts";
import type { Deployment } from "../deploy/layout.ts";
import { Expiry } from "./expiry.ts";
import { agentLaunch, brokerLaunch } from "./launches.ts";
import { SUPERVISOR_ASKS } from "./mirror.ts";
import { watchForOrphans } from "./orphans.ts";
import { type AgentOrder, BEAT_MS, type Report } from "./protocol.ts";
import { safeStateSender } from "./safe_state_sender.ts";
import { shareAgents } from "./standby.ts";
import { type Run, spawn } from "./subprocess.ts";
import { BOOT_LOOP, HEALTHY_MS, SAFE_MODE_MS, SupervisedProcess } from "./supervised_process.ts";
import { Trial } from "./trial.ts";
import { keepUp } from "./upkeep.ts";

export const BROKER = "$broker";
/** These run even after the whole host has been in a boot loop, so that someone hears of it and can look. */
const LIFELINES = ["console", "watch"];

/** How often in a row `up` has begun and not lasted. */
export const BOOTS: Format<{ short: number }> = {
  name: "boots",
  version: 1,
  schema: z.object({ short: z.int().min(0) }),
};

export interface SupervisorOptions {
  readonly site: Site;
  readonly host: Host;
  readonly state: string;
  readonly clock: Clock;
  readonly sink: LogSink;
  readonly deployment?: Deployment;
  /** Takes the place of the site's broker and of the operating system's processes, for a simulation of faults. */
  readonly platform?: {
    readonly connect: Connect;
    run(
      agent: SiteAgent,
      order: Pick<AgentOrder, "restarts" | "epoch" | "isTakingOver">,
      heard: (report: Report) => void,
    ): Run;
  };
}

/** Runs each of a host's agents in a process of its own, and is itself the agent `host-NAME`. */
export class Supervisor implements AsyncDisposable {
  /** Rejects with what ends the supervisor itself. */
  readonly failed: Promise<never>;
  readonly #processes: SupervisedProcess[] = [];
  readonly #self: ReturnType<typeof runAgent>;
  #watchers: (() => void)[] = [];
  #epoch: number | undefined;
  /** The agents that have yet to start after a takeover. */
  #takingOver = new Set<string>();
  #stopping = false;
  /** Until then the whole host is in safe mode, by the monotonic clock. */
  #rests_ms = -Infinity;
  /** Those that this host is to run now, unless they are stopped for a moment. */
  readonly #wanted = new Set<SupervisedProcess>();
  readonly #paused = new Set<SupervisedProcess>();

  private constructor(private readonly options: SupervisorOptions, private readonly access: BrokerAccess) {
    const { site, host, state, clock, sink } = options;
    const id = supervisorOf(host.name);
    const log = logFor(id, sink);
    this.#self = runAgent({
      id,
      site,
      clock,
      log,
      kind: "host",
      host: host.name,
      timekeeper: site.timekeeper,
      asks: SUPERVISOR_ASKS,
      connect: options.platform?.connect ?? overMqtt(access.address, clock, access.credentials),
      random: new Random(clock.wall_ms()).fork(id),
      store: new FolderStore(join(state, id), log.warn),
    }, (context) => this.#start(context));
    this.failed = new Promise((_, reject) => this.#self.ended.then((crash) => crash && reject(crash.error)));
  }

  static async open(options: SupervisorOptions): Promise<Supervisor> {
    const { site, host } = options;
    return new Supervisor(options, await brokerAccess(site, host.name));
  }

  /** Those that its agents serve. */
  get pages(): string[] {
    return this.#processes.flatMap(({ page }) => page ?? []);
  }

  /** The names of the processes that are in a state. */
  processes(wanted: ProcessState): string[] {
    return this.#processes.filter(({ state }) => state === wanted).map(({ name }) => name);
  }

  /** Whether the whole host is in safe mode. */
  get isResting(): boolean {
    return this.options.clock.now_ms() < this.#rests_ms;
  }

  /** Resolves once each process has started, or failed to. With `strict`, rejects if trying again cannot mend that. */
  async started({ strict }: { strict: boolean }): Promise<void> {
    await Promise.race([this.#self.started, this.failed]);
    while (true) {
      const { failure } = this.#processes.find(({ failure }) => failure?.problems ?? failure?.port_in_use) ?? {};
      if (failure && strict) throw failure.problems ? new InputError(failure.problems) : new PortInUse(failure.cause);
      if (this.#processes.every(({ state, restarts }) => state !== "starting" || restarts > 0)) return;
      await Promise.race([new Promise<void>((resolve) => this.#watchers.push(resolve)), this.failed]);
    }
  }

  /** Agents first, so that their goodbyes have a broker. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopping = true;
    await this.#self.started;
    await Promise.all(this.#processes.filter(({ name }) => name !== BROKER).map((supervised) => supervised.stop()));
    await this.#self[Symbol.asyncDispose]();
    await Promise.all(this.#processes.map((supervised) => supervised.stop()));
  }

  async #start(context: AgentContext): Promise<void> {
    const { site, host, state, deployment } = this.options;
    const { bus, clock } = context;
    const agents = agentsOn(site, host.name);
    const other = host.standby_for ?? site.hosts.find(({ standby_for }) => standby_for === host.name)?.name;
    const shared = agents.filter((agent) => other !== undefined && agent.host === (host.standby_for ?? host.name));
    const changed = (): void => {
      if (context.signal.aborted) return;
      this.#watchers.splice(0).forEach((wake) => wake());
      this.#report(context, trial?.isOn ?? false);
    };
    const trial = deployment && new Trial(deployment, site, this.#processes, context, changed);
    this.#takeOn(context, shared.map(({ id }) => id), changed);

    if (await this.#isLooping(context)) this.#rests_ms = clock.now_ms() + SAFE_MODE_MS;
    const without = (agent: string, work: () => Promise<void>): Promise<void> => this.#without(agent, work);
    watchForOrphans({ site, host: host.name, state, without }, context);
    const movable = this.#processes.filter(({ name }) => shared.some(({ id }) => id === name));
    await Promise.all(
      this.#processes.filter((supervised) => !movable.includes(supervised)).map((supervised) =>
        this.#begin(supervised)
      ),
    );
    if (other !== undefined) await this.#shareWith(other, shared, movable, context);
    // Hosts on one PC may share a state folder, and so its backups.
    await keepUp({ host, state, agents: site.agents.map(({ id }) => id), time_zone: timeZoneOf(site) }, context);

    bus.serve(RESTART, ({ agent }) => {
      const names = this.#processes.filter(({ state }) => state !== "standing-by").map(({ name }) => name);
      if (!names.includes(agent)) {
        throw new InputError(`${host.name} does not run ${quote(agent)}${suggestion(agent, names)}`);
      }
      if (!this.#stopping) this.#processes.find(({ name }) => name === agent)!.start();
      return {};
    });
    changed();
  }

  /** Runs the agents that this host shares with its brain or its standby, whenever it is the one that leads. */
  async #shareWith(
    other: string,
    shared: Site["agents"],
    movable: SupervisedProcess[],
    context: AgentContext,
  ): Promise<void> {
    const { host, state } = this.options;
    const isStandingBy = (id: string): boolean =>
      movable.some((supervised) =>
        supervised.name === id && supervised.state === "standing-by" && !this.#wanted.has(supervised) &&
        !this.#paused.has(supervised)
      );
    const expiry = new Expiry(shared, state, isStandingBy, context);
    await shareAgents({
      host: host.name,
      other,
      state,
      agents_of: host.standby_for ?? host.name,
      agents: shared.map(({ id }) => id),
      isResting: () => this.isResting,
      lead: async (epoch, isTakingOver) => {
        this.#epoch = epoch;
        this.#takingOver = new Set(isTakingOver ? shared.map(({ id }) => id) : []);
        for (const supervised of movable) this.#wanted.add(supervised);
        await expiry.idle();
        for (const supervised of movable) if (this.#wanted.has(supervised)) this.#begin(supervised);
      },
      standDown: () => Promise.all(movable.map((supervised) => this.#end(supervised))),
      without: (agent, work) => this.#without(agent, work),
      reassert: () => movable.forEach((supervised) => supervised.reassert()),
    }, context);
  }

  /** Starts a process, or while the host is in safe mode, puts it there too. */
  async #begin(supervised: SupervisedProcess): Promise<void> {
    const { site, host } = this.options;
    this.#wanted.add(supervised);
    if (this.#stopping || this.#paused.has(supervised)) return;
    const kind = site.agents.find(({ id }) => id === supervised.name)?.kind.kind;
    if (!this.isResting || kind === undefined || LIFELINES.includes(kind)) return await supervised.start();
    supervised.rest(`${host.name} has started ${BOOT_LOOP} times in a row and not lasted`);
  }

  #end(supervised: SupervisedProcess): Promise<void> {
    this.#wanted.delete(supervised);
    return supervised.stop();
  }

  /** Does some work on an agent's files while it is stopped. */
  async #without(agent: string, work: () => Promise<void>): Promise<void> {
    const supervised = this.#processes.find(({ name }) => name === agent)!;
    if (this.#paused.has(supervised)) throw new Failure(`the files of ${agent} are being replaced already`);
    this.#paused.add(supervised);
    try {
      await supervised.stop();
      await work();
    } finally {
      this.#paused.delete(supervised);
      if (this.#wanted.has(supervised)) await this.#begin(supervised);
    }
  }

  /** Makes a supervised process for the broker and for each agent. */
  #takeOn(context: AgentContext, shared: readonly string[], changed: () => void): void {
    const { site, host, state, clock, sink, platform } = this.options;
    const launch = platform ? undefined : brokerLaunch(site, host.name, this.access);
    if (launch) {
      const run = (_: number, heard: Parameters<typeof spawn>[1]) => spawn(launch, heard);
      const supervised = new SupervisedProcess(BROKER, {
        clock,
        changed,
        run,
        log: logFor("broker", sink),
        vital: true,
      });
      this.#processes.push(supervised);
      // Mosquitto sends no heartbeat, but this supervisor's own connection to it is proof of life.
      if (!launch.order) context.clock.every(BEAT_MS, () => context.bus.online && supervised.hear({ type: "ready" }));
    }
    const makeSafe = safeStateSender(context);
    for (const agent of agentsOn(site, host.name)) {
      const run = (restarts: number, heard: (report: Report) => void): Run => {
        const epoch = shared.includes(agent.id) ? this.#epoch : undefined;
        const isTakingOver = this.#takingOver.delete(agent.id);
        const order = { ...this.access, state, restarts, host: host.name, epoch, isTakingOver };
        return platform?.run(agent, order, heard) ?? spawn(agentLaunch(site, agent, order), heard);
      };
      this.#processes.push(
        new SupervisedProcess(agent.id, {
          clock,
          changed,
          run,
          log: logFor(agent.id, sink),
          lost: (states) => makeSafe(agent.id, states),
        }),
      );
    }
  }

  /** A start that takes the whole PC down, or its supervisor, leaves no other trace than this count. */
  async #isLooping(context: AgentContext): Promise<boolean> {
    const save = saver(context, BOOTS);
    const short = ((await context.clock.waitFor(context.store.load(BOOTS)))?.short ?? 0) + 1;
    await save({ short });
    context.clock.after(HEALTHY_MS, () => save({ short: 0 }));
    context.defer(() => this.#stopping ? save({ short: 0 }) : undefined);
    return short > BOOT_LOOP;
  }

  #report({ bus, alerts }: AgentContext, on_trial: boolean): void {
    const { site, host, deployment } = this.options;
    const processes = this.#processes.map(({ name, state, pid, restarts }) => ({ name, state, pid, restarts }));
    bus.publish(HOST, { host: host.name, version: manifest.version, deployment: deployment?.id, on_trial, processes });
    for (const { name, state, cause } of this.#processes.filter(({ name }) => name !== BROKER)) {
      const absence = site.agents.find(({ id }) => id === name)!.kind.absence ?? "Visitors notice nothing.";
      const remedy = "Mend the cause and restart it from the Health page, or roll back. It is tried every 5 minutes.";
      if (state === "safe-mode") {
        alerts.raise(
          `safe-mode-${name}`,
          `The ${name} agent is in safe mode: ${cause.split("\n")[0]}. ${absence} ${remedy}`,
        );
      } else if (state === "running" || state === "standing-by") alerts.clear(`safe-mode-${name}`);
    }
  }
}
