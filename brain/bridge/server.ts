import { once } from "node:events";
import net from "node:net";
import { causeOf } from "../../core/errors.ts";
import { authority, listenFailure } from "../../core/listen.ts";
import { allowList } from "../../core/peers.ts";
import { RateLimit } from "../../core/rate_limit.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { MAX_CHARACTERS } from "../../mqtt/topics/bridge.ts";
import type { ServerConfig } from "./config.ts";

/** A client that sends faster is read more slowly, and loses nothing. One that is too far behind in reading is cut off. */
const LIMITS = { clients: 64, lines_hz: 200, behind_bytes: 1e6 };
const KEEPALIVE_MS = 10_000;
const USUAL_HEARTBEAT = 100;

interface Client {
  readonly socket: net.Socket;
  role: "io" | "pacing" | "passthrough";
  every: number;
}

/** The bridge's socket (Thibeault 2012, 3.2.4), with one line for each message. */
export class Server implements Disposable {
  /** Connections that were refused or cut off. */
  dropped = 0;
  readonly #clients = new Set<Client>();
  readonly #server = net.createServer({ allowHalfOpen: true, noDelay: true }, (socket) => this.#admit(socket));
  /** Whoever is refused may try for ever. */
  readonly #complaints = new RateLimit(3);
  #count = 0;

  /** `hear` resolves to whether the string was a control. */
  private constructor(
    public config: ServerConfig,
    private readonly hear: (text: string, from: string) => Promise<boolean>,
    private readonly context: AgentContext,
  ) {}

  static async open(config: ServerConfig, hear: Server["hear"], context: AgentContext): Promise<Server> {
    const server = new Server(config, hear, context);
    await once(server.#server.listen(config.port, config.host), "listening")
      .catch((error) => Promise.reject(listenFailure("the bridge", config.host, config.port, error)));
    server.#server.on("error", (error) => context.log.warn(`the socket: ${causeOf(error)}`));
    return server;
  }

  get address(): string {
    return authority(this.config.host, (this.#server.address() as net.AddressInfo).port);
  }

  get clients(): number {
    return this.#clients.size;
  }

  /** Passthrough clients get everything, with its source. */
  send(text: string, from: string, isForAll: boolean): void {
    for (const client of this.#clients) {
      if (client.role === "passthrough") this.#write(client, `${from}: ${text}`);
      else if (client.role === "io" && isForAll) this.#write(client, text);
    }
  }

  beat(fromTick: number, toTick: number, dt_ms: number): void {
    for (const client of this.#clients) {
      if (client.role !== "pacing") continue;
      for (let tick = client.every * (Math.floor(fromTick / client.every) + 1); tick <= toTick; tick += client.every) {
        this.#write(client, `TIME ${tick} ${Number((tick * dt_ms / 1000).toFixed(6))}`);
      }
    }
  }

  [Symbol.dispose](): void {
    this.#server.close();
    for (const { socket } of this.#clients) socket.destroySoon();
  }

  #admit(socket: net.Socket): void {
    const peer = (socket.remoteAddress ?? "").replace(/^::ffff:/, "");
    const { allow } = this.config;
    const client: Client = { socket: socket.on("error", () => {}), role: "io", every: USUAL_HEARTBEAT };
    const refusal = allow && !(peer && allowList(allow)(peer))
      ? `${peer} is not listed under allow`
      : this.#clients.size >= LIMITS.clients && `there are ${LIMITS.clients} clients already`;
    if (refusal) return this.#drop(client, refusal);
    this.#clients.add(client);
    socket.setKeepAlive(true, KEEPALIVE_MS).setEncoding("utf8").on("close", () => this.#clients.delete(client));
    this.#read(client, `client-${++this.#count}`).catch(() => {}).finally(() => socket.destroySoon());
  }

  /** One line at a time, so a client's strings act in order, and it waits for nobody's but its own. */
  async #read(client: Client, name: string): Promise<void> {
    const { clock, signal } = this.context;
    const limit = new RateLimit(LIMITS.lines_hz);
    let rest = "";
    for await (const chunk of client.socket.iterator({ destroyOnReturn: false })) {
      const lines = (rest + chunk).split(/[\r\n]/);
      rest = lines.pop()!;
      if ([...lines, rest].some(({ length }) => length > MAX_CHARACTERS)) {
        return this.#drop(client, `a line may have ${MAX_CHARACTERS} characters`);
      }
      const texts = lines.map((each) => each.trim()).filter(Boolean);
      // A flood of nothing is held back too.
      for (const text of texts.length > 0 ? texts : [""]) {
        while (!limit.allows(clock.now_ms()) && !signal.aborted) await clock.sleep(1000 / LIMITS.lines_hz);
        // Any web page can make a browser post to this port, and the body would be obeyed.
        if (/^[A-Z]+ \S+ HTTP\/\d/.test(text)) return this.#drop(client, "this is no web server");
        if (signal.aborted || client.socket.destroyed) return;
        if (text) await this.#take(client, name, text);
      }
    }
    if (rest.trim()) await this.#take(client, name, rest.trim());
  }

  async #take(client: Client, name: string, text: string): Promise<void> {
    if (/^HELLO( |$)/.test(text)) {
      const [, role, every = USUAL_HEARTBEAT] = /^HELLO +(io|passthrough|pacing)(?: +([1-9]\d{0,8}))?$/.exec(text) ??
        [];
      if (role) Object.assign(client, { role, every: Number(every) });
      return this.#write(
        client,
        role ? `OK ${text}` : "ERROR it must be: HELLO io, HELLO passthrough or HELLO pacing TICKS",
      );
    }
    await this.hear(text, name).then(
      (isControl) => isControl && this.#write(client, `OK ${text}`),
      (error) => this.#write(client, `ERROR ${causeOf(error).replace(/[\r\n]+/g, "; ")}`),
    );
  }

  #write(client: Client, text: string): void {
    if (client.socket.writableLength > LIMITS.behind_bytes) this.#drop(client, "it does not read");
    else if (client.socket.writable) client.socket.write(`${text}\n`);
  }

  #drop(client: Client, cause: string): void {
    this.#clients.delete(client);
    this.dropped++;
    if (this.#complaints.allows(this.context.clock.now_ms())) this.context.log.warn(`a client was cut off: ${cause}`);
    if (client.socket.writableLength > 0) client.socket.destroy();
    else client.socket.end(`ERROR ${cause}\n`, () => client.socket.destroy());
  }
}
