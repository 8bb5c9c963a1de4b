import { z } from "zod";
import { authority } from "../core/listen.ts";

export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
  readonly secure: boolean;
  /** The certificate that signed the broker's, in PEM. Default: the public authorities'. */
  readonly ca?: string;
}

export const BROKER_URL_RULE =
  "must be a URL such as mqtt://127.0.0.1:1883 or mqtts://rack:8883, with no path, user name or password";

/** Reads `mqtt://host[:port]` or `mqtts://host[:port]`; undefined for anything else. */
export function parseBrokerUrl(text: string): BrokerAddress | undefined {
  const url = URL.parse(text);
  if (url === null || !/^mqtts?:$/.test(url.protocol) || url.hostname === "" || url.port === "0") return undefined;
  if (url.username || url.password || url.search || url.hash || url.pathname.length > 1) return undefined;
  const secure = url.protocol === "mqtts:";
  return { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || (secure ? 8883 : 1883)), secure };
}

/** A site key that names a broker. */
export const brokerUrlKey: z.ZodType<BrokerAddress, string> = z.string().transform((text, context) => {
  const address = parseBrokerUrl(text);
  if (address === undefined) context.addIssue({ code: "custom", message: BROKER_URL_RULE });
  return address ?? z.NEVER;
});

export function brokerUrl({ host, port, secure }: BrokerAddress): string {
  return `${secure ? "mqtts" : "mqtt"}://${authority(host, port)}`;
}
