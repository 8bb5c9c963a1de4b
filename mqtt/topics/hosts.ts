import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";

/** The name on the bus of the supervisor that `up` runs on a host. */
export function supervisorOf(host: string): string {
  return `host-${host}`;
}

export const PROCESS_STATES = ["starting", "running", "waiting", "safe-mode", "standing-by"] as const;
export type ProcessState = typeof PROCESS_STATES[number];

const host = z.object({
  host: identifier,
  version: z.string().max(80),
  deployment: z.string().max(80).optional().describe("If it was put there by `deploy`."),
  on_trial: z.boolean().describe("That deployment has not been confirmed, and will be undone unless it is."),
  processes: z.array(z.object({
    name: z.string().max(80).describe("An agent, or `$broker`."),
    state: z.enum(PROCESS_STATES),
    pid: z.int().optional(),
    restarts: z.int(),
  })),
});
export type HostState = z.infer<typeof host>;

export const HOST = topic({
  channel: "host",
  owner: "host",
  kind: "state",
  description: "What a host's supervisor, `host-NAME`, is running.",
  schema: host,
});

export const RESTART = command({
  channel: "restart",
  owner: "host",
  description: "Starts an agent again now, which also ends its safe mode.",
  schema: z.object({ agent: identifier }),
  reply: z.object({}),
});

const lead = z.object({
  agents_of: identifier.describe("The host that the site file gives the agents to."),
  leading: z.boolean().describe("The sender is running them."),
  term: z.int().min(0).max(2 ** 32 - 2).describe(
    "The epoch of its agents if it leads, or else that of the checkpoints that it holds.",
  ),
});
export type Lead = z.infer<typeof lead>;

export const LEAD = topic({
  channel: "lead",
  owner: "host",
  kind: "stream",
  period_ms: 200,
  description: "Five times a second from a host that has a standby, and from that standby.",
  schema: lead,
});

const checkpoint = z.object({
  file: z.string().regex(/^[a-z0-9-]{1,40}\/[\w-]{1,100}\.(json|bin)$/).describe("Within the state folder."),
  version: z.string().max(80),
});

export const CHECKPOINTS = command({
  channel: "checkpoints",
  owner: "host",
  description: "For a standby: lists what the leader's agents have stored.",
  schema: z.object({}),
  reply: z.object({ files: z.array(checkpoint) }),
});

export const READ_CHECKPOINT = command({
  channel: "read-checkpoint",
  owner: "host",
  description: "For a standby: reads one of those in parts. Offset 0 takes its newest version.",
  schema: z.object({ file: checkpoint.shape.file, offset: z.int().min(0) }),
  reply: z.object({ version: checkpoint.shape.version, size: z.int().min(0), base64: z.string() }),
});
