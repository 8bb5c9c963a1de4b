import { clamp } from "../../../../core/arithmetic.ts";
import { counted } from "../../../../core/counted.ts";
import { causeOf, quote } from "../../../../core/errors.ts";
import { type Detail, detailOf, type Focus } from "../detail.ts";
import type { Figures } from "../figures.ts";
import type { Monitor } from "../monitor.ts";
import { type Line, outline } from "../outline.ts";
import { visible } from "../text.ts";
import type { TopicNode } from "../tree.ts";

/** As `node:readline` reports it. */
export interface Key {
  readonly name?: string;
  readonly sequence?: string;
  readonly ctrl?: boolean;
  readonly shift?: boolean;
}

/** A line that is being typed. */
export interface Prompt {
  readonly label: string;
  text: string;
  typed?(text: string): void;
  entered(text: string): void;
}

/** What is to be drawn now. */
export interface Scene {
  readonly lines: readonly Line[];
  readonly total: Figures;
  readonly cursor: number;
  readonly detail?: Detail;
}

const encoder = new TextEncoder();

/** What the person at the terminal has chosen, and what their keys do. */
export class Controls {
  filter = "";
  flagged = false;
  /** The chosen topic fills the screen. */
  isZoomed = false;
  /** How far its payload is scrolled. Drawing keeps this in range, and sets the next two. */
  scroll = 0;
  /** The first line of the tree that is shown. */
  top = 0;
  page = 1;
  focus: Focus = {};
  prompt: Prompt | undefined;
  /** What came of the last change to the broker. */
  notice: { readonly text: string; readonly isBad?: boolean } | undefined;
  readonly #opened = new Map<string, boolean>();
  #chosen: TopicNode | undefined;
  #scene: Scene | undefined;

  constructor(readonly monitor: Monitor, private readonly quit: () => void) {}

  scene(): Scene {
    const { lines, total } = outline(this.monitor, {
      filter: this.filter,
      flagged: this.flagged,
      opened: this.#opened,
    });
    // The cursor stays with its topic while others come and go above it.
    let cursor = lines.findIndex(({ node }) => node === this.#chosen);
    if (cursor < 0 && (this.filter !== "" || this.flagged)) cursor = lines.findIndex(({ open }) => open === undefined);
    cursor = Math.max(0, cursor);
    const node: TopicNode | undefined = lines[cursor]?.node;
    this.#choose(node);
    this.#scene = { lines, total, cursor, detail: node && detailOf(this.monitor, node, this.focus) };
    return this.#scene;
  }

  press(key: Key): void {
    if (key.ctrl && key.name === "c") return this.quit();
    if (this.prompt) return this.#type(this.prompt, key);
    this.notice = undefined;
    // Keys can come faster than frames, and each acts on what the one before has left.
    const { lines, cursor, detail } = this.#scene ?? this.scene();
    this.#scene = undefined;
    const line: Line | undefined = lines[cursor];
    const move = (by: number): void => {
      if (this.isZoomed) this.scroll = Math.max(0, this.scroll + by);
      else this.#choose(lines[clamp(cursor + by, 0, lines.length - 1)]?.node);
    };
    const actions: Record<string, (() => unknown) | undefined> = {
      up: () => move(-1),
      down: () => move(1),
      pageup: () => move(-this.page),
      pagedown: () => move(this.page),
      home: () => move(-Number.MAX_SAFE_INTEGER),
      end: () => move(Number.MAX_SAFE_INTEGER),
      left: () => line?.open ? this.#opened.set(line.node.id, false) : line?.depth && this.#choose(line.node.parent),
      right: () => line && this.#opened.set(line.node.id, true),
      return: () => {
        if (line?.node.trace) this.isZoomed = !this.isZoomed;
        else if (line) this.#opened.set(line.node.id, !line.open);
      },
      escape: () => {
        if (this.isZoomed) {
          this.isZoomed = false;
        } else {
          this.filter = "";
          this.flagged = false;
        }
      },
      tab: () => detail && this.#stepField(detail, key.shift ? -1 : 1),
      "[": () => detail && this.#stepMessage(detail, -1),
      "]": () => detail && this.#stepMessage(detail, 1),
      "/": () => this.#askFilter(),
      f: () => this.flagged = !this.flagged,
      l: () => this.focus = { field: this.focus.field },
      n: () => detail && this.#askField(detail),
      p: () => this.#askPublication(line?.node),
      c: () => line && this.#askClearing(line.node),
      q: () => this.quit(),
    };
    if (!key.ctrl) actions[key.name ?? key.sequence ?? ""]?.();
  }

  #choose(node: TopicNode | undefined): void {
    if (node !== this.#chosen) {
      this.#chosen = node;
      this.focus = {};
      this.scroll = 0;
      this.isZoomed = false;
    }
  }

  #type(prompt: Prompt, { name, sequence = "", ctrl }: Key): void {
    this.#scene = undefined;
    if (name === "return" || name === "enter" || name === "escape") {
      this.prompt = undefined;
      return name === "escape" ? prompt.typed?.("") : prompt.entered(prompt.text);
    }
    if (name === "backspace") prompt.text = prompt.text.replace(/.$/su, "");
    else if (ctrl && name === "u") prompt.text = "";
    else if (!/\p{Cc}/u.test(sequence)) prompt.text += sequence;
    prompt.typed?.(prompt.text);
  }

  #stepField({ fields, plot }: Detail, by: number): void {
    const at = fields.findIndex(({ field }) => field === plot?.field);
    this.focus = { ...this.focus, field: fields.at((at + by) % fields.length)?.field };
  }

  #stepMessage({ shown, history }: Detail, by: number): void {
    if (shown === undefined) return;
    const message = shown.number + by;
    this.focus = { ...this.focus, message: message > history[0].number ? undefined : message };
  }

  #askFilter(): void {
    const typed = (text: string): unknown => this.filter = text;
    this.prompt = { label: "Filter, by words or with + and #", text: this.filter, typed, entered: typed };
  }

  #askField({ fields }: Detail): void {
    const entered = (name: string): void => {
      const found = fields.find(({ label }) => label === name) ?? fields.find(({ label }) => label.includes(name));
      if (found) this.focus = { ...this.focus, field: found.field };
      else this.notice = { text: `This message has no number called ${quote(name)}.`, isBad: true };
    };
    this.prompt = { label: "Plot the number called", text: "", entered };
  }

  #askPublication(node: TopicNode | undefined): void {
    this.#ask(
      "Publish on",
      node?.path ?? "",
      (topic) =>
        this.#ask("Payload", "", (text) =>
          this.#ask("Retain it? (y/N)", "", (answer) =>
            this.#run(async () => {
              const { reply } = await this.monitor.editor.publish({
                topic,
                payload: encoder.encode(text),
                retain: isYes(answer),
              });
              return reply === undefined ? `Published on ${topic}.` : `Answered: ${reply}`;
            }))),
    );
  }

  #askClearing(node: TopicNode): void {
    this.#ask(`Clear what is retained under ${visible(node.filter, 200)}? (y/N)`, "", (answer) =>
      isYes(answer) &&
      this.#run(async () =>
        `Cleared ${counted((await this.monitor.editor.clear(node.filter)).length, "retained topic")}.`
      ));
  }

  #ask(label: string, text: string, entered: (text: string) => unknown): void {
    this.prompt = { label, text, entered };
  }

  async #run(change: () => Promise<string>): Promise<void> {
    this.notice = { text: "Asking the broker…" };
    try {
      this.notice = { text: await change() };
    } catch (error) {
      this.notice = { text: `Not done: ${causeOf(error)}`, isBad: true };
    }
  }
}

function isYes(answer: string): boolean {
  return /^y(es)?$/i.test(answer.trim());
}
