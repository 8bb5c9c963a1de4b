import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import type { HostState } from "../../../../mqtt/topics/hosts.ts";
import { useFeed } from "../../../console/page/live.ts";
import { figure, span } from "../../../console/page/wording.ts";
import type { AgentReport } from "../../../operations/watch/roster.ts";
import { AgentRow, type Supervised } from "./agent_row.tsx";
import { isSupervisor, PROCESSES, STANDINGS } from "./standing.ts";

const COLUMNS = ["Agent", "State", "Uptime", "Restarts", "Clock offset", "Dropped", "Figures"];

/** Every agent, under the PC that it runs on now. */
export function Hosts(): VNode {
  const reports = useFeed("agents")?.toSorted((a, b) => a.id.localeCompare(b.id)) ?? [];
  const states = useFeed("hosts") ?? {};
  const supervisors = reports.filter(isSupervisor);
  const processes = supervisors.flatMap(({ id, host }) =>
    (states[id]?.processes ?? []).filter(({ state }) => state !== "standing-by")
      .map((process): Supervised & { host?: string } => ({ ...process, host, supervisor: id }))
  );
  const rows = reports.filter((report) => !isSupervisor(report)).map((agent) => {
    const process = processes.find(({ name }) => name === agent.id);
    return { agent, process, host: process?.host ?? agent.host };
  });
  const hosts = [...new Set([...supervisors, ...rows].map(({ host }) => host))].sort();
  return (
    <>
      {hosts.map((host) => {
        const supervisor = supervisors.find((report) => report.host === host);
        const state = supervisor && states[supervisor.id];
        const own = rows.filter((row) => row.host === host);
        const spare = state?.processes.filter(({ state }) => state === "standing-by").map(({ name }) => name) ?? [];
        return (
          <section key={host ?? ""} class="host" data-host={host}>
            <header>
              <h2>
                {host === undefined ? "Host unknown" : (
                  <>
                    Host <b>{host}</b>
                  </>
                )}
              </h2>
              {supervisor && <Supervisor report={supervisor} state={state} />}
            </header>
            <div class="agents">
              {own.length > 0 && (
                <div class="columns" aria-hidden="true">{COLUMNS.map((title) => <span key={title}>{title}</span>)}</div>
              )}
              {own.map(({ agent, process }) => <AgentRow key={agent.id} agent={agent} process={process} />)}
              {spare.length > 0 && <p class="spare">Standing by to run {spare.join(", ")}.</p>}
            </div>
          </section>
        );
      })}
    </>
  );
}

function Supervisor({ report: { standing, health }, state }: { report: AgentReport; state?: HostState }): VNode {
  const { word, tone } = STANDINGS[standing];
  const broker = state?.processes.find(({ name }) => name === "$broker");
  return (
    <ul>
      {state && <li>Version {state.version}{state.deployment && `, deployment ${state.deployment}`}</li>}
      {state?.on_trial && <li class="notable">On trial</li>}
      {health && <li>Up {span(health.uptime_s)}</li>}
      {health?.figures.map(({ label, value, unit }, i) => <li key={i}>{label} {figure(value, unit)}</li>)}
      {broker && (
        <li class="standing" data-tone={PROCESSES[broker.state].tone}>
          Broker {PROCESSES[broker.state].word.toLowerCase()}
          {broker.restarts > 0 && <span class="notable">, {counted(broker.restarts, "restart")}</span>}
        </li>
      )}
      <li class="standing" data-tone={tone}>Supervisor {word.toLowerCase()}</li>
    </ul>
  );
}
