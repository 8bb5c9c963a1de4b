import { Counter, Gauge, Registry } from "prom-client";
import { PROCESS_STATES } from "../../../mqtt/topics/hosts.ts";
import { PHASES } from "../../../mqtt/topics/hours.ts";
import { MODES } from "../../../mqtt/topics/room.ts";
import type { FeedsOf } from "../../console/feed.ts";

export const METRICS_TYPE = "text/plain; version=0.0.4";

type HealthFeeds = FeedsOf<"broker" | "mode" | "agents" | "alerts" | "hosts" | "opening" | "uptime">;
type Labels = Readonly<Record<string, string>>;
type Sample = readonly [value: number, labels?: Labels];
type Family = readonly [name: string, help: string, samples: readonly Sample[]];

/** How the site stands, in Prometheus's text format. What is not known has no sample. */
export function metricsOf(site: string, feeds: HealthFeeds): Promise<string> {
  const registry = new Registry();
  registry.setDefaultLabels({ site });
  for (const [name, help, samples] of [...ofRoom(feeds), ...ofAgents(feeds), ...ofHosts(feeds)]) {
    if (samples.length === 0) continue;
    const labelNames = Object.keys(samples[0][1] ?? {});
    const options = { name: `innervate_${name}`, help, labelNames, registers: [registry] };
    const metric = name.endsWith("_total") ? new Counter(options) : new Gauge(options);
    for (const [value, labels = {}] of samples) {
      if (metric instanceof Gauge) metric.set(labels, value);
      else metric.inc(labels, value);
    }
  }
  return registry.metrics();
}

function ofRoom(feeds: HealthFeeds): Family[] {
  const alerts = feeds.alerts.read();
  const days = feeds.uptime.read()?.days;
  const total = (key: "due_s" | "working_s"): Sample[] => days ? [[days.reduce((sum, day) => sum + day[key], 0)]] : [];
  return [
    ["broker_connected", "Whether the console can reach the broker.", [[Number(feeds.broker.read())]]],
    ["alerts", "How many alerts stand.", alerts ? [[alerts.length]] : []],
    ["alert", "1 for each alert that stands.", alerts?.map(({ agent, id }) => [1, { agent, alert: id }]) ?? []],
    ["mode", "1 for the room's mode.", oneOf("mode", MODES, feeds.mode.read()?.mode)],
    ["phase", "1 for the phase of the opening hours.", oneOf("phase", PHASES, feeds.opening.read()?.phase)],
    ["due_seconds", "For which the room should have been open, over the uptime record.", total("due_s")],
    ["working_seconds", "Of those, with no agent missing that visitors would notice.", total("working_s")],
  ];
}

/** Only the site's own, since a visiting program could make series without end. */
function ofAgents(feeds: HealthFeeds): Family[] {
  const agents = feeds.agents.read()!.filter(({ expected, standing }) => expected && standing !== "unknown");
  const heard = agents.flatMap(({ id, health }) => health ? { ...health, agent: id } : []);
  return [
    [
      "agent_up",
      "Whether an agent or a supervisor is running.",
      agents.map(({ id, kind, host, standing }) => [+(standing === "ready"), { agent: id, kind: kind!, host: host! }]),
    ],
    ["agent_uptime_seconds", "Since it started.", heard.map(({ agent, uptime_s }) => [uptime_s, { agent }])],
    ["agent_restarts_total", "Since its host started.", heard.map(({ agent, restarts }) => [restarts, { agent }])],
    [
      "agent_clock_offset_seconds",
      "How far its host's clock is ahead of site time.",
      heard.flatMap(({ agent, clock }) => clock ? [[clock.offset_ms / 1000, { agent }] as const] : []),
    ],
    [
      "agent_dropped_messages_total",
      "Messages that it did not act on.",
      heard.flatMap(({ agent, dropped }) =>
        Object.entries(dropped).map(([reason, n]) => [n, { agent, reason }] as const)
      ),
    ],
    [
      "agent_figure",
      "A figure of its health report, in the unit that ends the figure's name.",
      heard.flatMap(({ agent, figures }) =>
        figures.map(({ name, value }) => [value, { agent, figure: name }] as const)
      ),
    ],
  ];
}

function ofHosts(feeds: HealthFeeds): Family[] {
  const hosts = Object.values(feeds.hosts.read()!).flatMap((state) => state ?? []);
  const processes = hosts.flatMap(({ host, processes }) =>
    processes.map(({ name, state, restarts }) => ({ state, restarts, labels: { host, process: name } }))
  );
  return [
    [
      "host_info",
      "1 for what a host runs.",
      hosts.map(({ host, version, deployment = "" }) => [1, { host, version, deployment }]),
    ],
    [
      "process_state",
      "1 for the state of a supervised process.",
      processes.flatMap(({ state, labels }) => oneOf("state", PROCESS_STATES, state, labels)),
    ],
    [
      "process_restarts_total",
      "How often its supervisor has had to start it again.",
      processes.map(({ restarts, labels }) => [restarts, labels]),
    ],
  ];
}

function oneOf(label: string, all: readonly string[], chosen: string | undefined, labels?: Labels): Sample[] {
  return chosen === undefined ? [] : all.map((each) => [Number(each === chosen), { ...labels, [label]: each }]);
}
