import { encodeLines, LineReader, Message } from "../../../../edge/avatar/codec.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { BotSession } from "./bot_session.ts";
import type { Game } from "./game.ts";
import { ObserverSession } from "./observer_session.ts";
import type { Session, Wire } from "./session.ts";

export type Role = "bots" | "observers";

/** In one step of the game, from one client. More are dropped. */
const MAX_COMMANDS = 200;
/** With this much to say already, a client gets no more answers in that step. */
const MAX_LINES = 5000;

class Connection implements Wire {
  readonly session: Session;
  readonly #reader = new LineReader();
  #outbox: string[] = [];
  #commands = 0;
  #isLeaving = false;

  constructor(role: Role, game: Game, private readonly client: ChannelEvents, private password: string | undefined) {
    this.session = role === "bots" ? new BotSession(game, this) : new ObserverSession(game, this);
    this.#isLeaving = role === "bots" && game.isFull;
    this.say([role === "observers" ? "HELLO_OBSERVER" : this.#isLeaving ? "HELLO_BOT {ServerFull True}" : "HELLO_BOT"]);
  }

  say(lines: readonly string[]): void {
    for (const line of lines) this.#outbox.push(line);
  }

  hangUp(): void {
    this.#isLeaving = true;
  }

  hear(bytes: Uint8Array): void {
    for (const line of this.#reader.push(bytes)) {
      if (this.#isLeaving || ++this.#commands > MAX_COMMANDS || this.#outbox.length > MAX_LINES) return;
      const command = new Message(line);
      if (this.password !== undefined) this.#check(command);
      else if (command.type === "READY") this.say(this.session.handshake());
      else this.session.obey(command);
    }
  }

  /** Returns whether it is still open. It closes a step after its last message, so that they arrive. */
  flush(): boolean {
    const lines = this.#outbox;
    this.#outbox = [];
    this.#commands = 0;
    if (lines.length > 0) this.client.data(encodeLines(lines));
    else if (this.#isLeaving) this.client.closed("the other end closed the connection");
    return lines.length > 0 || !this.#isLeaving;
  }

  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  #check(command: Message): void {
    if (command.type === "READY") return this.say(["PASSWORD {BlockedByIP 127.0.0.1}"]);
    if (command.type !== "PASSWORD") return;
    if (command.text("Password") !== this.password) {
      this.say(["PASSWDWRONG"]);
      return this.hangUp();
    }
    this.password = undefined;
    this.say(["PASSWDOK", ...this.session.handshake()]);
  }
}

/** Speaks GameBots2004 for a game. As in the real one, whatever it has to say leaves at the end of a step. */
export class GameServer {
  readonly #connections = new Set<Connection>();

  constructor(private readonly game: Game, private readonly password?: string) {
    game.listen((event) => this.#connections.forEach((each) => each.isLeaving || each.session.notice(event)));
  }

  device(role: Role): SimulatedDevice {
    return (client) => {
      const connection = new Connection(role, this.game, client, this.password);
      this.#connections.add(connection);
      return {
        write: (bytes) => this.#connections.has(connection) ? connection.hear(bytes) : undefined,
        close: () => this.#drop(connection),
      };
    };
  }

  /** Called after each step of the game. */
  tick(): void {
    for (const { session, isLeaving } of this.#connections) if (!isLeaving) session.tick();
    for (const connection of this.#connections) if (!connection.flush()) this.#drop(connection);
  }

  #drop(connection: Connection): void {
    if (this.#connections.delete(connection)) connection.session.end();
  }
}
