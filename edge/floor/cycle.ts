import type { AgentContext } from "../../mqtt/agent.ts";

/** Calls `task` at whole multiples of the period in site time, so that all of a floor's agents read it together. */
export function everyCycle({ clock, time }: AgentContext, period_ms: number, task: () => void): void {
  const schedule = (least_ms: number): void => {
    const wait_ms = period_ms - time.now_ms() % period_ms;
    clock.after(wait_ms < least_ms ? wait_ms + period_ms : wait_ms, () => {
      // A timer may fire a little early, and must not then fire again for the same cycle.
      schedule(period_ms / 4);
      task();
    });
  };
  schedule(0);
}
