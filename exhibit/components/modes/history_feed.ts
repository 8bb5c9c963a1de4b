import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Feed } from "../../console/feed.ts";
import type { Feeds } from "../../console/protocol.ts";

export interface History {
  readonly period_s: number;
  /** Oldest first, with `null` where there was no word. */
  readonly happiness: readonly (number | null)[];
}

const PERIOD_S = 2;
/** Two of Ada's cycles. */
const SPAN_S = 600;

/** Recent happiness, so that a page that has just opened has something to show. */
export function historyFeed({ clock }: AgentContext, goals: Feed<Feeds["goals"]>): Feed<History> {
  let history: History = { period_s: PERIOD_S, happiness: [] };
  clock.every(1000 * PERIOD_S, () => {
    const happiness = [...history.happiness.slice(-SPAN_S / PERIOD_S), goals.read()?.happiness ?? null];
    history = { ...history, happiness };
  });
  return { read: () => history };
}
