/** One MQTT 3.1.1 message. On arrival, `retain` says that the broker had kept it from before the subscription. */
export interface Message {
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly qos: 0 | 1;
  readonly retain: boolean;
}

export interface TransportEvents {
  /** Connected, with no subscriptions. */
  up(): void;
  /** A connection ended or an attempt failed. Another attempt follows. */
  down(reason: string): void;
  message(message: Message): void;
}

/** A connection to a broker that keeps coming back. It holds nothing over from one connection to the next. */
export interface Transport {
  /** Sends now or never. `acknowledged` is called once the broker has a QoS 1 message. */
  publish(message: Message, acknowledged?: () => void): void;
  /** `answered` is called if the broker grants or refuses it before the connection ends. */
  subscribe(filter: string, qos: 0 | 1, answered?: (granted: boolean) => void): void;
  unsubscribe(filter: string): void;
  /** Sends what is on its way, within a second, and says goodbye, so that the will is not published. */
  close(): Promise<void>;
}

export interface Client {
  readonly id: string;
  /** What the broker publishes if the connection dies. */
  readonly will?: Message;
}

/** A way to reach a broker. No event is raised before it returns. */
export type Connect = (client: Client, events: TransportEvents) => Transport;

/** Whether a topic filter, with its `+` and `#` wildcards, covers a topic. */
export function matches(filter: string, topic: string): boolean {
  const wanted = filter.split("/");
  const levels = topic.split("/");
  for (let i = 0; i < wanted.length; i++) {
    if (wanted[i] === "#") return true;
    if (i >= levels.length || (wanted[i] !== "+" && wanted[i] !== levels[i])) return false;
  }
  return wanted.length === levels.length;
}
