import type { Cancel } from "../../../core/clock.ts";
import { quote } from "../../../core/errors.ts";
import type { EdgeContext } from "../../../edge/link/context.ts";
import { brokerUrl } from "../../../mqtt/broker_address.ts";
import { complaints } from "../../../mqtt/complaints.ts";
import { controls } from "../../../mqtt/controls.ts";
import { toJson } from "../../../mqtt/payload.ts";
import { Session } from "../../../mqtt/session.ts";
import type { Connect } from "../../../mqtt/transport.ts";
import type { HomeAssistantConfig } from "./config.ts";
import { type Device, deviceOf, discovery, statePayload } from "./discovery.ts";
import { ENTITIES, type Entity } from "./entities.ts";
import { followRoom } from "./readings.ts";

const TICK_MS = 250;
/** Home Assistant's broker restarts with its updates, which needs nobody. */
const GRACE_MS = 60_000;
/** Longer than any command. The rest of a payload is not even read. */
const COMMAND_BYTES = 100;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** Keeps the room on Home Assistant's broker until the agent stops. All is retained, and so outlasts its restarts. */
export function startBridge(config: HomeAssistantConfig, connect: Connect, context: EdgeContext): void {
  const { bus, clock, log, peers } = context;
  const device = deviceOf(context.site.name, config);
  const entities = ENTITIES.filter(({ from, control }) =>
    (from === undefined || peers(from).length > 0) && (config.control || control === undefined)
  );
  const availability = `${device.base}/availability`;
  const session = new Session({
    connect,
    client: { id: device.id, will: { topic: availability, payload: encoder.encode("offline"), qos: 1, retain: true } },
    log,
    onError: context.fail,
  });
  const said = new Map<string, string>();
  const say = (topic: string, text: string): void => {
    if (said.get(topic) !== text) session.retain(topic, encoder.encode(text));
    said.set(topic, text);
  };

  // An earlier run may have had entities that this one has not.
  const removing = toJson(discovery(device, entities, ENTITIES.filter((entity) => !entities.includes(entity))));
  session.watch((phase) => {
    if (phase === "restoring") session.send({ topic: device.configTopic, payload: removing, qos: 1, retain: true });
    if (phase === "online") log.info(`${quote(device.name)} is announced on ${brokerUrl(config.url)}`);
  });
  say(device.configTopic, JSON.stringify(discovery(device, entities)));

  const read = followRoom(context);
  const sampled_ms = new Map<Entity, number>();
  const tick = (): void => {
    const room = read();
    for (const entity of entities) {
      const state = entity.state(room);
      if (entity.sampled && clock.now_ms() - (sampled_ms.get(entity) ?? -Infinity) < 1000 * config.every) continue;
      if (state !== undefined) sampled_ms.set(entity, clock.now_ms());
      say(`${device.base}/${entity.key}`, statePayload(state));
      if (entity.attributes) say(`${device.base}/${entity.key}/attributes`, JSON.stringify(entity.attributes(room)));
    }
    say(availability, bus.online ? "online" : "offline");
  };
  tick();
  clock.every(TICK_MS, tick);
  if (config.control) obey(session, device, entities, context);
  alertWhileAway(session, config, context);

  context.defer(() => {
    say(availability, "offline");
    // A demo leaves nothing behind.
    if (config.simulated) { for (const topic of said.keys()) say(topic, ""); }
    return session.close();
  });
}

function obey(session: Session, { base }: Device, entities: readonly Entity[], context: EdgeContext): void {
  const complain = complaints("Home Assistant", context);
  const set = controls(context, complain);
  for (const { key, control } of entities) {
    if (control === undefined) continue;
    session.listen(`${base}/${key}/set`, 1, ({ topic, payload, retain }) => {
      if (payload.length === 0) return;
      if (retain) return complain(`a command was left retained on ${topic}, and is obeyed only when it is sent`);
      const text = decoder.decode(payload.subarray(0, COMMAND_BYTES));
      const settings = payload.length > COMMAND_BYTES ? undefined : control.read(text);
      if (settings) set(settings);
      else complain(`${topic} takes ${control.takes}, and got ${quote(text)}`);
    });
  }
}

function alertWhileAway(session: Session, { url }: HomeAssistantConfig, { alerts, clock }: EdgeContext): void {
  const text = `Home Assistant's broker at ${brokerUrl(url)} has taken no connection for a minute. ` +
    "Visitors notice nothing, unless its automations run the room. Check that broker, and the login; the log has the cause.";
  const wait = (): Cancel => clock.after(GRACE_MS, () => alerts.raise("home-assistant", text));
  let cancel = wait();
  session.watch((phase) => {
    cancel();
    if (phase === "offline") cancel = wait();
    else alerts.clear("home-assistant");
  });
}
