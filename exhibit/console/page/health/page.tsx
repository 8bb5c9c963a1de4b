import type { VNode } from "preact";
import type { AgentReport } from "../../../watch/roster.ts";
import type { Alert } from "../../../watch/standing_alerts.ts";
import { mayCommand, useConsole, useFeed } from "../live.ts";
import { counted } from "../wording.ts";
import { Hosts, needsAttention } from "./hosts.tsx";
import { FaultForm, TareForm } from "./upkeep.tsx";

export function HealthPage(): VNode {
  const { site } = useConsole();
  const { obeying } = site;
  return (
    <main class="health">
      <Verdict />
      <Alerts />
      <Hosts />
      {mayCommand(site) && obeying.tare.length + obeying.fault.length > 0 && (
        <section aria-labelledby="upkeep-title">
          <h2 id="upkeep-title">Upkeep</h2>
          <div class="upkeep">
            {obeying.tare.length > 0 && <TareForm />}
            {obeying.fault.length > 0 && <FaultForm />}
          </div>
        </section>
      )}
    </main>
  );
}

/** How many things need a person: alerts, and agents that are down. */
export function HealthBadge(): VNode | null {
  const alerts = useFeed("alerts");
  const agents = useFeed("agents");
  const count = (alerts?.length ?? 0) + (agents?.filter(needsAttention).length ?? 0);
  return count > 0 ? <span class="badge" title="Alerts, and agents that are down">{count}</span> : null;
}

function Verdict(): VNode {
  const broker = useFeed("broker");
  const agents = useFeed("agents");
  const alerts = useFeed("alerts");
  const expected = agents?.filter((agent) => agent.expected) ?? [];
  const running = expected.filter(({ standing }) => standing === "ready").length;
  const known = broker && agents && alerts;
  return (
    <header class="verdict">
      <p class="headline" id="verdict">{known ? verdict(agents, alerts) : "No word from the room"}</p>
      <ul>
        <li class="standing" id="broker" data-tone={broker ? "good" : broker === false ? "bad" : "none"}>
          Broker {broker ? "connected" : broker === false ? "out of reach" : "unknown"}
        </li>
        {known && (
          <li class="standing" data-tone={running === expected.length ? "good" : "bad"}>
            {running} of {counted(expected.length, "agent")} running
          </li>
        )}
      </ul>
    </header>
  );
}

function verdict(agents: readonly AgentReport[], alerts: readonly Alert[]): string {
  const down = agents.filter(needsAttention).length;
  const troubles = [alerts.length > 0 && counted(alerts.length, "alert"), down > 0 && `${counted(down, "agent")} down`];
  return troubles.filter(Boolean).join(", ") || "All is well";
}

function Alerts(): VNode | null {
  const alerts = useFeed("alerts");
  if (!alerts?.length) return null;
  return (
    <section aria-labelledby="alerts-title">
      <h2 id="alerts-title">Alerts</h2>
      <ul class="alerts">
        {alerts.map(({ agent, id, text }) => (
          <li key={`${agent}/${id}`}>
            <span class="warning" aria-hidden="true">!</span>
            <p>{text}</p>
            <small>{agent} · {id}</small>
          </li>
        ))}
      </ul>
    </section>
  );
}
