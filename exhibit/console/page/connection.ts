/// <reference lib="dom" />
import { Backoff } from "../../../core/backoff.ts";
import type { Cancel, Clock } from "../../../core/clock.ts";
import { Failure } from "../../../core/errors.ts";
import { SiteTime } from "../../../mqtt/site_time.ts";
import type { Inquiry, Outcomes } from "../monitor_desk.ts";
import {
  type Answer,
  type CommandName,
  type FeedName,
  type Feeds,
  type PageMessage,
  type ReplyOf,
  type RequestOf,
  type ServerMessage,
  type SiteSummary,
} from "../protocol.ts";

/** The server speaks every second. A cable that is pulled closes nothing, so only silence shows it. */
const SILENCE_MS = 5000;
/** The time is asked for in quick succession at first, since a page that is loading is slow to hear the answer. */
const TIMING = { eager: 8, eager_ms: 100, later_ms: 2000 };

interface Watcher {
  readonly name: FeedName | "connection";
  readonly listener: () => void;
  readonly unseen: boolean;
}

/** The page's side of the socket. It connects again for ever, and forgets every live value whenever it is cut off. */
export class Connection {
  /** Known from the first greeting on. */
  site: SiteSummary | undefined;
  /** This page's name at the server, while it is connected. */
  viewer: string | undefined;
  readonly clock: Clock;
  /** The server's site time, which is the same on every page. */
  readonly time: SiteTime;
  readonly #backoff = new Backoff({ first_ms: 250, longest_ms: 2000 });
  readonly #watchers = new Set<Watcher>();
  readonly #awaited = new Map<number, (answer: Answer) => void>();
  #version: string | undefined;
  #values: Partial<Feeds> = {};
  #wanted = new Set<string>();
  #socket: WebSocket | undefined;
  #cancelSilence: Cancel | undefined;
  #cancelRequest: Cancel | undefined;
  #cancelTiming: Cancel | undefined;
  #timings = 0;
  #asked = 0;

  /** `version` is that of the code and the site that this page was loaded with. */
  constructor(clock: Clock, version: string) {
    this.clock = clock;
    this.time = new SiteTime(clock);
    this.#version = version;
    document.addEventListener("visibilitychange", () => this.#requestFeeds());
    this.#connect();
  }

  /** Undefined unless it is watched and the server has sent it. */
  value<Name extends FeedName>(name: Name): Feeds[Name] | undefined {
    return this.#values[name];
  }

  /**
   * Calls back when a feed, or the connection itself, changes. The server sends only the feeds that are watched, and
   * to a hidden page only those that are wanted `unseen`.
   */
  watch(name: FeedName | "connection", listener: () => void, { unseen = false } = {}): Cancel {
    const watcher = { name, listener, unseen };
    const review = (): void => {
      // A change of page ends and starts many watches, which make one request.
      this.#cancelRequest?.();
      this.#cancelRequest = this.clock.after(0, () => this.#requestFeeds());
    };
    this.#watchers.add(watcher);
    review();
    return () => {
      this.#watchers.delete(watcher);
      review();
    };
  }

  /** Commands an agent. Rejects with a `Failure` that says why not. */
  ask<Name extends CommandName>(command: Name, agent: string, request: RequestOf<Name>): Promise<ReplyOf<Name>> {
    return this.#answerTo((id) => ({ type: "ask", id, command, agent, request }));
  }

  /** Sends the monitor a request, and resolves to its answer. */
  inquire<Request extends Inquiry>(request: Request): Promise<Outcomes[Request["to"]]> {
    return this.#answerTo((id) => ({ type: "inquire", id, request }));
  }

  /** Loads the page again once the server is known to answer. A browser never retries a script that it failed to get. */
  reloadSoon(): void {
    this.#version = undefined;
    this.#socket?.close();
  }

  #answerTo<Result>(question: (id: number) => PageMessage): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.viewer === undefined) return reject(new Failure("there is no connection to the console"));
      const id = ++this.#asked;
      this.#awaited.set(id, (answer) => {
        this.#awaited.delete(id);
        if (answer.ok) resolve(answer.result as Result);
        else reject(new Failure(answer.error));
      });
      this.#send(question(id));
    });
  }

  #connect(): void {
    const url = new URL("socket", location.href);
    const socket = new WebSocket(url.href.replace(/^http/, "ws"));
    this.#socket = socket;
    socket.onclose = () => this.#lose();
    socket.onmessage = ({ data }) => {
      this.#expectWord();
      this.#hear(JSON.parse(data));
    };
    this.#expectWord();
  }

  #expectWord(): void {
    this.#cancelSilence?.();
    this.#cancelSilence = this.clock.after(SILENCE_MS, () => this.#lose());
  }

  #hear(message: ServerMessage): void {
    switch (message.type) {
      case "hello":
        if (message.version !== this.#version) return location.reload();
        this.#backoff.reset();
        this.site ??= message.site;
        this.viewer = message.viewer;
        this.#timings = 0;
        this.#askTime();
        this.#requestFeeds();
        return this.#tell((name) => name === "connection");
      case "update":
        this.#send({ type: "seen" });
        this.#keep({ ...this.#values, ...message.feeds });
        return this.#tell((name) => name in message.feeds);
      case "time":
        this.time.measured(message.asked_ms, message.site_ms, this.clock.now_ms());
        this.#cancelTiming = this.clock.after(
          ++this.#timings < TIMING.eager ? TIMING.eager_ms : TIMING.later_ms,
          () => this.#askTime(),
        );
        return;
      case "answer":
        return this.#awaited.get(message.id)?.(message);
    }
  }

  #askTime(): void {
    this.#send({ type: "time", asked_ms: this.clock.now_ms() });
  }

  #lose(): void {
    this.#cancelTiming?.();
    this.#cancelSilence?.();
    if (this.#socket) {
      this.#socket.onclose = null;
      this.#socket.onmessage = null;
    }
    this.#socket?.close();
    this.#socket = undefined;
    this.viewer = undefined;
    this.#values = {};
    for (const settle of this.#awaited.values()) {
      settle({ ok: false, error: "the connection was lost before the answer came" });
    }
    this.#tell(() => true);
    this.clock.after(this.#backoff.next_ms(), () => this.#connect());
  }

  #requestFeeds(): void {
    const names = [...this.#watchers].filter(({ unseen }) => unseen || !document.hidden).map(({ name }) => name);
    this.#wanted = new Set(names.filter((name) => name !== "connection"));
    this.#keep(this.#values);
    this.#send({ type: "watch", feeds: [...this.#wanted] });
    if (document.hidden) this.#tell((name) => !this.#wanted.has(name));
  }

  /** A value that has stopped being sent would go stale. */
  #keep(values: Partial<Feeds>): void {
    const kept = Object.entries(values).filter(([name]) => this.#wanted.has(name));
    this.#values = Object.fromEntries(kept) as Partial<Feeds>;
  }

  #send(message: PageMessage): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  #tell(concerned: (name: string) => boolean): void {
    for (const { name, listener } of [...this.#watchers]) if (concerned(name)) listener();
  }
}
