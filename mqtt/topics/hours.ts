import { z } from "zod";
import { topic } from "../topic.ts";

export const OPENING = topic({
  channel: "opening",
  owner: "hours",
  kind: "state",
  description: "Where the day stands.",
  schema: z.object({ phase: z.enum(["closed", "preparing", "open", "closing"]) }),
});

export const HOURS_TOPICS = [OPENING];
