import { lookup } from "node:dns/promises";
import { describeLink, type LinkAddress } from "../../link/address.ts";
import { isLocalProgram } from "../../link/artnet_port.ts";
import type { EdgeContext } from "../../link/context.ts";
import { isArtPollReply } from "./packets.ts";
import { openReplyPorts } from "./reply_ports.ts";

/** Art-Net asks for a poll every 2.5 to 3 s. Chance keeps two agents on one PC from listening at the same moments. */
const POLL_MS = { first: 500, least: 2600, most: 3000 };
/** The brief wait is for a port that another program shares, since that program hears no unicast meanwhile. */
const WAIT_MS = { full: 2500, brief: 50 };
/** A node is dead when it has missed so many polls in a row, of which so many were given the full wait. */
const DEAD_AFTER = { misses: 3, full_misses: 2 };
/** On a shared port, a node gets the full wait after so many misses, and a dead one at every so many polls. */
const FULL_WAIT = { after_misses: 4, dead_every: 10 };

/** One universe's way to its node. */
export interface NodeOutput {
  /** Whether frames are getting out. */
  readonly live: boolean;
  poll(): void;
}

interface Node {
  readonly link: LinkAddress;
  /** The node's outputs, by the name of the universe. */
  readonly outputs: Map<string, NodeOutput>;
  /** Its IP address, as of the last poll. */
  address?: string;
  hasAnswered: boolean;
  misses: number;
  fullMisses: number;
}

/** Polls an agent's Art-Net nodes, and raises an alert for one that used to answer and has stopped. */
export class NodeWatch {
  readonly #nodes = new Map<string, Node>();
  /** The nodes that have yet to answer the current poll. */
  #awaited = new Set<Node>();
  #allAnswered = new AbortController();

  constructor(private readonly context: EdgeContext) {}

  /** Returns a function that takes whatever comes up the universe's link. */
  add(universe: string, link: LinkAddress, output: NodeOutput): (bytes: Uint8Array) => void {
    if (this.#nodes.size === 0) this.#run().catch(this.context.fail);
    const key = link.scheme === "twin" ? universe : describeLink(link);
    const node = this.#nodes.get(key) ?? { link, outputs: new Map(), hasAnswered: false, misses: 0, fullMisses: 0 };
    this.#nodes.set(key, node);
    node.outputs.set(universe, output);
    return (bytes) => this.#hear(node, bytes);
  }

  async #run(): Promise<void> {
    const { clock, signal } = this.context;
    const random = this.context.random.fork("polls");
    await clock.sleep(POLL_MS.first, signal);
    while (!signal.aborted) {
      await Promise.all([this.#pollAll(), clock.sleep(random.uniform(POLL_MS.least, POLL_MS.most), signal)]);
    }
  }

  async #pollAll(): Promise<void> {
    const { clock, signal } = this.context;
    const nodes: Node[] = [];
    for (const node of this.#nodes.values()) if (await this.#canPoll(node)) nodes.push(node);
    if (nodes.length === 0) return;
    const hear = (bytes: Uint8Array, sender: string): void =>
      nodes.filter(({ address }) => address === sender).forEach((node) => this.#hear(node, bytes));
    const ports = nodes.some(({ address }) => address) ? await clock.waitFor(openReplyPorts(hear)) : undefined;
    const isFullWait = !ports?.isShared || nodes.some(needsFullWait);
    this.#awaited = new Set(nodes);
    this.#allAnswered = new AbortController();
    for (const node of nodes) liveOutput(node)?.poll();
    await clock.sleep(isFullWait ? WAIT_MS.full : WAIT_MS.brief, AbortSignal.any([signal, this.#allAnswered.signal]));
    if (ports) await clock.waitFor(ports.close());
    if (signal.aborted || ports?.hearsAll === false) return;
    for (const node of this.#awaited) this.#miss(node, isFullWait);
  }

  /** A link that is down has an alert of its own, and listening for a program on this PC would take its frames. */
  async #canPoll(node: Node): Promise<boolean> {
    const { link } = node;
    if (liveOutput(node) === undefined) return false;
    if (link.scheme !== "udp") return true;
    const found = await this.context.clock.waitFor(lookup(link.host).catch(() => undefined));
    node.address = found?.address;
    return found?.family === 4 && !isLocalProgram(found.address, link.port);
  }

  #hear(node: Node, bytes: Uint8Array): void {
    if (!isArtPollReply(bytes)) return;
    if (isDead(node)) this.context.alerts.clear(`node-${firstUniverse(node)}`);
    node.hasAnswered = true;
    node.misses = 0;
    node.fullMisses = 0;
    this.#awaited.delete(node);
    if (this.#awaited.size === 0) this.#allAnswered.abort();
  }

  #miss(node: Node, wasFullWait: boolean): void {
    if (!node.hasAnswered) return;
    const wasDead = isDead(node);
    node.misses++;
    if (wasFullWait) node.fullMisses++;
    if (wasDead || !isDead(node)) return;
    const universes = [...node.outputs.keys()].join(", ");
    this.context.alerts.raise(
      `node-${firstUniverse(node)}`,
      `The Art-Net node at ${describeLink(node.link)} has stopped answering, so the lights of universe ${universes} ` +
        "may not follow the show. Check its power and its network cable.",
    );
  }
}

function firstUniverse({ outputs }: Node): string {
  return [...outputs.keys()][0];
}

function liveOutput({ outputs }: Node): NodeOutput | undefined {
  return outputs.values().find(({ live }) => live);
}

function isDead({ misses, fullMisses }: Node): boolean {
  return misses >= DEAD_AFTER.misses && fullMisses >= DEAD_AFTER.full_misses;
}

/** Whether it takes a full wait to learn if a node is dead or only slow. */
function needsFullWait(node: Node): boolean {
  return isDead(node) ? node.misses % FULL_WAIT.dead_every === 0 : node.misses >= FULL_WAIT.after_misses;
}
