import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { isLoopback, listenAddress, LOOPBACK } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS } from "../../core/login.ts";
import { peerList } from "../../core/peers.ts";
import { fitTransform } from "../../core/plane_transform.ts";
import { brokerUrlKey } from "../../mqtt/broker_address.ts";

/** Each format that comes over UDP, and the port that its senders usually take. */
export const USUAL_PORTS = { tuio: 3333, augmenta: 12000, osc: 9002 };
/** In an address or a topic, this stands for the level that names the person. */
export const ID_LEVEL = "{id}";

const pair = z.tuple([z.number().min(-1e9).max(1e9), z.number().min(-1e9).max(1e9)]);
const hasOneIdLevel = (text: string): boolean =>
  text.split(ID_LEVEL).length <= 2 && text.split("/").every((level) => level === ID_LEVEL || !/[{}*#+?\s]/.test(level));
const LEVELS_RULE = `may have ${ID_LEVEL} as one whole level, and no other wildcard or space`;
const path = z.string().min(1).max(200);

const keys = z.strictObject({
  format: z.enum(["tuio", "augmenta", "osc", "mqtt"])
    .describe("TUIO 1.1's cursors and blobs, Augmenta's OSC of version 1 or 2, plain OSC, or JSON over MQTT."),
  listen: listenAddress.describe("Over UDP, the address to listen on. Anything but loopback needs `allow`."),
  port: z.int().min(1).max(65_535).optional().describe(
    "Over UDP. Default: 3333 for TUIO, 12000 for Augmenta, 9002 for OSC.",
  ),
  allow: peerList.optional().describe("The only addresses and networks that are heard, such as `192.168.1.20`."),
  address: z.string().max(128).startsWith("/").refine(hasOneIdLevel, LEVELS_RULE).optional()
    .describe("For `osc`: the address of a position, such as `/person` or `/person/{id}/xy`."),
  arguments: z.array(z.string().max(40)).max(32).optional()
    .describe(
      "For `osc`: a name for each argument, among them `x` and `y`. Default: `[id, x, y]`, or `[x, y]` if the address has the id.",
    ),
  topic: path.refine(hasOneIdLevel, LEVELS_RULE).optional()
    .describe("For `mqtt`: the topic, such as `hall/people` or `hall/people/{id}`."),
  fields: z.strictObject({
    list: path.optional().describe(
      "Where the payload has its list of everyone. Default: it is that list, or one person.",
    ),
    id: path.default("id").describe("Not used if the topic has the id."),
    x: path.default("x").describe("A field within a field is written as `position.x`."),
    y: path.default("y"),
  }).prefault({}).describe("For `mqtt`: the fields of the JSON payload."),
  broker: z.strictObject({
    url: brokerUrlKey.describe("`mqtt://` or `mqtts://`."),
    username: LISTENER_KEYS.username,
    password: LISTENER_KEYS.password,
    ca: path.optional().describe("The PEM file of the authority that signed its certificate."),
    // It listens nowhere, so only half a login can be wrong.
  }).superRefine((login, context) => checkListener({ ...login, listen: LOOPBACK }, context)).optional()
    .describe("For `mqtt`: the broker that the tracker publishes on. Default: the site's."),
  transform: z.array(z.strictObject({
    from: pair.describe("A point as the tracker gives it."),
    to: pair.describe("The same point in the space, in metres."),
  })).min(2).max(50).optional().describe("[Two or more known points](outside-trackers.md#from-its-numbers-to-metres)."),
  lasts: duration("1s").describe(
    "For `osc`, `mqtt` and `augmenta`: someone who is not mentioned for this long has gone.",
  ),
  quiet_after: duration("5s").describe("After this long with no word from the tracker, it raises an alert."),
  link: z.literal("twin").transform(() => ({ scheme: "twin" } as const)).optional()
    .describe("`twin` has the twin send its visitors too, as `demo` and `rehearse` always do."),
});

export type OutsideTrackerConfig = z.output<typeof keys> & {
  /** No site key. A simulation sets it where it must not open the tracker's socket, or reach its broker. */
  readonly unplugged?: boolean;
};

/** The names of an OSC message's arguments. */
export function argumentsOf({ address, arguments: given }: OutsideTrackerConfig): readonly string[] {
  return given ?? (address?.includes(ID_LEVEL) ? ["x", "y"] : ["id", "x", "y"]);
}

export const outsideTrackerConfig = keys.superRefine((config, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const { format, listen, allow, transform } = config;
  const owners = { address: "osc", arguments: "osc", topic: "mqtt", broker: "mqtt" } as const;
  for (const [key, owner] of Object.entries(owners)) {
    if (key in config && format !== owner) refuse(key, `is only for format: ${owner}`);
  }
  if (format === "mqtt") {
    if (config.topic === undefined) refuse("format", "mqtt needs the topic that the positions come on");
    for (const key of ["port", "allow"]) if (key in config) refuse(key, "is for the formats that come over UDP");
  } else if (allow === undefined && !isLoopback(listen)) {
    refuse("listen", `${listen} is beyond this machine, and OSC has no passwords; list the tracker under allow`);
  }
  if (format === "osc") {
    if (config.address === undefined) refuse("format", "osc needs the address that the positions come to");
    if (!["x", "y"].every((name) => argumentsOf(config).includes(name))) refuse("arguments", "must name x and y");
  }
  if (transform && transform.length >= 2 && fitTransform(transform) === undefined) {
    const rule = transform.length === 2 ? "two must differ along both axes" : "no three may lie on one line";
    refuse("transform", `these points do not fix where the others lie; ${rule}, and each from must belong with its to`);
  }
});
