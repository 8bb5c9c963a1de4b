// Three PCs in virtual time: an edge with the broker and the recorder, a brain, and its standby.
import { z } from "zod";
import { visitorsAgent } from "../../../brain/room/visitors/agent.ts";
import { Failure } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { hoursAgent } from "../../../exhibit/operations/hours/agent.ts";
import { watchAgent } from "../../../exhibit/operations/watch/agent.ts";
import { recorderAgent } from "../../../exhibit/recording/agent.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { Timetable } from "../../../mqtt/timetable.ts";
import { type Command, command } from "../../../mqtt/topic.ts";
import { INTERACTION, TRACKS } from "../../../mqtt/topics/room.ts";
import { scratch } from "../../needs.ts";
import { probe } from "../../support/probe.ts";
import { DiskFile } from "./disk.ts";
import { Network } from "./network.ts";
import { Pc } from "./pc.ts";

export const LESSONS = { name: "lessons", version: 1, schema: z.array(z.int()) };
export const LEARN = command({
  channel: "learn",
  owner: "learner",
  description: "Adds to a list, and answers with the list once that is on the disk.",
  schema: z.object({ lesson: z.int() }),
  reply: z.object({ lessons: LESSONS.schema }),
});

const plain = (kind: string, start: AnyKind["start"]): AnyKind => (
  { kind, description: "", config: () => z.strictObject({}), start }
);

/** As a user would write one. The supervisor knows nothing of what its document means. */
const learner = plain("learner", async (_config, { bus, clock, store }) => {
  let lessons = await clock.waitFor(store.load(LESSONS)) ?? [];
  bus.serve(LEARN, async ({ lesson }) => {
    await clock.waitFor(store.save(LESSONS, [...lessons, lesson]));
    lessons = [...lessons, lesson];
    return { lessons };
  });
});

export interface VenueOptions {
  seed?: number;
  /** The host of the hours agent. */
  hoursOn?: "edge" | "brain";
  timekeeper?: string;
  /** Prints every log line. */
  verbose?: boolean;
}

export async function venue({ seed = 1, hoursOn = "brain", timekeeper = "hours", verbose = false }: VenueOptions = {}) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const clock = new VirtualClock({ start_ms: Date.UTC(2027, 4, 12, 11) });
  const seen = {
    /** Called ten times a second while the edge would drive its outputs. */
    driving: () => {},
    /** When each numbered event was sent. A visitor of the same number is seen at that time. */
    sent_ms: [] as number[],
    failures: [] as string[],
  };
  const outputs = plain("outputs", (_config, context) => {
    const timetable = new Timetable(context);
    context.clock.every(100, () => timetable.isOpen && seen.driving());
    context.clock.every(1000, () => {
      const id = seen.sent_ms.push(clock.now_ms());
      context.bus.publish(INTERACTION, { kind: "count", visitor: id, weight: 0 });
      const visitor = { id, x_m: 0, y_m: 0, speed_m_s: 0, heading_rad: 0, weight_kg: 70, age_s: 0, people: 1 };
      context.bus.publish(TRACKS, { tracks: [visitor], explained: 1 });
    });
  });
  const written = {
    version: 1,
    site: "lab",
    timekeeper,
    broker: { embedded_on: "edge" },
    hosts: { edge: {}, brain: {}, spare: { standby_for: "brain" } },
    agents: {
      outputs: { host: "edge" },
      recorder: { host: "edge", topics: ["interaction"], rotate: "30s" },
      visitors: { host: "edge" },
      // Only a closure or a clock that is not set keeps this room shut.
      hours: { host: hoursOn, time_zone: "UTC", weekly: { daily: "00:00-24:00" } },
      watch: { host: "brain" },
      learner: { host: "brain" },
    },
  };
  const kinds = [outputs, learner, recorderAgent, visitorsAgent, hoursAgent, watchAgent] as AnyKind[];
  const site = await loadSite(folder.write("site.yaml", JSON.stringify(written)), kinds);
  const network = new Network(clock);
  const lines: string[] = [];
  const note = (text: string) => {
    lines.push(`${(clock.now_ms() / 1000).toFixed(1)} ${text}`);
    if (verbose) console.log(lines.at(-1));
  };
  const world = {
    site,
    clock,
    network,
    random: new Random(seed).fork("disks"),
    databases: folder.path,
    sink: (_level: string, source: string, text: string) => note(`${source}: ${text}`),
    failed: (text: string) => void seen.failures.push(text),
  };
  const pcs = site.hosts.map(({ name }) => new Pc(name, world));
  const [edge, brain, spare] = pcs;
  stack.defer(() => pcs.forEach((pc) => pc.cut()));
  const run = (seconds: number) => clock.advance(1000 * seconds);

  /** The operator's laptop is there only while it is used, so that days with every PC off pass at once. */
  const laptop = () => probe("operator", { clock, site, connect: network.connectFrom(new AbortController().signal) });
  return {
    site,
    clock,
    pcs,
    edge,
    brain,
    spare,
    seen,
    lines,
    note,
    run,
    laptop,
    database: `${folder.path}/visitors.sqlite`,
    hostOf: (agent: string) => pcs.find((pc) => pc.running.has(agent)),
    /** The data of a stored document. */
    stored(pc: Pc, path: string) {
      const file = pc.disk.find(path);
      return file instanceof DiskFile ? JSON.parse(file.bytes.toString()).data : undefined;
    },
    /** Resolves to the reply, or to nothing if there is none or it is a refusal. */
    async ask<Request, Reply>(command: Command<Request, Reply>, agent: string, request: Request) {
      await using operator = await laptop();
      await run(0.001);
      const reply = operator.bus.request(command, agent, request, { deadline: false, timeout_ms: 40 })
        .catch((error) => error instanceof Failure ? undefined : Promise.reject(error));
      await run(0.05);
      return await reply;
    },
    async alerts() {
      await using operator = await laptop();
      const { alerts } = operator.watch();
      await run(0.001);
      return alerts;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

export type Venue = Awaited<ReturnType<typeof venue>>;
