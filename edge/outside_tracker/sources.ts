// The ways by which a tracker's words come in: UDP, MQTT, and the link to its twin.
import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { RealClock } from "../../core/clock.ts";
import { InputError, quote } from "../../core/errors.ts";
import { credentialsOf } from "../../core/login.ts";
import { readText } from "../../core/text.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { deviceId } from "../../mqtt/presence.ts";
import { Session } from "../../mqtt/session.ts";
import type { Connect } from "../../mqtt/transport.ts";
import type { EdgeContext } from "../link/context.ts";
import { unpack } from "../osc/codec.ts";
import { listen } from "../osc/listener.ts";
import { ID_LEVEL, type OutsideTrackerConfig, USUAL_PORTS } from "./config.ts";
import { plainOscReader, readAugmenta, readJson, tuioReader } from "./formats.ts";
import type { Reports } from "./reports.ts";

export interface SourceContext extends EdgeContext {
  /** Reaches the site's own broker. */
  readonly connect: Connect;
}

export const TWIN_DEVICE = "tracker";
/** The twin's link carries one packet after another, each after its length in four bytes, as TUIO over TCP does. */
export const LENGTH_BYTES = 4;

/** Passes on all that the tracker says. `heard` is called whenever it has said something of its format. */
export async function openSources(
  config: OutsideTrackerConfig,
  reports: Reports,
  heard: () => void,
  context: SourceContext,
): Promise<void> {
  const { format } = config;
  if (format === "mqtt") {
    const take = (topic: string, payload: Uint8Array): void => {
      if (readJson(config, topic, payload, reports)) heard();
    };
    if (!config.unplugged) await subscribe(config, take, context);
    // The twin puts a message's topic on a line before its payload.
    linkToTwin(config, context, (packet) => {
      const end = packet.indexOf(0x0a);
      take(new TextDecoder().decode(packet.subarray(0, end)), packet.subarray(end + 1));
    });
    return;
  }
  const read = format === "tuio" ? tuioReader() : format === "osc" ? plainOscReader(config) : readAugmenta;
  let isKnown = false;
  const packet = (bytes: Uint8Array, peer: string): void => {
    try {
      const messages = unpack(bytes);
      if (read(messages, peer, reports)) {
        isKnown = true;
        heard();
      } else if (!isKnown && messages.length > 0) {
        // A tracker may say much else, which is worth a word only while nothing has been understood.
        reports.dropped(`${quote(messages[0].address)} is not an address of ${config.address ?? format}`);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reports.dropped(error.message);
    }
  };
  const stranger = (peer: string): void => reports.dropped(`${peer} is not listed under allow`);
  if (!config.unplugged) {
    await listen({ ...config, port: config.port ?? USUAL_PORTS[format] }, { packet, stranger }, context);
  }
  linkToTwin(config, context, (bytes) => packet(bytes, "twin"));
}

async function subscribe(
  { broker, topic }: OutsideTrackerConfig,
  take: (topic: string, payload: Uint8Array) => void,
  context: SourceContext,
): Promise<void> {
  const { id, clock, log, site } = context;
  let { connect } = context;
  if (broker) {
    const credentials = await clock.waitFor(credentialsOf(broker, site.folder));
    const ca = broker.ca && await clock.waitFor(readText(resolve(site.folder, broker.ca), { max_mb: 1 }));
    // The agent's own clock stops with it, and the connection still has its goodbye to time.
    connect = overMqtt({ ...broker.url, ca }, new RealClock(), credentials);
  }
  const session = new Session({
    connect,
    client: { id: `${deviceId(site.name, id)}--source` },
    log,
    onError: context.fail,
  });
  context.defer(() => session.close());
  session.listen(topic!.replace(ID_LEVEL, "+"), 0, (message) => {
    // A retained position is of someone who may have left long ago.
    if (!message.retain) take(message.topic, message.payload);
  });
}

function linkToTwin({ link }: OutsideTrackerConfig, context: EdgeContext, take: (packet: Uint8Array) => void): void {
  if (link === undefined) return;
  let pending = Buffer.alloc(0);
  context.link({ name: TWIN_DEVICE, address: link, baud: 0, writesWhileClosed: true }, {
    up: () => {
      pending = Buffer.alloc(0);
    },
    down() {},
    data(bytes) {
      pending = Buffer.concat([pending, bytes]);
      while (pending.length >= LENGTH_BYTES && pending.length >= LENGTH_BYTES + pending.readUInt32BE(0)) {
        const end = LENGTH_BYTES + pending.readUInt32BE(0);
        take(pending.subarray(LENGTH_BYTES, end));
        pending = pending.subarray(end);
      }
    },
  });
}
