// What Linux's scheduler says of a process, which tells one that hangs from one that is short of processor time.
import { readdirSync, readFileSync } from "node:fs";

export interface Activity {
  /** Whether any of its threads is running, or waiting for a processor or a disk. */
  readonly isBusy: boolean;
  /** Whether its main thread is running, or waiting for a processor. */
  readonly isRunnable: boolean;
  /** The processor time that its main thread has had, in all. */
  readonly ran_ms: number;
}

/** States of a thread, as proc_pid_stat(5) has them. */
const RUNNABLE = "R";
const WAITING_FOR_DISK = "D";

/** Undefined where the system does not tell. */
export function activityOf(pid: number): Activity | undefined {
  const times = timesOf(pid);
  if (times === undefined) return undefined;
  try {
    const states = readdirSync(`/proc/${pid}/task`).map((thread) => stateOf(pid, thread));
    return {
      isBusy: states.includes(RUNNABLE) || states.includes(WAITING_FOR_DISK),
      isRunnable: stateOf(pid, String(pid)) === RUNNABLE,
      ran_ms: times.ran_ms,
    };
  } catch {
    // It has ended, or one of its threads has just done so.
    return undefined;
  }
}

/** How long its main thread has been ready to run, in all, while others had the processors. */
export function starved_ms(pid: number): number {
  return timesOf(pid)?.starved_ms ?? 0;
}

function timesOf(pid: number): { ran_ms: number; starved_ms: number } | undefined {
  try {
    const [ran_ns, queued_ns] = readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ").map(Number);
    return { ran_ms: ran_ns / 1e6, starved_ms: queued_ns / 1e6 };
  } catch {
    return undefined;
  }
}

/** The state follows the thread's name, which is in brackets and may contain anything. */
function stateOf(pid: number, thread: string): string {
  const stat = readFileSync(`/proc/${pid}/task/${thread}/stat`, "utf8");
  return stat[stat.lastIndexOf(")") + 2];
}
