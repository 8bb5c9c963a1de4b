import type { Payload } from "../../../mqtt/topic.ts";
import { WIZARD } from "../../../mqtt/topics/wizard.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { SiteSummary } from "../../console/protocol.ts";
import { stateFeed } from "../../console/state_feed.ts";
import { configsOf, type Site } from "../../site/site.ts";
import { COMPONENTS } from "../catalogue.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly wizard: Payload<typeof WIZARD> | null;
  }
  interface SiteSummary {
    /** The wizards that would have something to measure. */
    readonly subjects: readonly string[];
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"wizard"> {
  return { wizard: stateFeed(context, WIZARD) };
}

export function facts(site: Site): Pick<SiteSummary, "subjects"> {
  const measurable = [...COMPONENTS].filter(([name, { wizard }]) => {
    if (wizard === undefined || (wizard.needs && site[wizard.needs] === undefined)) return false;
    return configsOf<never>(site, name).some((config) => wizard.suits?.(config) ?? true);
  });
  return { subjects: measurable.map(([name]) => name) };
}
