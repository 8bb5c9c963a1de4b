import type { Clock } from "../../../core/clock.ts";
import { ASK_ZOOM, cancel, CLEAR, type ErrorCause, fromNibbles, type Message, type Reply } from "./codec.ts";
import { DesiredSettings } from "./desired_settings.ts";
import type { Order } from "./settings.ts";

export const ZOOM = "zoom";
export const POSITION = "position";
/** A camera answers within a video field, but seven on one cable share 9600 baud. */
export const REPLY_MS = 400;
/** The slowest model pans from end to end in 2.5 s, and zooms in about 4. */
const COMPLETION_MS = 8000;
const MISSES_FOR_SILENCE = 3;
const POLL_MS = 1000;
const BUSY = { retry_ms: 100, clear_after_ms: 2000 };
/** A move that has run for this long is cancelled if its goal has changed. */
const SUPERSEDE_MS = 500;
/** Sony's BRC-X400 command list, page 6, asks for this long between "command cancelled" and the next drive. */
const REST_AFTER_CANCEL_MS = 200;
const SOCKETS = 2;
/** Some lenses come to rest a little beside the position that they were given. */
const ZOOM_SLACK = { share: 0.02, steps: 32 };

/** What is wrong with a camera, and what to do about it. */
export interface Trouble {
  /** It cannot be aimed or zoomed at all. */
  readonly disabling: boolean;
  readonly text: string;
}

interface Awaited {
  readonly until_ms: number;
  readonly what: Order | "clear" | "poll";
  /** Something has come that may or may not be its answer. */
  perhapsAnswered?: boolean;
  /** The socket in use that a refusal named while this order had no answer. It may have meant either command. */
  disputedSocket?: number;
}

/** The conversation with one camera, which brings it to its desired settings and keeps it there. */
export class Camera {
  readonly desired: DesiredSettings = new DesiredSettings();
  /** Sending waits for the answer to the last message, since nothing else says whose answer it is. */
  #awaited: Awaited | undefined;
  readonly #running = new Map<number, { order: Order; since_ms: number; cancelled?: boolean }>();
  /** When each motor whose move was cancelled may be driven again, by the name of its order. */
  readonly #restsUntil_ms = new Map<string, number>();
  #connected = false;
  #mustClear = true;
  #misses = 0;
  #busySince_ms: number | undefined;
  #stuck: { on?: string; text: string } | undefined;
  #quietUntil_ms = 0;
  #pollAt_ms = 0;

  constructor(private readonly clock: Clock, private readonly send: (message: Message) => void) {}

  get silent(): boolean {
    return this.#misses >= MISSES_FOR_SILENCE;
  }

  /** Whether the camera has said that it has done all that it was told. */
  get settled(): boolean {
    return this.#connected && !this.#mustClear && this.#running.size === 0 && this.desired.met;
  }

  trouble(): Trouble | undefined {
    if (this.silent) return { disabling: true, text: "does not answer. Check its power, cable, address and protocol" };
    if (this.#stuck) return { disabling: true, text: this.#stuck.text };
    const { unknown, refused } = this.desired.failures();
    if (refused.length > 0) {
      const disabling = refused.includes(ZOOM) || refused.includes(POSITION);
      return { disabling, text: `refuses to set ${refused.join(", ")}. Check that it is not in a menu` };
    }
    if (unknown.length === 0) return undefined;
    return { disabling: false, text: `does not understand the order for ${unknown.join(", ")}. Check its model` };
  }

  /** The line has been greeted, and nothing is known of the camera's state. */
  connect(): void {
    this.#connected = true;
    this.#mustClear = true;
    this.#awaited = undefined;
    this.desired.forget();
    this.step();
  }

  disconnect(): void {
    this.#connected = false;
  }

  /** Ends the waits that have run out, and sends the next message if there is one. */
  step(): void {
    if (!this.#connected) return;
    const now_ms = this.clock.now_ms();
    if (this.#awaited && now_ms < this.#awaited.until_ms) return;
    if (this.#awaited?.disputedSocket !== undefined) this.#refuseAwaited();
    if (this.#awaited) {
      // Its answer may yet come, and would be taken for the next one's. Clearing puts both ends in step.
      this.#mustClear = !this.#awaited.perhapsAnswered;
      if (this.#mustClear) this.#misses++;
      if (this.silent) this.desired.forget();
    }
    this.#awaited = undefined;
    for (const [socket, move] of this.#running) {
      const { order, since_ms, cancelled } = move;
      if (now_ms - since_ms > COMPLETION_MS) {
        this.#stuck = { on: order.name, text: `never finishes its ${order.name}. Check that nothing holds it` };
        this.#mustClear = true;
      } else if (order.moves && !cancelled && now_ms - since_ms > SUPERSEDE_MS && this.desired.isOutdated(order)) {
        move.cancelled = true;
        this.send(cancel(socket));
      }
    }
    if (this.#mustClear) {
      this.#running.clear();
      return this.#ask("clear", CLEAR);
    }
    const mayOrder = this.#running.size < SOCKETS && now_ms >= this.#quietUntil_ms;
    const next = mayOrder ? this.desired.take(now_ms, this.#isBlocked) : undefined;
    if (next) this.#ask(next.order, next.message);
    else if (now_ms >= this.#pollAt_ms) this.#ask("poll", ASK_ZOOM);
  }

  hear(reply: Reply): void {
    if (!this.#connected) return;
    this.#misses = 0;
    this.#settleDispute(reply);
    const what = this.#awaited?.what;
    const running = reply.kind === "answer" ? undefined : this.#running.get(reply.socket);
    if (what === "clear") {
      if (reply.kind === "ack" || reply.kind === "answer") return;
      // A reply from a socket is a move that ended just then, unless this camera runs IF_Clear in a socket too.
      if (reply.socket !== 0) {
        this.#awaited!.perhapsAnswered = true;
        return;
      }
      // A camera that lacks the command says so, which shows just as well that it listens.
      this.#mustClear = false;
      this.#awaited = undefined;
    } else if (reply.kind === "answer") {
      if (what === "poll") this.#compareZoom(fromNibbles(reply.data));
    } else if (reply.kind === "ack") {
      if (typeof what !== "object") return;
      this.#running.set(reply.socket, { order: what, since_ms: this.clock.now_ms() });
      this.#awaited = undefined;
      this.#busySince_ms = undefined;
      if (this.#stuck?.on === undefined) this.#stuck = undefined;
    } else if (running && typeof what === "object" && reply.kind === "error" && reply.cause === "not-now") {
      this.#awaited!.disputedSocket = reply.socket;
    } else if (running) {
      this.#running.delete(reply.socket);
      this.#conclude(running.order, reply.kind === "error" ? reply.cause : undefined);
    } else if (reply.kind === "error" && reply.cause !== "cancelled" && reply.cause !== "no-socket") {
      this.#awaited = undefined;
      if (typeof what === "object") this.#conclude(what, reply.cause);
    } else if (reply.kind === "done" && typeof what === "object") {
      // Some cameras leave the ACK out of what they can do at once.
      this.#awaited = undefined;
      this.#conclude(what);
    }
    this.step();
  }

  /**
   * A Sony's refusal names the socket of the command that failed. A PTZOptics camera refuses a new command under the
   * number of a socket whose move goes on. What the camera says next shows which of the two it was.
   */
  #settleDispute(reply: Reply): void {
    const socket = this.#awaited?.disputedSocket;
    if (socket === undefined || reply.kind === "answer") return;
    const isCancel = reply.kind === "error" && (reply.cause === "cancelled" || reply.cause === "no-socket");
    if ((reply.kind === "done" || isCancel) && this.#running.has(reply.socket)) {
      if (reply.socket === socket) this.#refuseAwaited();
      return;
    }
    if (isCancel) return;
    // The new command has an answer of its own, so the refusal was the running one's.
    this.#awaited!.disputedSocket = undefined;
    this.#conclude(this.#running.get(socket)!.order, "not-now");
    this.#running.delete(socket);
  }

  #refuseAwaited(): void {
    const what = this.#awaited?.what;
    this.#awaited = undefined;
    if (typeof what === "object") this.#conclude(what, "not-now");
  }

  /** A motor takes one order at a time and rests after a cancel, and a setting may depend on the one before. */
  readonly #isBlocked = ({ name, moves }: Order): boolean => {
    if (this.clock.now_ms() < (this.#restsUntil_ms.get(name) ?? -Infinity)) return true;
    for (const { order } of this.#running.values()) if (order.name === name || !moves && !order.moves) return true;
    return false;
  };

  #ask(what: Awaited["what"], message: Message): void {
    const now_ms = this.clock.now_ms();
    this.#awaited = { what, until_ms: now_ms + REPLY_MS };
    if (what === "poll") this.#pollAt_ms = now_ms + POLL_MS;
    this.send(message);
  }

  #conclude(order: Order, error?: ErrorCause): void {
    const now_ms = this.clock.now_ms();
    if (error === undefined) {
      this.desired.done(order);
      if (this.#stuck?.on === order.name) this.#stuck = undefined;
    } else if (error === "syntax") this.desired.notUnderstood(order);
    else if (error === "not-now") this.desired.refused(order, now_ms);
    else if (error === "busy") this.#waitForBuffer(now_ms);
    else if (error === "cancelled") this.#restsUntil_ms.set(order.name, now_ms + REST_AFTER_CANCEL_MS);
  }

  /** Buffers that we did not fill are emptied after a while. Only if that does not help is it a fault. */
  #waitForBuffer(now_ms: number): void {
    this.#quietUntil_ms = now_ms + BUSY.retry_ms;
    this.#busySince_ms ??= now_ms;
    const busy_ms = now_ms - this.#busySince_ms;
    if (busy_ms > BUSY.clear_after_ms && this.#running.size === 0) this.#mustClear = true;
    if (busy_ms > 2 * BUSY.clear_after_ms) {
      this.#stuck = { text: "is always busy. Check that nothing else controls it, or switch it off and on" };
    }
  }

  /** A zoom that is not where it was left means a restart or a remote control, and so that anything may differ. */
  #compareZoom(position: number): void {
    this.#awaited = undefined;
    const left = this.desired.reached(ZOOM);
    if (typeof left !== "number") return;
    if (Math.abs(position - left) > ZOOM_SLACK.steps + ZOOM_SLACK.share * left) this.desired.forget();
  }
}
