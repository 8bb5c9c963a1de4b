import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { pattern } from "./selection.ts";

export const recorderConfig = z.strictObject({
  folder: z.string().min(1).default("traffic").describe("For its `.mcap` files."),
  topics: z.array(pattern).min(1).optional()
    .describe("Each is `CHANNEL`, `AGENT/CHANNEL` or `AGENT/+`. Default: all."),
  without: z.array(pattern).optional().describe("The topics that are left out, written like `topics`."),
  rotate: duration("1h").describe("A new file is begun after this long, or at a fifth of the quota."),
  quota_mb: z.number().min(1).max(10_000_000).default(5000).describe("Past this, its oldest files are deleted."),
  keep: duration("30d").describe("Files are also deleted after this long, since they hold visitors' paths."),
});
export type RecorderConfig = z.infer<typeof recorderConfig>;
