import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import { LOOPBACK } from "../../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../../core/login.ts";
import type { ConfigSchema } from "../../../mqtt/agent.ts";
import { type BrokerAddress, brokerUrlKey } from "../../../mqtt/broker_address.ts";

export interface HomeAssistantConfig extends Login {
  readonly url: BrokerAddress;
  readonly ca?: string;
  readonly prefix: string;
  readonly name?: string;
  readonly control: boolean;
  /** The seconds between updates. */
  readonly every: number;
  readonly in_demo: boolean;
  /** The room is the twin. Not a key of the site file. */
  readonly simulated?: boolean;
}

const PREFIX_RULE = "must be letters, digits, hyphens and underscores, with a slash between levels";

export function homeAssistantConfig(): ConfigSchema<HomeAssistantConfig> {
  return z.strictObject({
    url: brokerUrlKey.describe("The broker that Home Assistant uses: `mqtt://` or `mqtts://`."),
    username: LISTENER_KEYS.username,
    password: LISTENER_KEYS.password,
    ca: z.string().min(1).optional().describe("The PEM file of the authority that signed that broker's certificate."),
    prefix: z.string().max(100).regex(/^[\w-]+(\/[\w-]+)*$/, PREFIX_RULE).default("homeassistant")
      .describe("Home Assistant's discovery prefix."),
    name: z.string().min(1).max(100).optional().describe("The name of the device. Default: the site's."),
    control: z.boolean().default(false).describe("Lets it set the mode, the game, the opening and the lights."),
    every: duration("5s").refine((period_s) => period_s >= 1, "must be at least 1s")
      .describe("From one reading of the head count and the mood to the next."),
    in_demo: z.boolean().default(false).describe("`demo` connects even though the broker is beyond loopback."),
    // It listens nowhere, so only half a login can be wrong.
  }).superRefine((keys, context) => checkListener({ ...keys, listen: LOOPBACK }, context));
}
