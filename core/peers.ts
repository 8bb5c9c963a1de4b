import { BlockList, isIPv6 } from "node:net";
import { z } from "zod";

const PEER_RULE = "must be an IP address or a network, such as 192.168.1.20 or 192.168.1.0/24";

/** The peers that may use a protocol that has no passwords. */
export const peerList: z.ZodType<string[]> = z.array(
  z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], { error: PEER_RULE }),
).min(1).max(100);

const familyOf = (address: string): "ipv4" | "ipv6" => isIPv6(address) ? "ipv6" : "ipv4";

/** Returns whether an address is one of those listed, or lies in one of the networks. */
export function allowList(entries: readonly string[]): (peer: string) => boolean {
  const list = new BlockList();
  for (const entry of entries) {
    const [address, bits = isIPv6(address) ? 128 : 32] = entry.split("/");
    list.addSubnet(address, Number(bits), familyOf(address));
  }
  return (peer) => list.check(peer, familyOf(peer));
}
