import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { tileList } from "../../core/tile_names.ts";
import { MAX_RING_TILES, RING_BAUD, roundTrip_ms } from "../../firmware/ring_frame.ts";
import type { ConfigSchema, SiteFacts } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { type LinkAddress, linkAddress } from "../link/address.ts";

export interface RingConfig {
  readonly link: LinkAddress;
  /** Indices on the floor, in the order of the cable. */
  readonly tiles: readonly number[];
}

export interface FloorConfig {
  readonly rate_hz: number;
  readonly rings: Readonly<Record<string, RingConfig>>;
  readonly overheat_c: number;
  /** In seconds. */
  readonly stuck_after: number;
}

/** The share of a cycle that a frame may take. Tiles find the start of a frame by the silence before it. */
const WIRE_SHARE = 0.9;

export function floorConfig({ floor }: SiteFacts): ConfigSchema<FloorConfig> {
  const ring = z.strictObject({
    link: linkAddress,
    tiles: tileList(floor).describe("In the order of the cable: names, or ranges such as `0..59` and `59..0`."),
  });
  return z.strictObject({
    rate_hz: z.number().min(10).max(100).default(50).describe("Cycles of the rings per second."),
    rings: z.record(identifier, ring).describe("The rings of tiles, by name."),
    overheat_c: z.number().min(30).max(120).default(70).describe("A tile this hot raises an alert."),
    stuck_after: duration("10s").describe("A sensor whose reading does not change at all for this long is stuck."),
  }).superRefine(({ rings, rate_hz }, context) => {
    if (Object.keys(rings).length === 0) context.addIssue({ code: "custom", path: ["rings"], message: "is empty" });
    for (const [name, { link, tiles }] of Object.entries(rings)) {
      if (!Array.isArray(tiles) || typeof link !== "object" || !(rate_hz >= 10 && rate_hz <= 100)) continue;
      const baud = (link.scheme === "serial" && link.baud) || RING_BAUD;
      let most = MAX_RING_TILES;
      while (most > 0 && roundTrip_ms(most, baud) > WIRE_SHARE * 1000 / rate_hz) most--;
      if (tiles.length <= most) continue;
      const message = `${tiles.length} tiles are too many for one ring at ${rate_hz} Hz and ${baud} baud; ` +
        `use ${most} or fewer`;
      context.addIssue({ code: "custom", path: ["rings", name, "tiles"], message });
    }
  });
}
