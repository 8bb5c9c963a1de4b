import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import net from "node:net";
import tls from "node:tls";
import { MqttClient } from "mqtt";
import { Backoff } from "../core/backoff.ts";
import type { Cancel, Clock } from "../core/clock.ts";
import { causeOf } from "../core/errors.ts";
import { authority } from "../core/listen.ts";
import type { Credentials } from "../core/secret.ts";
import type { BrokerAddress } from "./broker_address.ts";
import type { Client, Connect, Message, Transport, TransportEvents } from "./transport.ts";

/** A silent connection is given up after one and a half times this. */
const KEEPALIVE_S = 3;
const CONNECT_TIMEOUT_MS = 2500;
const GOODBYE_MS = 1000;
/** With this much unsent, the network is not keeping up, and a frame would be stale before it left. */
const BACKLOG_BYTES = 256 * 1024;
/** A connection that lasted this long was a good one, and the next attempt need not wait. */
const STABLE_MS = 5000;

/** Reaches a broker over TCP or TLS, in MQTT 3.1.1. */
export function overMqtt(address: BrokerAddress, clock: Clock, credentials?: Credentials): Connect {
  return (client, events) => new MqttTransport(address, clock, credentials, client, events);
}

/** Each attempt has a new MQTT.js client, because one that reconnects also sends what it had queued. */
class MqttTransport implements Transport {
  readonly #backoff = new Backoff({ first_ms: 100, longest_ms: 1000 });
  #live?: { readonly mqtt: MqttClient; readonly socket: net.Socket; readonly gone: Promise<void> };
  readonly #changes = new Map<string, Promise<unknown>>();
  #cancelRetry: Cancel = () => {};
  #closed = false;

  constructor(
    private readonly address: BrokerAddress,
    private readonly clock: Clock,
    private readonly credentials: Credentials | undefined,
    private readonly client: Client,
    private readonly events: TransportEvents,
  ) {
    this.#attempt();
  }

  publish({ topic, payload, qos, retain }: Message, acknowledged?: () => void): void {
    if (!this.#live?.mqtt.connected || (qos === 0 && this.#live.socket.writableLength > BACKLOG_BYTES)) return;
    const done = acknowledged && ((error?: Error): unknown => error || acknowledged());
    this.#live.mqtt.publish(topic, asBuffer(payload), { qos, retain }, done);
  }

  subscribe(filter: string, qos: 0 | 1, answered?: (granted: boolean) => void): void {
    this.#inTurn(
      filter,
      (mqtt) =>
        mqtt.subscribeAsync(filter, { qos }).then(() => answered?.(true), () => mqtt.connected && answered?.(false)),
    );
  }

  unsubscribe(filter: string): void {
    this.#inTurn(filter, (mqtt) => mqtt.unsubscribeAsync(filter));
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#cancelRetry();
    if (this.#live === undefined) return;
    const { mqtt, socket, gone } = this.#live;
    const cancel = this.clock.after(mqtt.connected ? GOODBYE_MS : 0, () => socket.destroy());
    if (mqtt.connected) mqtt.end();
    await gone;
    cancel();
  }

  /** aedes can carry out two changes to one filter in the wrong order, so each waits for the last to be acknowledged. */
  #inTurn(filter: string, change: (mqtt: MqttClient) => Promise<unknown>): void {
    const mqtt = this.#live?.mqtt;
    if (!mqtt?.connected) return;
    // If the connection has gone, the next one starts afresh.
    const send = (): Promise<unknown> => mqtt.connected ? change(mqtt).catch(() => {}) : Promise.resolve();
    const turn = this.#changes.get(filter)?.then(send) ?? send();
    this.#changes.set(filter, turn);
    turn.then(() => this.#changes.get(filter) === turn && this.#changes.delete(filter));
  }

  #attempt(): void {
    this.#changes.clear();
    const { host, port, secure, ca } = this.address;
    const { id, will } = this.client;
    const socket = secure ? tls.connect({ host, port, ca }) : net.connect({ host, port });
    // With Nagle's algorithm on, a QoS 1 round trip takes 44 ms instead of less than one.
    socket.setNoDelay(true);
    const mqtt = new MqttClient(() => socket, {
      ...this.credentials,
      // A broker throws a client off when another has its id, so one with a lesser login must not be able to guess it.
      clientId: this.credentials
        ? `${id}--${createHmac("sha256", this.credentials.password).update(id).digest("hex").slice(0, 16)}`
        : id,
      protocolVersion: 4,
      will: will && { ...will, payload: asBuffer(will.payload) },
      keepalive: KEEPALIVE_S,
      // Only an answered ping proves that both directions work.
      reschedulePings: false,
      timerVariant: "native",
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
      resubscribe: false,
      queueQoSZero: false,
      // The cache is 65,536 buffers, built at the first packet.
      writeCache: false,
    });
    let reason: string | undefined;
    let connected_ms = Infinity;
    mqtt.on("error", (error) => reason ??= explain(error));
    socket.on("error", (error) => reason ??= explain(error));
    mqtt.on("connect", () => {
      connected_ms = this.clock.now_ms();
      if (!this.#closed) this.events.up();
    });
    mqtt.on("message", (topic, payload, { qos, retain }) => {
      if (!this.#closed) this.events.message({ topic, payload, qos: qos === 0 ? 0 : 1, retain });
    });
    const gone = new Promise<void>((resolve) => socket.once("close", () => resolve())).then(() => {
      mqtt.end(true);
      this.#live = undefined;
      if (this.#closed) return;
      if (this.clock.now_ms() - connected_ms > STABLE_MS) this.#backoff.reset();
      this.#cancelRetry = this.clock.after(this.#backoff.next_ms(), () => this.#attempt());
      reason ??= "it closed the connection, as it does when it stops or when the same agent runs twice";
      this.events.down(`no connection to the broker at ${authority(host, port)}: ${reason}`);
    });
    this.#live = { mqtt, socket, gone };
  }
}

function explain(error: Error): string {
  return /keepalive timeout|connack timeout/i.test(error.message) ? "it does not answer" : causeOf(error);
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
