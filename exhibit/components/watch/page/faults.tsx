import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { capitalised } from "../../../console/page/wording.ts";
import type { AgentReport } from "../../../operations/watch/roster.ts";
import type { Alert } from "../../../operations/watch/standing_alerts.ts";
import { isSupervisor, needsAttention } from "./standing.ts";

export function Verdict(): VNode {
  const { site } = useConsole();
  const broker = useFeed("broker");
  const reports = useFeed("agents");
  const alerts = useFeed("alerts");
  const expected = reports?.filter((report) => report.expected && !isSupervisor(report)) ?? [];
  const running = expected.filter(({ standing }) => standing === "ready").length;
  const known = broker && reports && alerts;
  return (
    <header class="verdict">
      <p class="headline" id="verdict">{known ? verdict(reports, alerts) : `No word from ${capitalised(site.name)}`}</p>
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

function verdict(reports: readonly AgentReport[], alerts: readonly Alert[]): string {
  const down = reports.filter(needsAttention);
  const hosts = down.filter(isSupervisor).length;
  return [
    alerts.length > 0 && counted(alerts.length, "alert"),
    hosts > 0 && `${counted(hosts, "host")} down`,
    down.length > hosts && `${counted(down.length - hosts, "agent")} down`,
  ].filter(Boolean).join(", ") || "All is well";
}

/** Each names the part, what visitors will notice and the remedy. */
export function Faults(): VNode | null {
  const watches = useConsole().site.obeying["add-note"];
  // What the watch misses comes first, since it is often the cause of the rest.
  const alerts = useFeed("alerts")?.toSorted((a, b) => +watches.includes(b.agent) - +watches.includes(a.agent)) ?? [];
  const faults = [
    ...(useFeed("absences") ?? []).map(({ id, text }) => ({ source: id, text })),
    ...alerts.map(({ agent, id, text }) => ({ source: `${agent} · ${id}`, text })),
  ];
  if (faults.length === 0) return null;
  return (
    <section aria-labelledby="alerts-title">
      <h2 id="alerts-title">What needs attention</h2>
      <ul class="alerts" tabIndex={0}>
        {faults.map(({ source, text }) => {
          const [fault, ...rest] = text.split(/(?<=\.) (?=[A-Z])/);
          return (
            <li key={source}>
              <span class="warning" aria-hidden="true">!</span>
              <p>
                {fault} <span>{rest.join(" ")}</span>
              </p>
              <small>{source}</small>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
