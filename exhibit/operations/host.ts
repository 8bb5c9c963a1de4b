import { join } from "node:path";
import type { Clock } from "../../core/clock.ts";
import { logFor, type LogSink } from "../../core/log.ts";
import { Random } from "../../core/random.ts";
import { FolderStore, MemoryStore, type Store } from "../../core/store.ts";
import { withLinks } from "../../edge/link/context.ts";
import { Patchboard } from "../../edge/link/patchboard.ts";
import { runAgent } from "../../mqtt/run_agent.ts";
import type { Connect } from "../../mqtt/transport.ts";
import type { Site, SiteAgent } from "../site/site.ts";
import { supervise, type Supervision } from "./restarting.ts";
import { claimState } from "./state_folder.ts";

type Phase = "starting" | "running";

export interface HostOptions {
  readonly site: Site;
  /** Those to run in this process. Default: all of the site's. */
  readonly agents?: readonly SiteAgent[];
  readonly connect: Connect;
  readonly clock: Clock;
  readonly seed: number | string;
  readonly sink: LogSink;
  /** Each agent gets a folder in it, which no other process may have. Without one, nothing outlasts the process. */
  readonly state?: string;
  /** Whether an error is to end the whole host, rather than have its agent started again. */
  isFatal(error: unknown, phase: Phase): boolean;
}

/** The agents of one process. Disposing of it stops them. */
export interface RunningHost extends AsyncDisposable {
  /** The pages that its agents serve. */
  readonly urls: readonly string[];
  /** Resolves, to the error, if one is fatal. */
  readonly failed: Promise<unknown>;
  stop(ids: readonly string[]): Promise<void>;
  /** Starts agents that have been stopped, as this site has them. */
  start(site: Site, ids: readonly string[]): Promise<void>;
  /** Hears each error that ends an agent from now on. */
  onCrash(listener: (error: unknown) => void): void;
}

/** Starts the agents under supervision, and resolves once each has started. Rejects if an error is fatal by then. */
export async function startHost(options: HostOptions): Promise<RunningHost> {
  const { agents = options.site.agents, connect, clock, sink, state, isFatal } = options;
  const patchboard = new Patchboard();
  const urls = new Set<string>();
  const selfContained = agents.length === options.site.agents.length;
  const failed = Promise.withResolvers<unknown>();
  const running = new Map<string, Supervision>();
  const crashListeners: ((error: unknown) => void)[] = [];
  const stores = new Map<string, Store>();
  await using stack = new AsyncDisposableStack();
  if (state !== undefined) stack.use(await claimState(state, options.site, agents.map(({ id }) => id)));

  const start = async (site: Site, { id, host, kind, config }: SiteAgent, phase: Phase): Promise<void> => {
    const peers = (kind: string): string[] =>
      site.agents.filter((agent) => agent.kind.kind === kind).map(({ id }) => id);
    const extras = { site, patchboard, connect, selfContained, announce: (url: string) => urls.add(url) };
    const log = logFor(id, sink);
    const store = stores.get(id) ??
      (state === undefined ? new MemoryStore() : new FolderStore(join(state, id), log.warn));
    stores.set(id, store);
    const random = new Random(options.seed).fork(id);
    const facts = { id, kind: kind.kind, host, site, timekeeper: site.timekeeper, asks: kind.asks?.(config) ?? [] };
    const run = (restarts: number, restart: () => void) =>
      runAgent(
        { ...facts, file: kind.file, connect, clock, random, log, store, restarts },
        (context) => kind.start(config, { ...withLinks({ ...context, peers }, patchboard), ...extras, restart }),
      );
    const onCrash = (error: unknown): boolean => {
      for (const listener of crashListeners) listener(error);
      const fatal = isFatal(error, phase);
      if (fatal) failed.resolve(error);
      return !fatal;
    };
    const supervision = supervise(run, { clock, log, onCrash });
    running.set(id, supervision);
    const { first } = supervision;
    const crash = await first.started ? undefined : await first.ended;
    if (crash && isFatal(crash.error, phase)) throw crash.error;
    phase = "running";
  };

  for (const agent of agents) {
    stack.defer(() => running.get(agent.id)?.[Symbol.asyncDispose]());
    await start(options.site, agent, "starting");
  }
  const started = stack.move();
  return {
    urls: [...urls],
    failed: failed.promise,
    [Symbol.asyncDispose]: () => started.disposeAsync(),
    onCrash: (listener) => crashListeners.push(listener),
    async stop(ids) {
      for (const id of ids) await running.get(id)![Symbol.asyncDispose]();
    },
    async start(site, ids) {
      for (const agent of site.agents.filter(({ id }) => ids.includes(id))) await start(site, agent, "running");
    },
  };
}
