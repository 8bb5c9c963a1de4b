import type { Measures } from "../../../../mqtt/topics/avatar.ts";

/** The measures in words, in the order of Fountas (2011), 5.1.1. */
export function readout(measures: Measures): [label: string, value: string][] {
  return [
    ["Exploration factor", measures.exploration.toFixed(2)],
    ["Points visited", `${measures.visited} of ${measures.points}`],
    ["Average health", measures.mean_health.toFixed(0)],
    ["Jumps", `${measures.jumps}`],
    ["Average speed", `${measures.mean_speed_m_s.toFixed(1)} m/s`],
    ["Shooting time", `${measures.shooting_s.toFixed(0)} s`],
    ["Items taken", `${measures.items}`],
    ["Kills", `${measures.kills}`],
    ["Deaths", `${measures.deaths}`],
    ["Stuck", `${(100 * measures.stuck_share).toFixed(1)} %`],
  ];
}
