// What a host sees of its site through the broker.
import type { Clock } from "../../../core/clock.ts";
import { causeOf } from "../../../core/errors.ts";
import { logFor } from "../../../core/log.ts";
import { usesSiteAuthority } from "../../../core/tls.ts";
import { brokerUrl } from "../../../mqtt/broker_address.ts";
import { openClient } from "../../../mqtt/client.ts";
import { overMqtt } from "../../../mqtt/mqtt_transport.ts";
import { type BrokerAccess, brokerAccess } from "../../site/broker_access.ts";
import { agentsOn } from "../../site/references.ts";
import type { Host, Site } from "../../site/site.ts";
import { hasAuthority } from "../authority.ts";
import type { Finding } from "./finding.ts";

const POLL_MS = 50;
const PATIENCE_MS = { broker: 4000, timekeeper: 2500 };
/** Agents correct for any offset. Past this, though, chrony is not working, and the hosts' logs do not line up. */
const MAX_OFFSET_MS = 50;
const NOT_UP: Finding = { check: "broker", verdict: "warning", detail: "this host runs it, and is not up" };

export async function diagnoseNetwork(site: Site, host: Host, clock: Clock): Promise<Finding[]> {
  const isBeforeFirstStart = !hasAuthority(site) && site.broker.embedded_on === host.name &&
    usesSiteAuthority(site.broker);
  if (isBeforeFirstStart) return [NOT_UP];
  const access: BrokerAccess | string = await brokerAccess(site, host.name).catch(causeOf);
  if (typeof access === "string") return [{ check: "broker", verdict: "failure", detail: access }];
  const until = async (isDone: () => unknown, limit_ms: number): Promise<void> => {
    for (let waited_ms = 0; waited_ms < limit_ms && !isDone(); waited_ms += POLL_MS) await clock.sleep(POLL_MS);
  };
  let complaint: string | undefined;
  await using client = openClient({
    id: `doctor-${Deno.pid}`,
    site,
    clock,
    connect: overMqtt(access.address, clock, access.credentials),
    log: logFor("doctor", (_level, _source, message) => complaint ??= message.replace("; trying again", "")),
  });
  const states = new Map<string, string>();
  const alerts = new Map<string, string | undefined>();
  client.bus.watchPresence((seen) =>
    "state" in seen ? states.set(seen.agent, seen.state) : alerts.set(`${seen.agent}/${seen.alert}`, seen.text)
  );
  await until(() => client.bus.online || complaint, PATIENCE_MS.broker);
  if (!client.bus.online) {
    const isOwn = [site.broker.embedded_on, site.broker.mosquitto_on].includes(host.name) &&
      complaint?.includes("connection refused");
    if (isOwn) return [NOT_UP];
    return [{ check: "broker", verdict: "failure", detail: complaint ?? "it does not answer" }];
  }

  await until(() => client.time.offset(), PATIENCE_MS.timekeeper);
  const offset = client.time.offset();
  const isNear = offset && Math.abs(offset.offset_ms) - offset.error_ms <= MAX_OFFSET_MS;
  const absent = agentsOn(site, host.name).map(({ id }) => id).filter((id) => states.get(id) !== "ready");
  return [
    { check: "broker", verdict: "ok", detail: brokerUrl(access.address) },
    {
      check: "clock",
      verdict: isNear ? "ok" : "warning",
      detail: offset
        ? `${offset.offset_ms.toFixed(1)} ± ${offset.error_ms.toFixed(1)} ms ahead of site time${
          isNear ? "" : "; look at `chronyc sources`"
        }`
        : `the timekeeper, ${site.timekeeper}, does not answer`,
    },
    absent.length > 0
      ? { check: "agents", verdict: "warning", detail: `not running: ${absent.join(", ")}` }
      : { check: "agents", verdict: "ok", detail: "all are running" },
    ...[...alerts].flatMap(([key, text]): Finding[] =>
      text ? [{ check: `alert ${key}`, verdict: "warning", detail: text }] : []
    ),
  ];
}
