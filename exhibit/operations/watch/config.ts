import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import { type SecretSource, secretSource } from "../../../core/secret.ts";
import type { ConfigSchema } from "../../../mqtt/agent.ts";
import { FORMAT_NAMES, type FormatName } from "./webhook_formats.ts";

/** Lengths of time are in seconds. */
export interface WatchConfig {
  readonly missing_after: number;
  readonly webhook?: SecretSource;
  readonly webhook_format?: FormatName;
  readonly ping?: SecretSource;
  readonly ping_every: number;
}

export function watchConfig(): ConfigSchema<WatchConfig> {
  return z.strictObject({
    missing_after: duration("30s").describe("An agent, a host or the broker that is away this long raises an alert."),
    webhook: secretSource.optional()
      .describe("Where the URL is kept that alerts are posted to: `{ file: PATH }` or `{ env: VARIABLE }`."),
    webhook_format: z.enum(FORMAT_NAMES).optional()
      .describe("What the webhook is sent. By default its URL decides, and an unknown service gets `json`."),
    ping: secretSource.optional().describe("Where the URL is kept of a service that complains when pings stop."),
    ping_every: duration("1min").refine((period_s) => period_s >= 1, "must be at least 1s")
      .describe("The time from one ping to the next."),
  });
}

/** A simulated fault must wake nobody, and a simulated room must not vouch for the real one. */
export function withoutCalls(config: WatchConfig): WatchConfig {
  return { ...config, webhook: undefined, ping: undefined };
}
