import type { Cancel } from "../../core/clock.ts";
import type { Role } from "../../core/http_guards.ts";
import type { HostContext } from "../site/site.ts";
import { relay } from "./commands.ts";
import type { Feed } from "./feed.ts";
import { MonitorDesk } from "./monitor_desk.ts";
import type { Answer, Greeting, PageMessage } from "./protocol.ts";
import { CLOSE, Viewer } from "./viewer.ts";

const UPDATE_PERIOD_MS = 40;
/** The last places are kept for operators, so that viewers cannot shut them out. */
const MAX_PAGES: Readonly<Record<Role, number>> = { viewer: 100, operator: 110 };
/** Several times what ten fingers on the floor need. */
const MAX_UNANSWERED = 200;

type Question = Extract<PageMessage, { id: number }>;

interface OpenFeed {
  readonly feed: Feed<unknown>;
  readonly close?: Cancel;
  /** Serialised once, however many pages watch. */
  written?: { readonly value: unknown; readonly member: string };
}

/** Joins the open pages to the bus. With no page open it has no timer and no feed open. */
export class Bridge {
  readonly #context: HostContext;
  readonly #feeds: ReadonlyMap<string, Feed<unknown>>;
  readonly #desk: MonitorDesk;
  readonly #viewers = new Set<Viewer>();
  readonly #open = new Map<string, OpenFeed>();
  #stopUpdates: Cancel | undefined;
  #admitted = 0;
  #expelled = 0;

  constructor(context: HostContext, feeds: Readonly<Record<string, Feed<unknown>>>) {
    this.#context = context;
    this.#desk = new MonitorDesk(context);
    this.#feeds = new Map(Object.entries(feeds));
    context.report(() => [
      { name: "pages", label: "Pages open", value: this.#viewers.size },
      { name: "pages_cut_off", label: "Pages cut off", value: this.#expelled },
    ]);
  }

  isFull(role: Role): boolean {
    return this.#viewers.size >= MAX_PAGES[role];
  }

  admit(socket: WebSocket, greeting: Greeting): void {
    const context = this.#context;
    const name = `${context.id}-${++this.#admitted}`;
    const { read_only, role } = greeting.site;
    let unanswered = 0;
    const outcomeOf = async (question: Question): Promise<Answer> => {
      if (unanswered > MAX_UNANSWERED) return { ok: false, error: "too many commands are waiting for an answer" };
      if (read_only) return { ok: false, error: "this console is read-only" };
      if (question.type === "inquire") return await this.#desk.answer(question.request, role);
      return role === "operator"
        ? await relay(context, question)
        : { ok: false, error: "that needs the operator's login" };
    };
    const answer = async (question: Question): Promise<void> => {
      unanswered++;
      const outcome = await outcomeOf(question);
      unanswered--;
      viewer.send({ type: "answer", id: question.id, ...outcome });
    };
    const viewer: Viewer = new Viewer(socket, context.clock, {
      opened: () => viewer.send({ type: "hello", viewer: name, ...greeting }),
      heard: (message) => {
        if ("id" in message) answer(message).catch(context.fail);
        else if (message.type === "time") viewer.send({ ...message, site_ms: context.time.now_ms() });
        else this.#watch(viewer, message.feeds);
      },
      expelled: () => this.#expelled++,
      left: () => {
        this.#viewers.delete(viewer);
        this.#review();
      },
    });
    this.#viewers.add(viewer);
    this.#review();
  }

  close(): void {
    for (const viewer of this.#viewers) viewer.close(CLOSE.goingAway, "the console is stopping");
  }

  #watch({ watched }: Viewer, names: readonly string[]): void {
    for (const name of watched.keys()) if (!names.includes(name)) watched.delete(name);
    for (const name of names) if (this.#feeds.has(name) && !watched.has(name)) watched.set(name, undefined);
    this.#review();
  }

  /** Runs what some page needs, and nothing else. */
  #review(): void {
    const wanted = (name: string): boolean => this.#viewers.values().some(({ watched }) => watched.has(name));
    // Opening comes first: two feeds may share a topic, and aedes loses a subscription made just after its end.
    for (const [name, feed] of this.#feeds) {
      if (wanted(name) && !this.#open.has(name)) this.#open.set(name, { feed, close: feed.open?.() });
    }
    for (const [name, { close }] of this.#open) {
      if (wanted(name)) continue;
      close?.();
      this.#open.delete(name);
    }
    if (this.#viewers.size > 0) {
      this.#stopUpdates ??= this.#context.clock.every(UPDATE_PERIOD_MS, () => {
        for (const viewer of this.#viewers) viewer.update(() => this.#changes(viewer));
      });
    } else {
      this.#stopUpdates?.();
      this.#stopUpdates = undefined;
    }
  }

  #changes({ watched }: Viewer): string[] {
    const members: string[] = [];
    for (const [name, open] of this.#open) {
      if (!watched.has(name)) continue;
      const value = open.feed.read();
      if (value === undefined || value === watched.get(name)) continue;
      const news = open.feed.beyond ? open.feed.beyond(watched.get(name), value) : value;
      watched.set(name, value);
      if (!open.written || open.written.value !== news) {
        open.written = { value: news, member: `"${name}":${JSON.stringify(news)}` };
      }
      members.push(open.written.member);
    }
    return members;
  }
}
