// Whether a site's topics have as many publishers as they should.
import type { Findings } from "../../core/findings.ts";
import type { AnyTopic } from "../../mqtt/topic.ts";
import type { Site, SiteAgent } from "./site.ts";

type Wiring = Pick<Site, "agents" | "topics">;

/** The agents that publish a topic or, for a command, obey it. */
function publishersOf(topic: AnyTopic, { agents }: Wiring): SiteAgent[] {
  return agents.filter(({ kind, config }) =>
    kind.kind === topic.owner || kind.publishes?.(config).some(({ channel }) => channel === topic.channel)
  );
}

/** Listeners to a `sole` topic follow whoever spoke last, so two publishers would make them flicker between the two. */
export function checkSolePublishers(site: Wiring, findings: Findings): void {
  const refused = new Set<string>();
  for (const topic of site.topics.filter(({ sole }) => sole)) {
    const [first, ...others] = publishersOf(topic, site);
    for (const { id } of others.filter(({ id }) => !refused.has(id))) {
      refused.add(id);
      const rule = "a site can have only one agent that does; remove one of them";
      findings.add(["agents", id], `publishes ${topic.channel}, as ${first.id} does, and ${rule}`);
    }
  }
}

/** One sentence for each agent that would wait for ever. It is no error, since another program may be the publisher. */
export function missingPublishers(site: Site): string[] {
  return site.agents.flatMap(({ id, kind, config }) =>
    (kind.hears?.(config, site) ?? [])
      .filter((topic) => topic.owner !== "any" && !topic.isOpen && publishersOf(topic, site).length === 0)
      .map(({ channel, owner }) => {
        const builtIn = owner === "user" ? "" : `add an agent of the kind ${owner}, or `;
        const remedy = `${builtIn}list it under publishes in an agent of your own`;
        return `${id} needs the topic ${channel}, which no agent of the site publishes; ${remedy}`;
      })
  );
}
