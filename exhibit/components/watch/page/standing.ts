import type { ProcessState } from "../../../../mqtt/topics/hosts.ts";
import type { AgentReport, Standing } from "../../../operations/watch/roster.ts";

export interface Wording {
  readonly word: string;
  readonly tone: "good" | "bad" | "none";
  readonly meaning: string;
}

export const STANDINGS: Readonly<Record<Standing, Wording>> = {
  ready: { word: "Running", tone: "good", meaning: "" },
  init: { word: "Starting", tone: "none", meaning: "It has connected, and is not yet ready." },
  sleeping: { word: "Sleeping", tone: "none", meaning: "It has said that it is asleep." },
  disconnected: { word: "Stopped", tone: "bad", meaning: "It was shut down." },
  lost: { word: "Lost", tone: "bad", meaning: "It crashed, or its connection broke." },
  silent: { word: "Silent", tone: "bad", meaning: "It has not said goodbye, and does not report its health." },
  unseen: { word: "Never seen", tone: "bad", meaning: "Check that its host is on and can reach the broker." },
  unknown: { word: "Unknown", tone: "none", meaning: "The broker is out of reach." },
};

export const PROCESSES: Readonly<Record<ProcessState, Wording>> = {
  running: STANDINGS.ready,
  starting: { word: "Starting", tone: "none", meaning: "Its process has begun, and is not yet ready." },
  waiting: { word: "Restarting", tone: "bad", meaning: "It failed, and is about to be started again." },
  "safe-mode": { word: "Safe mode", tone: "bad", meaning: "It keeps failing, and is tried only now and then." },
  "standing-by": { word: "Standing by", tone: "none", meaning: "Another host runs it." },
};

/** A visiting program that has gone away is no fault of the site's. */
export function needsAttention({ expected, standing }: AgentReport): boolean {
  return expected && STANDINGS[standing].tone === "bad";
}

export function isSupervisor({ expected, kind }: AgentReport): boolean {
  return expected && kind === "host";
}
