import { rounded } from "../../../core/arithmetic.ts";
import type { Monitor } from "./monitor.ts";
import { figuresOf, flagsOf } from "./outline.ts";

/** Every topic's figures and all that is wrong, as they stand, for a script. */
export function summaryOf({ traces, findings, clock, messages, unlisted }: Monitor): object {
  const flags = flagsOf(findings);
  const now_ms = clock.now_ms();
  const topics = traces.map((trace) => {
    const { topics: _, rate_hz, age_ms, latency_ms, ...exact } = figuresOf(trace, flags.get(trace), now_ms);
    return {
      topic: trace.topic,
      retained: trace.retained,
      ...exact,
      rate_hz: rounded(rate_hz, 2),
      age_ms: age_ms && Math.round(age_ms),
      latency_ms: latency_ms && rounded(latency_ms, 1),
    };
  });
  return {
    messages,
    unlisted,
    topics,
    findings: findings.map(({ flag, trace: { topic }, text }) => ({ flag, topic, text: text() })),
  };
}
