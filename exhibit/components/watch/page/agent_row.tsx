import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { HostState } from "../../../../mqtt/topics/hosts.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { Question } from "../../../console/page/question.tsx";
import { figure, span, UNKNOWN } from "../../../console/page/wording.ts";
import type { AgentReport } from "../../../operations/watch/roster.ts";
import { PROCESSES, STANDINGS } from "./standing.ts";

/** A process, and the supervisor that keeps it running. */
export type Supervised = HostState["processes"][number] & { readonly supervisor: string };

export function AgentRow({ agent, process }: { agent: AgentReport; process?: Supervised }): VNode {
  const { id, kind, expected, standing, health, silent_s } = agent;
  const { site } = useConsole();
  // A process that runs may still be cut off from the broker, so then the agent's own standing tells more.
  const { word, tone, meaning } = process && process.state !== "running" && !health
    ? PROCESSES[process.state]
    : STANDINGS[standing];
  const remarks = [kind !== id && kind, !expected && "not in the site file"].filter(Boolean).join(", ");
  return (
    <article class="agent" data-agent={id}>
      <h3 title={process?.pid ? `Process ${process.pid}` : undefined}>{id} {remarks && <small>{remarks}</small>}</h3>
      <p class="standing" data-tone={tone}>{word}</p>
      {health ? <Vitals health={health} /> : (
        <p class="meaning">
          {meaning} {silent_s !== undefined && `Last heard ${span(silent_s)} ago.`}
        </p>
      )}
      {process && mayCommand(site) && <Restart agent={agent} supervisor={process.supervisor} />}
    </article>
  );
}

function Restart({ agent: { id, kind, standing }, supervisor }: { agent: AgentReport; supervisor: string }): VNode {
  const { site, connection, refused } = useConsole();
  const [asking, setAsking] = useState(false);
  const restart = (): void =>
    void connection.ask("restart", supervisor, { agent: id }).catch((error) => {
      // A console that obeys may be gone before it can say so.
      if (kind !== "console" || connection.viewer !== undefined) refused(error);
    });
  return (
    <div class="restart">
      <button
        type="button"
        aria-label={`Restart ${id}`}
        onClick={standing === "ready" ? () => setAsking(true) : restart}
      >
        Restart
      </button>
      {asking && (
        <Question title={`Restart ${id}?`} yes="Restart now" agreed={restart} closed={() => setAsking(false)}>
          <p>It is running, and will be away for some seconds. {site.missed[id] ?? "Visitors notice nothing."}</p>
        </Question>
      )}
    </div>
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
