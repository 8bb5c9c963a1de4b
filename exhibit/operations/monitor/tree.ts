import { createHash } from "node:crypto";
import type { Trace } from "./trace.ts";

/** Topics and the branches above them, together. */
export const MAX_NODES = 100_000;
const MAX_NAME_CHARACTERS = 8_000_000;
/** What lies deeper is shown as one level. */
const MAX_DEPTH = 16;

const collator = new Intl.Collator("en", { numeric: true });

/** One level of the topic tree: a topic, a branch or both. */
export class TopicNode {
  /** Short, safe to show and the same in every run, which a stranger's topic is not. */
  readonly id: string;
  trace: Trace | undefined;
  readonly #children: TopicNode[] = [];
  #isSorted = true;

  constructor(readonly path: string, readonly name: string, readonly parent?: TopicNode) {
    this.id = createHash("sha256").update(path).digest("base64url").slice(0, 12);
    if (parent === undefined) return;
    parent.#children.push(this);
    parent.#isSorted = false;
  }

  /** The MQTT filter for it and all below it. */
  get filter(): string {
    return this.#children.length > 0 ? `${this.path}/#` : this.path;
  }

  /** In natural order: `tile-2` before `tile-10`. */
  get children(): readonly TopicNode[] {
    if (!this.#isSorted) this.#children.sort((a, b) => collator.compare(a.name, b.name));
    this.#isSorted = true;
    return this.#children;
  }
}

/** The topics that have been seen, by level. Strangers can invent them without end, so it can be full. */
export class Tree {
  readonly root = new TopicNode("", "");
  readonly #byPath = new Map<string, TopicNode>();
  readonly #byId = new Map<string, TopicNode>();
  #characters = 0;

  at(path: string): TopicNode | undefined {
    return this.#byPath.get(path);
  }

  withId(id: string): TopicNode | undefined {
    return this.#byId.get(id);
  }

  /** The node for a topic, made with its branches if there is room. */
  grow(topic: string): TopicNode | undefined {
    if (this.#byPath.size + MAX_DEPTH > MAX_NODES || this.#characters > MAX_NAME_CHARACTERS) return this.at(topic);
    let node = this.root;
    let start = 0;
    for (let depth = 1; start <= topic.length; depth++) {
      const slash = depth < MAX_DEPTH ? topic.indexOf("/", start) : -1;
      const path = slash < 0 ? topic : topic.slice(0, slash);
      node = this.at(path) ?? this.#add(new TopicNode(path, path.slice(start), node));
      start = path.length + 1;
    }
    return node;
  }

  #add(node: TopicNode): TopicNode {
    this.#byPath.set(node.path, node);
    this.#byId.set(node.id, node);
    this.#characters += node.path.length;
    return node;
  }
}
