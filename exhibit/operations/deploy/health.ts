import type { Clock } from "../../../core/clock.ts";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { HostState } from "./plan.ts";
import type { HealthReport } from "./rack.ts";

const PERIOD_MS = 700;
const ANSWER_MS = 10_000;
/** An older word from a host says nothing of how it is now. */
const FRESH_MS = 4000;
const MAX_CRASHES = 3;
/** These tell of the state's past, or of a change that was asked for. Going back would not mend them. */
const NOTICE = /\/(clock|clock-offset|diverged|outdated-checkpoint|orphaned-.+)$/;

export interface HealthWait {
  readonly clock: Clock;
  readonly signal: AbortSignal;
  readonly wait_s: number;
}

export interface Expectation extends HealthWait {
  readonly id: string;
  /** The alerts, by `agent/id`, that may stand. Undefined for any. */
  readonly tolerated?: ReadonlySet<string>;
  /** The agents of which any alert may stand. */
  readonly excused?: readonly string[];
}

interface Verdict {
  readonly problems: readonly string[];
  /** Waiting would not help. */
  readonly isFinal?: boolean;
  readonly alerts?: readonly string[];
}

function judge(
  { current, crashes, said, status }: HealthReport,
  { id, tolerated, excused = [] }: Expectation,
): Verdict {
  if (current !== id) return { problems: ["it has gone back by itself"], isFinal: true };
  if (crashes >= MAX_CRASHES) {
    return { problems: [`its supervisor does not start: ${said ?? "see its journal"}`], isFinal: true };
  }
  if (status?.deployment !== id) return { problems: ["its supervisor has not started"] };
  const mayStand = (key: string): boolean =>
    tolerated === undefined || tolerated.has(key) || NOTICE.test(key) || excused.includes(key.split("/")[0]);
  const fresh = Object.entries(status.alerts).filter(([key]) => !mayStand(key));
  return {
    problems: [...status.problems, ...fresh.map(([, text]) => `a new alert: ${text}`)],
    isFinal: Object.keys(status.alerts).some((key) => key.includes("/safe-mode-")),
    alerts: Object.values(status.alerts),
  };
}

/**
 * Resolves, to the alerts that stand, once every host is healthy at the same time. Rejects with what is wrong if that
 * does not come. Each host is asked in a loop of its own, since asking is what keeps its trial going.
 */
export async function awaitHealth(hosts: readonly HostState[], expectation: Expectation): Promise<string[]> {
  const { clock, signal, wait_s } = expectation;
  const ended = new AbortController();
  const over = AbortSignal.any([signal, ended.signal]);
  const latest = hosts.map((): Verdict & { at_ms: number } => ({
    problems: ["it has not answered"],
    at_ms: -Infinity,
  }));
  const isWell = (): boolean =>
    latest.every(({ problems, at_ms }) => problems.length === 0 && clock.now_ms() - at_ms < FRESH_MS);
  let outcome: "well" | "ill" | undefined;
  const cancel = clock.after(1000 * wait_s, () => ended.abort());
  await Promise.all(hosts.map(async ({ rack }, i) => {
    let count: number | undefined;
    while (!over.aborted) {
      const sign = await rack.watch(AbortSignal.any([over, AbortSignal.timeout(ANSWER_MS)])).catch(causeOf);
      if (over.aborted) return;
      const verdict = typeof sign === "string"
        ? { problems: [sign.replace(`${rack.name}: `, "")] }
        : judge(sign, expectation);
      // A supervisor that has frozen leaves its last good word behind. Off trial, it does not count.
      const now = typeof sign === "string" ? undefined : sign.status?.count;
      const isAlive = now !== count || now === 0;
      count = now;
      latest[i] = { ...verdict, at_ms: isAlive ? clock.now_ms() : latest[i].at_ms };
      outcome = verdict.isFinal ? "ill" : isWell() ? "well" : undefined;
      if (outcome) ended.abort();
      await clock.sleep(PERIOD_MS, over);
    }
  }));
  cancel();
  if (outcome === "well") return latest.flatMap(({ alerts = [] }) => alerts);
  if (signal.aborted) throw new Failure("It was interrupted.");
  // One host's failure makes the others complain of not hearing it.
  const lines = hosts.flatMap(({ rack }, i) =>
    outcome && !latest[i].isFinal ? [] : latest[i].problems.map((problem) => `  ${rack.name}: ${problem}`)
  );
  throw new Failure(
    [outcome ? "The site is not healthy:" : `The site was not healthy within ${wait_s} s:`, ...lines].join("\n"),
  );
}
