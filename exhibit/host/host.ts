import { join } from "node:path";
import type { Clock } from "../../core/clock.ts";
import { logFor, type LogSink } from "../../core/log.ts";
import { Random } from "../../core/random.ts";
import { FolderStore, MemoryStore } from "../../core/store.ts";
import { withLinks } from "../../edge/link/context.ts";
import { Patchboard } from "../../edge/link/patchboard.ts";
import { runAgent } from "../../mqtt/run_agent.ts";
import type { Connect } from "../../mqtt/transport.ts";
import type { Site, SiteAgent } from "../site/site.ts";
import { supervise } from "./restarting.ts";

export interface HostOptions {
  readonly site: Site;
  /** Those to run in this process. Default: all of the site's. */
  readonly agents?: readonly SiteAgent[];
  readonly connect: Connect;
  readonly clock: Clock;
  readonly seed: number | string;
  readonly sink: LogSink;
  /** Each agent gets a folder in it. Without one, nothing outlasts the process. */
  readonly state?: string;
  /** Whether an error is to end the whole host, rather than have its agent started again. */
  isFatal(error: unknown, phase: "starting" | "running"): boolean;
}

/** The agents of one process. Disposing of it stops them. */
export interface RunningHost extends AsyncDisposable {
  /** The pages that its agents serve. */
  readonly urls: readonly string[];
  /** Resolves, to the error, if one is fatal. */
  readonly failed: Promise<unknown>;
}

/** Starts the agents under supervision, and resolves once each has started. Rejects if an error is fatal by then. */
export async function startHost(options: HostOptions): Promise<RunningHost> {
  const { site, agents = site.agents, connect, clock, sink, state, isFatal } = options;
  const patchboard = new Patchboard();
  const urls = new Set<string>();
  const peers = (kind: string): string[] => site.agents.filter((agent) => agent.kind.kind === kind).map(({ id }) => id);
  const extras = { site, patchboard, connect, peers, selfContained: agents.length === site.agents.length };
  const failed = Promise.withResolvers<unknown>();
  await using stack = new AsyncDisposableStack();

  for (const { id, host, kind, config } of agents) {
    const asks = kind.asks?.(config) ?? [];
    const log = logFor(id, sink);
    const store = state === undefined ? new MemoryStore() : new FolderStore(join(state, id), log.warn);
    const random = new Random(options.seed).fork(id);
    const run = (restarts: number) =>
      runAgent(
        {
          id,
          kind: kind.kind,
          host,
          site,
          timekeeper: site.timekeeper,
          connect,
          clock,
          random,
          log,
          store,
          restarts,
          asks,
        },
        (context) =>
          kind.start(config, { ...withLinks(context, patchboard), ...extras, announce: (url) => urls.add(url) }),
      );
    let phase: "starting" | "running" = "starting";
    const onCrash = (error: unknown): boolean => {
      const fatal = isFatal(error, phase);
      if (fatal) failed.resolve(error);
      return !fatal;
    };
    const { first } = stack.use(supervise(run, { clock, log, onCrash }));
    const crash = await first.started ? undefined : await first.ended;
    if (crash && isFatal(crash.error, phase)) throw crash.error;
    phase = "running";
  }

  const running = stack.move();
  return { urls: [...urls], failed: failed.promise, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
