import { z } from "zod";
import type { Clock } from "../../core/clock.ts";
import { RateLimit } from "../../core/rate_limit.ts";
import type { PageMessage, ServerMessage } from "./protocol.ts";

const MAX_MESSAGE_CHARACTERS = 16_384;
/** Ten fingers that drag make 200 a second, and a link that stalls delivers seconds of them at once. */
const MAX_MESSAGES_HZ = 1000;
/** Updates on their way to one page. The socket's own buffers would hold half a minute of old frames. */
const WINDOW = 6;
/** A page hears something this often, and takes a longer silence for a lost server. */
const HEARTBEAT_MS = 1000;
/** A page that acknowledges nothing for this long is asleep or gone, and connects again when it wakes. */
const PATIENCE_MS = 30_000;
/** Only a program that asks and never reads can pass this. */
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

/** From RFC 6455, section 7.4.1. */
export const CLOSE = { goingAway: 1001, policy: 1008, tooBig: 1009 };

const pageMessage: z.ZodType<PageMessage> = z.discriminatedUnion("type", [
  z.object({ type: z.literal("watch"), feeds: z.array(z.string()).max(100) }),
  z.object({ type: z.literal("seen") }),
  z.object({ type: z.literal("time"), asked_ms: z.number() }),
  z.object({ type: z.literal("inquire"), id: z.int(), request: z.unknown() }),
  z.object({ type: z.literal("ask"), id: z.int(), command: z.string(), agent: z.string(), request: z.unknown() }),
]);

export interface ViewerListener {
  opened(): void;
  heard(message: Exclude<PageMessage, { type: "seen" }>): void;
  /** It is being cut off for what it sent or for falling behind. */
  expelled(): void;
  /** Called once, however it ends. */
  left(): void;
}

/** One open page: checks what it sends, and sends it no more than it can take. */
export class Viewer {
  /** The feeds that it watches, each with the value that it was sent last. */
  readonly watched = new Map<string, unknown>();
  readonly #socket: WebSocket;
  readonly #clock: Clock;
  readonly #listener: ViewerListener;
  readonly #rate = new RateLimit(MAX_MESSAGES_HZ);
  #unseen = 0;
  #updated_ms: number;
  #gone = false;

  constructor(socket: WebSocket, clock: Clock, listener: ViewerListener) {
    this.#socket = socket;
    this.#clock = clock;
    this.#listener = listener;
    this.#updated_ms = clock.now_ms();
    socket.onopen = () => listener.opened();
    socket.onmessage = ({ data }) => this.#hear(data);
    socket.onclose = () => this.#leave();
    socket.onerror = () => this.#leave();
  }

  send(message: ServerMessage): void {
    this.#write(JSON.stringify(message));
  }

  /** Sends what has changed, as `"name":value` members, unless the page is behind; then it is not even asked for. */
  update(changes: () => string[]): void {
    if (this.#socket.readyState !== WebSocket.OPEN) return;
    const quiet_ms = this.#clock.now_ms() - this.#updated_ms;
    if (this.#unseen >= WINDOW) return quiet_ms > PATIENCE_MS ? this.#expel(CLOSE.policy, "too slow") : undefined;
    const members = changes();
    if (members.length === 0 && quiet_ms < HEARTBEAT_MS) return;
    this.#unseen++;
    this.#updated_ms = this.#clock.now_ms();
    this.#write(`{"type":"update","feeds":{${members.join(",")}}}`);
  }

  close(code: number, reason: string): void {
    this.#socket.close(code, reason);
    this.#leave();
  }

  #write(text: string): void {
    if (this.#socket.readyState !== WebSocket.OPEN) return;
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) this.#expel(CLOSE.policy, "too slow");
    else this.#socket.send(text);
  }

  #hear(data: unknown): void {
    if (this.#gone) return;
    if (!this.#rate.allows(this.#clock.now_ms())) return this.#expel(CLOSE.policy, "too many messages");
    if (typeof data !== "string") return this.#expel(CLOSE.policy, "messages must be text");
    if (data.length > MAX_MESSAGE_CHARACTERS) return this.#expel(CLOSE.tooBig, "the message is too long");
    const message = parse(data);
    if (message === undefined) this.#expel(CLOSE.policy, "the message is malformed");
    else if (message.type === "seen") this.#unseen = Math.max(0, this.#unseen - 1);
    else this.#listener.heard(message);
  }

  #expel(code: number, reason: string): void {
    this.#listener.expelled();
    this.close(code, reason);
  }

  #leave(): void {
    if (this.#gone) return;
    this.#gone = true;
    this.#listener.left();
  }
}

function parse(text: string): PageMessage | undefined {
  try {
    return pageMessage.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}
