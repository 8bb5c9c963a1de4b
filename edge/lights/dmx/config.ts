import { z } from "zod";
import { describeLink, type LinkAddress, linkAddress } from "../../link/address.ts";

export const PROTOCOLS = ["artnet", "sacn", "enttec"] as const;
export type Protocol = typeof PROTOCOLS[number];

export interface UniverseConfig {
  readonly protocol: Protocol;
  readonly link: LinkAddress;
  readonly number: number;
  readonly priority: number;
  readonly interface?: string;
}

const SACN_PORT = 5568;
const NUMBERS = { artnet: [0, 32_767], sacn: [1, 63_999], enttec: [0, 0] };
const LINKS = {
  artnet: "udp:HOST:6454, with the address of the node",
  sacn: `udp:HOST:${SACN_PORT}, or left out for multicast`,
  enttec: "serial:/dev/DEVICE, or tcp:HOST:PORT for a serial server",
};

export const universeSchema: z.ZodType<UniverseConfig> = z.strictObject({
  protocol: z.enum(PROTOCOLS).describe("`enttec` is the DMX USB Pro and its likes, not the Open DMX."),
  link: linkAddress.optional()
    .describe("`udp:HOST:6454` for Art-Net, `udp:HOST:5568` or none (multicast) for sACN, `serial:DEVICE`, or `twin`."),
  number: z.int().optional().describe("On the network. Default: the first, which is 0 in Art-Net and 1 in sACN."),
  priority: z.int().min(0).max(200).default(100).describe("For sACN. A desk with a higher one takes over."),
  interface: z.ipv4({ error: "must be an IPv4 address of this PC" }).optional()
    .describe("This PC's address on the lighting network, if it has several."),
}).transform(({ protocol, link, number: given, ...rest }, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const [least, most] = NUMBERS[protocol];
  const number = given ?? least;
  if (protocol === "enttec" && given !== undefined) refuse("number", "has no meaning for enttec; leave it out");
  else if (number < least || number > most) refuse("number", `must be from ${least} to ${most} for ${protocol}`);
  const fits = link === undefined
    ? protocol === "sacn"
    : link.scheme === "twin" || (link.scheme === "udp") !== (protocol === "enttec");
  if (!fits) refuse("link", `for ${protocol} it must be ${LINKS[protocol]}`);
  const group: LinkAddress = { scheme: "udp", host: `239.255.${number >> 8}.${number & 255}`, port: SACN_PORT };
  return { protocol, link: link ?? group, number, ...rest };
});

/** Two universes with the same name here would fight over one output. */
export function outputName({ protocol, link, number }: UniverseConfig): string {
  return protocol === "enttec" ? describeLink(link) : `${protocol} ${number} on ${describeLink(link)}`;
}
