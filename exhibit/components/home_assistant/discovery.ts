// Home Assistant's device-based MQTT discovery. It has no templates, so no text of a user's is ever evaluated.
import manifest from "../../../package.json" with { type: "json" };
import type { HomeAssistantConfig } from "./config.ts";
import type { Entity } from "./entities.ts";

/** The room, as Home Assistant knows it. */
export interface Device {
  readonly id: string;
  readonly name: string;
  readonly configTopic: string;
  /** Its other topics start with this and a slash. It lies outside the site's own, which may be on the same broker. */
  readonly base: string;
}

/** The twin is a device of its own, so that it never speaks for the real room. No site's name has an underscore. */
export function deviceOf(site: string, { name = site, prefix, simulated }: HomeAssistantConfig): Device {
  const own = simulated ? `${site}_twin` : site;
  const id = `innervate-${own}`;
  return { id, name: simulated ? `${name} (twin)` : name, configTopic: `${prefix}/device/${id}/config`, base: id };
}

/** Leaving an entity out does not remove it: that takes a mention of its platform alone, which is what `gone` get. */
export function discovery(
  { id, name, base }: Device,
  entities: readonly Entity[],
  gone: readonly Entity[] = [],
): object {
  return {
    device: { identifiers: [id], name, manufacturer: "Innervate", model: "Room", sw_version: manifest.version },
    origin: { name: "Innervate", sw_version: manifest.version },
    availability_topic: `${base}/availability`,
    qos: 1,
    components: Object.fromEntries([
      ...entities.map(({ key, name, platform, options, attributes, control }) => [key, {
        platform,
        name,
        unique_id: `${id}_${key}`,
        state_topic: `${base}/${key}`,
        ...options,
        ...attributes && { json_attributes_topic: `${base}/${key}/attributes` },
        ...control && { command_topic: `${base}/${key}/set` },
      }]),
      ...gone.map(({ key, platform }) => [key, { platform }]),
    ]),
  };
}

/** A state in the words that every platform takes by default. */
export function statePayload(state: ReturnType<Entity["state"]>): string {
  return typeof state === "boolean" ? (state ? "ON" : "OFF") : String(state ?? "None");
}
