import { writeDurably } from "../../core/durable_file.ts";
import { Failure } from "../../core/errors.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { consoleAgent } from "../../exhibit/console/agent.ts";
import { startHost } from "../../exhibit/operations/host.ts";
import { withoutAgents } from "../../exhibit/site/amend.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import type { AnyKind } from "../../exhibit/site/site.ts";
import { alwaysOpen, withStandIns } from "../../exhibit/twin/on_twin.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import type { Command } from "../../mqtt/topic.ts";
import { COLOURS, LOAD } from "../../mqtt/topics/floor.ts";
import { TRACKS, type Visitor } from "../../mqtt/topics/room.ts";
import { PRESS } from "../../mqtt/topics/twin.ts";
import { scratch } from "../needs.ts";
import { probe } from "./probe.ts";

export const SEVEN = `${import.meta.dirname}/seven`;
export const NOBODY = "agents.twin.group_size=0";

interface Options {
  /** Runs before any agent has started. */
  before?: (room: { stand(tile: string, kg: number): void }) => void;
  seed?: number;
  /** Files that are in the state folder at the start, by their paths in it. */
  stored?: Record<string, string | undefined>;
  kinds?: readonly AnyKind[];
  /** Runs the microphones, and not their stand-in. */
  audio?: boolean;
  /** Keeps the site's opening hours, and starts at this instant. Default: it is always open. */
  at?: string;
}

/** A whole site in virtual time, with a state folder, seen and commanded from the bus. */
export async function virtualRoom(reference: string, overrides: string[] = [], options: Options = {}) {
  const { seed = 1, kinds = KINDS } = options;
  const written = withoutAgents(await loadSite(reference, kinds, overrides), consoleAgent);
  const whole = options.at ? written : alwaysOpen(written);
  const loaded = options.audio ? whole : withStandIns(whole);
  const plan = loaded.floor!;
  const stack = new AsyncDisposableStack();
  const state = stack.use(scratch()).path;
  for (const [name, text] of Object.entries(options.stored ?? {})) await writeDurably(`${state}/${name}`, [text!]);
  const clock = new VirtualClock(options.at ? { start_ms: Date.parse(options.at) } : {});
  const { connect } = new LocalBroker(clock);
  const watcher = stack.use(await probe("watcher", { connect, clock, site: loaded }));
  const seen = watcher.watch();
  const latest = { load: new Map<string, Map<number, number>>(), rgb: new Uint8Array(), tracks: [] as Visitor[] };
  watcher.bus.subscribe(LOAD, ({ tiles, kg }, { agent }) => {
    latest.load.set(agent, new Map(Array.from(tiles, (tile, i) => [tile, kg[i]])));
  });
  watcher.bus.subscribe(COLOURS, ({ rgb }) => latest.rgb = rgb.slice());
  watcher.bus.subscribe(TRACKS, ({ tracks }) => latest.tracks = tracks);

  const weights = new Map<string, number>();
  const press = (name: string, kg: number) => {
    const { x_m, y_m } = plan.layout.tiles[plan.named(name)!];
    watcher.bus.request(PRESS, "twin", { presser: name, x_m, y_m, kg }).catch(() => {});
  };
  const stand = (name: string, kg: number) => {
    weights.set(name, kg);
    press(name, kg);
  };
  const pressAll = () => weights.forEach((kg, name) => press(name, kg));
  watcher.clock.every(1000, pressAll);
  // Just after the agents have subscribed, and before the first frame is read.
  watcher.clock.after(1, pressAll);
  options.before?.({ stand });

  // Wrapping each start function is how a test gets the means to crash that agent.
  const crashers = new Map<string, (error: unknown) => void>();
  const agents = loaded.agents.map((agent) => {
    const start: AnyKind["start"] = (config, context) => {
      crashers.set(agent.id, context.fail);
      return agent.kind.start(config, context);
    };
    return { ...agent, kind: { ...agent.kind, start } };
  });
  const lines: string[] = [];
  const staged = new Failure("crashed by the test");
  const host = stack.use(
    await startHost({
      site: { ...loaded, agents },
      connect,
      clock,
      seed,
      state,
      sink: (_level, id, line) => lines.push(`${id}: ${line}`),
      isFatal: (error) => error !== staged,
    }),
  );
  const run = (seconds: number) =>
    Promise.race([clock.advance(1000 * seconds), host.failed.then((error) => Promise.reject(error))]);

  return {
    plan,
    clock,
    connect,
    watcher,
    lines,
    state,
    latest,
    stand,
    run,
    ...seen,
    load: (name: string) => [...latest.load.values()].reduce((kg, of) => kg + (of.get(plan.named(name)!) ?? 0), 0),
    loadedTiles: () => [...latest.load.values()].flatMap((of) => [...of.keys()]).map((i) => plan.layout.tiles[i].name),
    colour: (name: string) => [...latest.rgb.subarray(3 * plan.named(name)!, 3 * plan.named(name)! + 3)],
    /** Ends an agent as an uncaught error would. The supervisor starts it again. */
    crash: (id: string) => crashers.get(id)!(staged),
    async ask<Request, Reply>(command: Command<Request, Reply>, agent: string, request: Request) {
      const reply = watcher.bus.request(command, agent, request);
      reply.catch(() => {});
      await run(0.05);
      return await reply;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
