import { quote } from "../../core/errors.ts";
import { type AvatarStatus, RAY_M, RAYS_RAD } from "../../mqtt/topics/avatar.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import { BoundedMap } from "./bounded_map.ts";
import { encodeLines, formatCommand, LineReader, Message } from "./codec.ts";
import { type AvatarConfig, GAME_DEVICE, USUAL_PORTS } from "./config.ts";
import { Transcript } from "./transcript.ts";
import { direction, toUnreal, UNIT_M } from "./units.ts";

/** The server says nothing to a dead bot, so silence is first tested with `PING`. */
const PING_AFTER_MS = 2000;
const SILENCE_MS = 6000;
/** A large map's export takes many seconds. */
const HANDSHAKE_MS = 60_000;
const RETRY_MS = 1000;
/** How long to wait before trying again, after the server has refused the bot. */
const REFUSED_MS = 10_000;

export const RAY_IDS: readonly string[] = RAYS_RAD.map((_, i) => `Ray${i}`);

export interface ClientEvents {
  message(message: Message): void;
  /** All that has arrived has been heard. */
  caughtUp(): void;
  /** The link is down, or the observed player has gone. */
  lost(): void;
}

/** Gets into a GameBots game as a bot or an observer, and stays in it. */
export class Client {
  readonly transcript = new Transcript();
  readonly counts = { messages: 0, joins: 0 };
  phase: Extract<AvatarStatus, "connecting" | "waiting"> | "joined" = "connecting";
  /** Why it has not joined, and what to do about it. */
  fault: string | undefined;
  readonly #link: Link;
  /** The names of the players, by id. */
  readonly #names = new BoundedMap<string, string>(32);
  #reader = new LineReader();
  #opened_ms: number | undefined;
  #heard_ms = 0;
  #isRefused = false;
  #isGreeted = false;

  constructor(
    private readonly config: AvatarConfig,
    private readonly password: string | undefined,
    private readonly context: Pick<EdgeContext, "link" | "clock">,
    private readonly events: ClientEvents,
  ) {
    const { clock } = context;
    this.#link = context.link({ name: GAME_DEVICE, address: config.link, baud: 0, writesWhileClosed: true }, {
      up: () => {
        this.#opened_ms = clock.now_ms();
        this.#heard_ms = this.#opened_ms;
      },
      down: (reason) => {
        if (!this.#isRefused) this.fault = `cannot be reached: ${reason}. Check that the game is running`;
        this.phase = "connecting";
        this.#opened_ms = undefined;
        this.#isGreeted = false;
        this.#reader = new LineReader();
        events.lost();
      },
      pause_ms: () => {
        const pause_ms = this.#isRefused ? REFUSED_MS : RETRY_MS;
        this.#isRefused = false;
        return pause_ms;
      },
      data: (bytes) => this.#receive(bytes),
    });
    clock.every(RETRY_MS, () => this.#tend());
  }

  send(...lines: string[]): void {
    if (lines.length === 0) return;
    for (const line of lines) this.transcript.sent(line);
    this.#link.write(encodeLines(lines));
  }

  #receive(bytes: Uint8Array): void {
    this.#heard_ms = this.context.clock.now_ms();
    for (const line of this.#reader.push(bytes)) {
      if (this.#isRefused) return;
      const message = new Message(line);
      this.counts.messages++;
      this.transcript.heard(message.type, line);
      if (this.#isGreeted) this.#follow(message);
      else this.#greet(message);
      this.events.message(message);
    }
    this.events.caughtUp();
  }

  #greet(message: Message): void {
    const role = this.config.observe === undefined ? "bots" : "observers";
    const hello = role === "bots" ? "HELLO_BOT" : "HELLO_OBSERVER";
    const port = USUAL_PORTS[role];
    if (message.type !== hello) {
      return this.#refuse(`greets with ${quote(message.type)}. Give its port for ${role}, which is usually ${port}`);
    }
    if (message.flag("ServerFull")) return this.#refuse("is full. Wait, or raise its limit of players");
    this.#isGreeted = true;
    this.send("READY");
  }

  #follow(message: Message): void {
    const isObserver = this.config.observe !== undefined;
    switch (message.type) {
      case "SPLR":
        return this.#names.clear();
      case "PLR":
      case "JOIN":
        return void this.#names.set(message.text("Id") ?? "", message.text("Name") ?? "");
      case "LEFT":
        return void this.#names.delete(message.text("Id") ?? "");
      case "PASSWORD":
        if (this.password === undefined) return this.#refuse("wants a password. Give it one");
        return this.send(formatCommand("PASSWORD", { Password: this.password }));
      case "PASSWDWRONG":
        return this.#refuse("refuses the password. Check it");
      case "EHS":
        if (!isObserver) return this.send(formatCommand("INIT", { Name: this.config.name, ManualSpawn: false }));
        this.phase = "waiting";
        // An observer is given the map only if it asks.
        this.send("GETITC", "GETNAVS", formatCommand("CONF", { Update: this.config.vision_s, Game: false }));
        return this.#attach();
      case "INITED":
        this.send("REMOVERAY {Id All}", ...RAYS_RAD.map(addRay));
        this.send(formatCommand("CONF", { AutoTrace: true, VisionTime: this.config.vision_s }));
        return this.#join();
      case "SLF":
        return this.phase === "waiting" ? this.#join() : undefined;
      case "UNKNOWN PLAYER":
      case "LOST CHILD":
      case "ERROR":
        if (!isObserver) return;
        this.phase = "waiting";
        this.fault = `has no player ${quote(this.config.observe!)} to watch. It has ${
          [...this.#names.values()].map(quote).join(", ") || "nobody"
        }`;
        return this.events.lost();
      case "FIN":
        return this.#link.reopen("the match is over");
    }
  }

  #join(): void {
    this.phase = "joined";
    this.fault = undefined;
    this.counts.joins++;
  }

  #attach(): void {
    this.send(formatCommand("INIT", { Name: this.config.observe }));
  }

  #refuse(fault: string): void {
    this.fault = fault;
    this.#isRefused = true;
    this.#link.reopen(fault);
  }

  #tend(): void {
    if (this.#opened_ms === undefined) return;
    const now_ms = this.context.clock.now_ms();
    if (now_ms - this.#heard_ms >= SILENCE_MS) return this.#link.reopen("it went quiet");
    if (this.phase === "connecting" && now_ms - this.#opened_ms >= HANDSHAKE_MS) {
      return this.#refuse("does not finish its handshake. Check that it runs GameBots2004");
    }
    if (this.phase === "waiting") this.#attach();
    if (now_ms - this.#heard_ms >= PING_AFTER_MS) this.send("PING");
  }
}

function addRay(bearing_rad: number, i: number): string {
  return formatCommand("ADDRAY", {
    Id: RAY_IDS[i],
    Direction: toUnreal(direction(bearing_rad)),
    Length: RAY_M / UNIT_M,
    FastTrace: false,
    // Or a ramp would be a wall.
    FloorCorrection: true,
    TraceActors: false,
  });
}
