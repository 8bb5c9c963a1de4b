import { z } from "zod";
import { isLoopback, listenAddress } from "../../core/listen.ts";
import { peerList } from "../../core/peers.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { SETTING_KEYS, type Settings } from "../../mqtt/controls.ts";
import { identifier } from "../../mqtt/topic.ts";
import { type LinkAddress, parseLinkAddress } from "../link/address.ts";

export const FORMATS = ["lists", "channels", "tuio"] as const;

export interface TargetConfig {
  readonly link: LinkAddress;
  readonly format: typeof FORMATS[number];
  readonly slots: number;
  readonly in_demo: boolean;
}

export interface ReceiveConfig {
  readonly listen: string;
  readonly port: number;
  readonly allow?: readonly string[];
}

export interface CueConfig extends Settings {
  readonly happening?: string;
}

export interface OscConfig {
  readonly send: Readonly<Record<string, TargetConfig>>;
  readonly receive?: ReceiveConfig;
  readonly cues: Readonly<Record<string, CueConfig>>;
  /** The visitors are the twin's. Not a key of the site file. */
  readonly simulated?: boolean;
}

const MAX_TARGETS = 16;
const MAX_CUES = 500;
const LINK_RULE = "must be udp:HOST:PORT, such as udp:127.0.0.1:9000";
const CUE_RULE = "must be up to 40 lower-case letters, digits, points and hyphens, such as finale or 12.5";

const target = z.strictObject({
  link: z.string({ error: LINK_RULE }).transform((text, context) => {
    const address = parseLinkAddress(text);
    if (address?.scheme !== "udp") context.addIssue({ code: "custom", message: LINK_RULE });
    return address ?? z.NEVER;
  }).describe("`udp:HOST:PORT`. TUIO's usual port is 3333."),
  format: z.enum(FORMATS).default("lists")
    .describe("`lists` has a message for each visitor, `channels` one number at each address, and `tuio` is TUIO 1.1."),
  slots: z.int().min(1).max(200).default(16).describe("For `channels`: how many visitors it has room for."),
  in_demo: z.boolean().default(false).describe("`demo` sends to it even though it is beyond loopback."),
});

const receive = z.strictObject({
  listen: listenAddress.describe("The address to listen on. Anything but loopback needs `allow`."),
  port: z.int().min(1).max(65_535).default(9001).describe("UDP."),
  allow: peerList.optional()
    .describe("The only addresses and networks that are obeyed, such as `192.168.1.20` or `192.168.1.0/24`."),
}).superRefine(({ listen, allow }, context) => {
  if (allow !== undefined || isLoopback(listen)) return;
  const message = `${listen} is beyond this machine, and OSC has no passwords; list the controllers under allow`;
  context.addIssue({ code: "custom", path: ["listen"], message });
});

const cue = z.strictObject({
  ...SETTING_KEYS,
  happening: identifier.optional().describe("A kind of happening: it has a sound, and a ripple on the screen."),
}).refine((keys) => Object.keys(keys).length > 0, "does nothing; give it a mode, say");

export function oscConfig(): ConfigSchema<OscConfig> {
  return z.strictObject({
    send: z.record(identifier, target).default({}).describe("The programs to send to, by name.")
      .refine((all) => Object.keys(all).length <= MAX_TARGETS, `must list at most ${MAX_TARGETS} programs`),
    receive: receive.nullable().transform((keys) => keys ?? receive.parse({})).optional()
      .describe("Listens for a show controller. Without this key, nothing listens."),
    cues: z.record(z.string().regex(/^[a-z0-9][a-z0-9.-]{0,39}$/, CUE_RULE), cue).default({})
      .describe("What each cue does, by name or number.")
      .refine((all) => Object.keys(all).length <= MAX_CUES, `must list at most ${MAX_CUES} cues`),
  }).superRefine(({ send, receive, cues }, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    if (receive === undefined) {
      if (Object.keys(cues).length > 0) refuse(["cues"], "need receive beside them, or nothing can fire them");
      else if (Object.keys(send).length === 0) refuse([], "needs send or receive");
    }
    for (const [name, { link }] of Object.entries(send)) {
      if (link.scheme === "udp" && link.port === receive?.port && isLoopback(link.host)) {
        refuse(["send", name, "link"], `${link.port} is the port of receive, so it would send to itself`);
      }
    }
  });
}
