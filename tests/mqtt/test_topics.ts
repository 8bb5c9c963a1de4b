import { z } from "zod";
import { command, topic } from "../../mqtt/topic.ts";

const common = { owner: "probe", description: "For tests.", schema: z.object({ n: z.number() }) };

export const STREAM = topic({ ...common, channel: "stream", kind: "stream" });
export const STATE = topic({ ...common, channel: "state", kind: "state" });
export const EVENT = topic({ ...common, channel: "event", kind: "event" });
export const DRIVE = command({ ...common, channel: "drive", reply: z.object({ twice: z.number() }) });
