// A client for Innervate's bridge, for Deno, Node or Bun. Copy this file into your project. MIT licence.
import { once } from "node:events";
import net from "node:net";

export interface BridgeOptions {
  readonly host?: string;
  readonly port?: number;
  /** `io`, `passthrough`, or `pacing` and how many ticks apart the heartbeats are to be. */
  readonly role?: string;
}

export class Bridge {
  readonly #socket: net.Socket;
  readonly #lines: string[] = [];
  #rest = "";
  #changed = Promise.withResolvers<void>();

  private constructor(socket: net.Socket) {
    const wake = (): void => {
      this.#changed.resolve();
      this.#changed = Promise.withResolvers();
    };
    this.#socket = socket.setNoDelay(true).setEncoding("utf8").on("error", wake).on("close", wake).on(
      "data",
      (text) => {
        const lines = (this.#rest + text).split("\n");
        this.#rest = lines.pop()!;
        this.#lines.push(...lines);
        wake();
      },
    );
  }

  /** Resolves once the bridge has taken it on. */
  static async connect({ host = "127.0.0.1", port = 20_001, role = "io" }: BridgeOptions = {}): Promise<Bridge> {
    const socket = net.connect(port, host);
    await once(socket, "connect");
    const bridge = new Bridge(socket);
    bridge.send(`HELLO ${role}`);
    while (true) {
      const line = await bridge.receive(10);
      if (line?.startsWith("OK HELLO")) return bridge;
      if (line !== undefined && !line.startsWith("ERROR")) continue;
      socket.destroy();
      throw new Error(line ?? "it does not answer");
    }
  }

  send(text: string): void {
    if (/[\r\n]/.test(text)) throw new Error("a message is one line");
    this.#socket.write(`${text}\n`);
  }

  /** The next message if one has come, without waiting. Throws once the bridge has gone. */
  poll(): string | undefined {
    if (this.#lines.length === 0 && this.#socket.destroyed) throw new Error("the bridge has closed the connection");
    return this.#lines.shift();
  }

  /** Waits for the next message, and gives undefined if the time runs out. */
  async receive(timeout_s = Infinity): Promise<string | undefined> {
    const late = Promise.withResolvers<true>();
    const timer = timeout_s < Infinity ? setTimeout(() => late.resolve(true), 1000 * timeout_s) : undefined;
    try {
      while (true) {
        const line = this.poll();
        if (line !== undefined) return line;
        const isLate = await Promise.race([this.#changed.promise, late.promise]);
        if (isLate) return undefined;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** Resolves when all that was sent has been dealt with. */
  async close(): Promise<void> {
    this.#socket.end();
    while (!this.#socket.destroyed) await this.#changed.promise;
  }
}
