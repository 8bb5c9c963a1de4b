import { pbkdf2Sync, randomBytes } from "node:crypto";
import { isProgram } from "../../../core/user_module.ts";
import { MAX_CONNECTIONS, MAX_PACKET_BYTES } from "../../../mqtt/broker.ts";
import { deviceId } from "../../../mqtt/presence.ts";
import { topicName } from "../../../mqtt/topic.ts";
import { supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { replayName } from "../../../mqtt/topics/replay.ts";
import { TIME } from "../../../mqtt/topics/system.ts";
import { CATALOGUE } from "../../components/catalogue.ts";
import { agentsOn } from "../../site/references.ts";
import type { Site } from "../../site/site.ts";
import { SUPERVISOR_ASKS } from "../supervisor/mirror.ts";
import type { Keys } from "./keys.ts";

/** Mosquitto's own. The passwords are random, so more would add nothing. */
const HASH_ROUNDS = 101;
/** Room for all of a large site's retained state, which a new subscriber is sent at once. */
const MAX_IN_FLIGHT_BYTES = 8 * 1024 * 1024;

/** Its paths start at the folder that it lies in, which is where the supervisor starts Mosquitto. */
export function mosquittoConfig({ broker: { url, listen } }: Site): string {
  return `# Written by innervate deploy.
listener ${url.port} ${listen}
certfile broker.crt
keyfile broker.key
tls_version tlsv1.2
allow_anonymous false
password_file passwords
acl_file access
set_tcp_nodelay true
# Agents publish their state again.
persistence false
max_connections ${MAX_CONNECTIONS}
max_packet_size ${MAX_PACKET_BYTES}
# For each subscriber that has fallen behind. With no limit on what is in flight, the queue's limits would never apply.
max_inflight_messages 0
max_inflight_bytes ${MAX_IN_FLIGHT_BYTES}
max_queued_bytes ${2 * MAX_PACKET_BYTES}
log_dest stderr
log_type error
log_type warning
log_timestamp false
# Only if root starts it: it would become a user who cannot read these files.
user root
`;
}

export function passwordFile({ passwords }: Keys): string {
  return Array.from(passwords, ([user, password]) => {
    const salt = randomBytes(12);
    const hash = pbkdf2Sync(password, salt, HASH_ROUNDS, 64, "sha512");
    return `${user}:$7$${HASH_ROUNDS}$${salt.toString("base64")}$${hash.toString("base64")}\n`;
  }).join("");
}

/** Everyone may read the site. A host may publish its agents' topics, their replies, and the commands that they ask. */
export function accessList(site: Site): string {
  const speakers = [
    ...site.agents.map(({ id, kind, config }) => ({
      id,
      kind: kind.kind,
      asks: kind.asks?.(config) ?? [],
      publishes: kind.publishes?.(config) ?? [],
    })),
    ...site.hosts.map(({ name }) => ({ id: supervisorOf(name), kind: "host", asks: SUPERVISOR_ASKS, publishes: [] })),
  ];
  const owns = ({ id, kind }: typeof speakers[number], owner: string): boolean =>
    owner === kind || owner === "any" || (owner === "user" && isProgram(kind)) ||
    (owner === "timekeeper" && id === site.timekeeper);
  const asking = ({ owner, channel }: { owner: string; channel: string }): string[] =>
    speakers.filter((speaker) => owns(speaker, owner)).map(({ id }) => topicName(site.name, id, channel));

  const ofHost = (host: string): string[] => {
    const ids = [supervisorOf(host), ...agentsOn(site, host).map(({ id }) => id)];
    return speakers.filter(({ id }) => ids.includes(id)).flatMap((speaker) => [
      `homie/5/${deviceId(site.name, speaker.id)}/#`,
      // A user's agent has topics of its own.
      ...isProgram(speaker.kind) ? [topicName(site.name, speaker.id, "#")] : [],
      ...CATALOGUE.filter((topic) => owns(speaker, topic.owner) || speaker.publishes.includes(topic))
        .map(({ kind, channel }) =>
          topicName(site.name, speaker.id, kind === "command" ? `${channel}/reply` : channel)
        ),
      ...[TIME, ...speaker.asks].flatMap(asking),
    ]);
  };
  const replay = replayName(site.name);
  const replayed = [`innervate/${replay}/#`, ...speakers.map(({ id }) => `homie/5/${deviceId(replay, id)}/#`)];
  const entry = (user: string, writes: readonly string[]): string =>
    [`user ${user}`, `topic read innervate/${site.name}/#`, `topic read innervate/${replay}/#`, "topic read homie/5/#"]
      .concat([...new Set(writes)].map((topic) => `topic write ${topic}`)).join("\n");
  const commands = CATALOGUE.filter(({ kind }) => kind === "command").flatMap(asking);
  const own = speakers.filter(({ kind }) => isProgram(kind)).map(({ id }) => topicName(site.name, id, "+"));
  const requests = CATALOGUE.filter(({ owner, channel, isOpen }) => (owner === "any" && channel !== "health") || isOpen)
    .map(({ channel }) => topicName(site.name, "operator", channel));
  return [
    "# Written by innervate deploy, from the topics and the site file.",
    ...site.hosts.map(({ name }) => entry(name, ofHost(name))),
    entry("operator", [...commands, ...own, ...requests, ...replayed]),
    entry("viewer", []),
  ].join("\n\n") + "\n";
}
