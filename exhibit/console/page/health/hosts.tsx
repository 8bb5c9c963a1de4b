import type { VNode } from "preact";
import type { AgentReport, Standing } from "../../../watch/roster.ts";
import { useFeed } from "../live.ts";
import { figure, span, UNKNOWN } from "../wording.ts";

const STANDINGS: Readonly<Record<Standing, { word: string; tone: "good" | "bad" | "none"; meaning: string }>> = {
  ready: { word: "Running", tone: "good", meaning: "" },
  init: { word: "Starting", tone: "none", meaning: "It has connected, and is not yet ready." },
  sleeping: { word: "Sleeping", tone: "none", meaning: "It has said that it is asleep." },
  disconnected: { word: "Stopped", tone: "bad", meaning: "It was shut down." },
  lost: { word: "Lost", tone: "bad", meaning: "It crashed, or its connection broke." },
  silent: { word: "Silent", tone: "bad", meaning: "It has not said goodbye, and does not report its health." },
  unseen: { word: "Never seen", tone: "bad", meaning: "Check that its host is on and can reach the broker." },
  unknown: { word: "Unknown", tone: "none", meaning: "The broker is out of reach." },
};

/** A visiting program that has gone away is no fault of the site's. */
export function needsAttention({ expected, standing }: AgentReport): boolean {
  return expected && STANDINGS[standing].tone === "bad";
}

/** Every agent, under the PC that it runs on. */
export function Hosts(): VNode {
  const agents = useFeed("agents")?.toSorted((a, b) => a.id.localeCompare(b.id)) ?? [];
  const hosts = [...new Set(agents.map(({ host }) => host))].sort();
  return (
    <>
      {hosts.map((host) => (
        <section key={host ?? ""} class="host">
          <h2>
            {host === undefined ? "Host unknown" : (
              <>
                Host <b>{host}</b>
              </>
            )}
          </h2>
          <div class="agents">
            <div class="columns" aria-hidden="true">
              {["Agent", "State", "Uptime", "Restarts", "Clock offset", "Dropped", "Figures"].map((title) => (
                <span key={title}>{title}</span>
              ))}
            </div>
            {agents.filter((agent) => agent.host === host).map((agent) => <AgentRow key={agent.id} agent={agent} />)}
          </div>
        </section>
      ))}
    </>
  );
}

function AgentRow({ agent: { id, kind, expected, standing, health, silent_s } }: { agent: AgentReport }): VNode {
  const { word, tone, meaning } = STANDINGS[standing];
  const remarks = [kind !== id && kind, !expected && "not in the site file"].filter(Boolean).join(", ");
  return (
    <article class="agent" data-agent={id}>
      <h3>{id} {remarks && <small>{remarks}</small>}</h3>
      <p class="standing" data-tone={tone}>{word}</p>
      {health ? <Vitals health={health} /> : (
        <p class="meaning">
          {meaning} {silent_s !== undefined && `Last heard ${span(silent_s)} ago.`}
        </p>
      )}
    </article>
  );
}

function Vitals({ health }: { health: NonNullable<AgentReport["health"]> }): VNode {
  const { uptime_s, restarts, clock, dropped, figures } = health;
  const reasons = Object.entries(dropped).filter(([, count]) => count > 0);
  return (
    <>
      <dl class="vitals">
        <div>
          <dt>Uptime</dt>
          <dd>{span(uptime_s)}</dd>
        </div>
        <div>
          <dt>Restarts</dt>
          <dd class={restarts > 0 ? "notable" : ""}>{figure(restarts)}</dd>
        </div>
        <div>
          <dt>Clock offset</dt>
          <dd>
            {clock ? figure(clock.offset_ms, "ms") : UNKNOWN} {clock && <small>±{figure(clock.error_ms)}</small>}
          </dd>
        </div>
        <div>
          <dt>Dropped</dt>
          <dd class={reasons.length > 0 ? "notable" : ""}>
            {reasons.map(([reason, count]) => figure(count, reason)).join(", ") || "0"}
          </dd>
        </div>
      </dl>
      <dl class="figures">
        {figures.map(({ label, value, unit }, i) => (
          <div key={i}>
            <dt>{label}</dt>
            <dd>{figure(value, unit)}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
