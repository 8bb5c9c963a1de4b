import { z } from "zod";
import { MAX_TILES } from "../../core/floor_plan.ts";
import { checkListener, LISTENER_KEYS } from "../../core/login.ts";
import { tileName } from "../../core/tile_names.ts";
import { usesTls } from "../../core/tls.ts";
import { brokerUrlKey } from "../../mqtt/broker_address.ts";
import { identifier } from "../../mqtt/topic.ts";
import { hostSection } from "./host_section.ts";
import { spaceSection } from "./space_schema.ts";

const SITE_VERSION = 1;

export const brokerSection = z.strictObject({
  url: brokerUrlKey.prefault("mqtt://127.0.0.1:1883").describe(
    "Where agents find the broker: `mqtt://` or `mqtts://`. An embedded broker with TLS is always `mqtts://`.",
  ),
  embedded_on: identifier.optional()
    .describe("The host that runs the embedded broker, on the port of `url`. Leave it out to use your own broker."),
  mosquitto_on: identifier.optional()
    .describe(
      "Instead, the host that runs Mosquitto, with the certificates, passwords and access lists that `deploy` makes.",
    ),
  ca: z.string().min(1).optional().describe(
    "For your own broker: the PEM file of the authority that signed its certificate.",
  ),
  ...LISTENER_KEYS,
}).superRefine((broker, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  if (broker.mosquitto_on === undefined) checkListener(broker, context);
  else {
    if (!broker.url.secure) refuse("url", "must start with mqtts:// for mosquitto_on");
    for (const key of ["embedded_on", "ca", "username", "password", "tls"] as const) {
      if (broker[key] !== undefined) refuse(key, "does not go with mosquitto_on; leave one of them out");
    }
  }
  if (broker.embedded_on === undefined && broker.mosquitto_on === undefined && broker.tls !== undefined) {
    refuse("tls", "is for the embedded broker; for your own, use an mqtts:// url and ca");
  }
  if (broker.embedded_on !== undefined && broker.url.secure && broker.tls === undefined && !usesTls(broker)) {
    refuse("url", "the embedded broker has no TLS on loopback; use mqtt://, or set listen");
  }
}).overwrite((broker) =>
  broker.embedded_on !== undefined && usesTls(broker) ? { ...broker, url: { ...broker.url, secure: true } } : broker
);

const count = z.int().min(1).max(MAX_TILES);

export const floorSection = z.strictObject({
  grid: z.strictObject({
    columns: count.describe("Tiles in each row."),
    rows: count.describe("Tiles are named 0, 1, 2... along the rows, from the lower left."),
    pitch_m: z.number().min(0.1).max(5).default(0.66).describe("The distance between the centres of neighbours."),
  }).optional().describe("A full grid, centred on the origin."),
  tiles: z.string().min(1).optional().describe("Instead of a grid, a table of `tile,x_m,y_m` for any outline."),
  shape: z.enum(["hexagon", "square"]).optional().describe("Default: `hexagon` for a grid; a table's is recognised."),
  entrance: tileName.optional().describe("A tile. Default: the middle of the left side."),
  exit: tileName.optional().describe("A tile. Default: the middle of the right side."),
}).superRefine(({ grid, tiles }, context) => {
  if ((grid === undefined) === (tiles === undefined)) {
    context.addIssue({ code: "custom", message: `needs either grid or tiles${grid ? ", and has both" : ""}` });
  } else if (grid && grid.columns * grid.rows > MAX_TILES) {
    const message = `${grid.columns * grid.rows} tiles pass the limit of ${MAX_TILES}`;
    context.addIssue({ code: "custom", path: ["grid"], message });
  }
});

/** The keys that every agent has, beside those of its kind. */
export const agentKeys = {
  kind: z.string().max(80).optional().describe(
    "A built-in one, or [your own file](extending.md). Default: the agent's name.",
  ),
  host: identifier.optional().describe("Where it runs. Needed when the site has more than one host."),
  ignore_hours: z.boolean().optional().describe(
    "`true` lets it drive its outputs while the site is [closed](hours.md#while-it-is-not-open).",
  ),
};

/** The top level. Each section is checked by its own schema, so that an error in one hides none in another. */
export const siteKeys = {
  version: z.literal(SITE_VERSION, {
    error: `must be the number ${SITE_VERSION}, the only version that this release reads`,
  })
    .describe("The version of the file's format."),
  site: identifier.describe("The name in every topic."),
  broker: brokerSection.optional().describe("Default: embedded on the first host, on loopback."),
  hosts: z.record(identifier, hostSection.nullable()).optional().describe("The PCs, by name. Default: one, `local`."),
  timekeeper: identifier.optional().describe("The agent whose clock is site time. Default: `modes`, or the first."),
  space: spaceSection.optional().describe("[The room](space.md): its outline, doors and zones. A `floor` implies one."),
  floor: floorSection.optional().describe("The tiles' geometry."),
  agents: z.record(identifier, z.looseObject({}).nullable()).describe("The agents, by name."),
};
