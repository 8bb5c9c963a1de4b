// `ada` in real processes on Mosquitto with TLS, and the faults that can be done to it.
import { join } from "node:path";
import type { Random } from "../../../core/random.ts";
import { HOLD, TRACKS } from "../../../mqtt/topics/room.ts";
import { scratch } from "../../needs.ts";
import { startProxy } from "../../support/brokers.ts";
import { startInnervate } from "../../support/cli.ts";
import { adaOnThreeHosts, connectAs, equipMosquitto, isAlive, operatorOf, pare, signal } from "../../support/racks.ts";
import { until } from "../../support/waiting.ts";
import { calibrate, followLearning } from "./memory.ts";
import { watchedRoom } from "./room.ts";

export interface Fault {
  /** An agent, `broker`, or the whole of the host `brain` or `edge`. */
  target: string;
  how: "kill" | "freeze" | "partition";
}

const SIGNALS = { kill: "SIGKILL", freeze: "SIGSTOP" } as const;
/**
 * The twin's visitors leave after about ten minutes, and the floor then stands empty for some seconds. Fingers cannot
 * come back with nobody to follow, so a fault waits for this many visitors. The twin lets in about eight.
 */
const MIN_VISITORS = 6;
/** Long enough for a group to leave and the next to come in. */
const NEXT_GROUP_MS = 240_000;
/** The targets that are more than one agent. */
export const WHOLE = ["brain", "broker", "edge"];
/** The outputs that each target leads. */
const LEADS: Record<string, ("tiles" | "fingers" | "notes")[]> = {
  ...Object.fromEntries(WHOLE.map((target) => [target, ["tiles", "fingers"]])),
  floor: ["tiles"],
  effects: ["tiles"],
  music: ["notes"],
  lights: ["fingers"],
  attention: ["fingers"],
  tracker: ["fingers"],
};

export async function startChaos(seed: number) {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(scratch()).path;
  const site = await adaOnThreeHosts(join(folder, "site"), (ada) => {
    pare(ada, ["floor", "lights", "music", "attention", "effects", "group", "tracker", "modes", "composer"]);
    ada.hosts.room = {};
    ada.agents.twin = { host: "room", group_size: 8 };
    ada.agents.attention.visitors = 8;
  });
  await equipMosquitto(site);
  const { port } = site.broker.url;
  const cables = { edge: stack.use(await startProxy(port)), brain: stack.use(await startProxy(port)) };
  const up = (host: string, through = port) =>
    startInnervate([
      "up",
      site.folder,
      "--host",
      host,
      "--state",
      join(folder, host),
      "--json",
      "--set",
      `broker.url=mqtts://127.0.0.1:${through}`,
    ]);
  const hub = stack.use(up("hub"));
  await hub.ready();
  const { isLed } = stack.use(await watchedRoom(site, await connectAs(site, "room"), seed));
  const operator = stack.use(await operatorOf(site));
  const supervisors = { hub, edge: up("edge", cables.edge.port), brain: up("brain", cables.brain.port) };
  stack.defer(async () => void await Promise.all([supervisors.edge.stop(), supervisors.brain.stop()]));
  const frozen = new Set<number>();
  const thaw = () => frozen.forEach((pid) => (signal(pid, "SIGCONT"), frozen.delete(pid)));
  stack.defer(thaw);
  const strike = (pid: number, how: keyof typeof SIGNALS) => {
    if (how === "freeze") frozen.add(pid);
    signal(pid, SIGNALS[how]);
  };

  const agents = site.agents.filter(({ id }) => id !== "twin");
  const dead = new Set<number>();
  const missing = () => [
    ...operator.bus.online ? [] : ["the broker"],
    ...agents.filter(({ id, host }) => {
      const process = operator.process(host, id);
      return process?.state !== "running" || dead.has(process.pid!) || operator.states.get(id) !== "ready";
    }).map(({ id }) => id),
    ...Object.entries(isLed).filter(([, led]) => !led()).map(([output]) => `the ${output}`),
  ];
  const show = (after: string) =>
    until("the show", () => missing().length === 0).catch(() => {
      const logs = Object.values(supervisors).map(({ output }) => output.stderr.slice(-2000));
      throw new Error([`after ${after}, the show lacks ${missing().join(", ")}`, ...logs].join("\n"));
    });

  let visitors = 0;
  operator.bus.subscribe(TRACKS, ({ tracks }) => visitors = tracks.reduce((sum, { people }) => sum + people, 0));
  const learning = followLearning(operator);
  await Promise.all([supervisors.edge.ready(), supervisors.brain.ready()]);
  const checkCalibration = await calibrate(operator);
  await operator.insist(HOLD, "modes", { mode: "explore" });
  await show("the start");
  await operator.insist(HOLD, "modes", { mode: "group" });
  await until("some learning", learning.hasLearnt);

  /** Begins a fault, and returns the processes that it strikes and the way to end it. */
  const begin = ({ target, how }: Fault): { pids: number[]; end(): unknown } => {
    if (how === "partition") {
      const cable = cables[target as keyof typeof cables];
      cable.set("hold");
      return { pids: [], end: () => cable.set("pass") };
    }
    if (target === "brain") {
      const pids = [supervisors.brain.pid, ...operator.hosts.get("brain")!.processes.map(({ pid }) => pid!)];
      pids.forEach((pid) => strike(pid, how));
      return { pids, end: how === "freeze" ? thaw : () => supervisors.brain = up("brain", cables.brain.port) };
    }
    const [host, name] = target === "broker"
      ? ["hub", "$broker"]
      : [agents.find(({ id }) => id === target)!.host, target];
    const pid = operator.process(host, name)!.pid!;
    // A supervisor would often have it back before any output had had to look after itself. The edge's is
    // needed for the safe state to the lights and the synthesiser.
    if (how === "kill" && (host !== "edge" || target === "floor")) {
      strike(supervisors[host as keyof typeof supervisors].pid, "freeze");
    }
    strike(pid, how);
    return { pids: [pid], end: thaw };
  };

  const running = stack.move();
  return {
    /** Every fault that there is. */
    faults: [
      ...["brain", "broker", ...agents.map(({ id }) => id)]
        .flatMap((target): Fault[] => [{ target, how: "kill" }, { target, how: "freeze" }]),
      ...["brain", "edge"].map((target): Fault => ({ target, how: "partition" })),
    ],

    /** The fault lasts until its outputs are safe, and at least `lasts_ms` unless its supervisor ends it sooner. */
    async inflict(fault: Fault, lasts_ms: number) {
      const name = `the ${fault.how} of ${fault.target}`;
      await until("visitors", () => visitors >= MIN_VISITORS, NEXT_GROUP_MS);
      await show(`the fault before ${name}`);
      const learner = operator.process("brain", "group")!.pid!;
      const began_ms = performance.now();
      const { pids, end } = begin(fault);
      const struck_ms = Date.now() + 1;
      const outputs = LEADS[fault.target] ?? [];
      await Promise.all(outputs.map((each) => until(`safe ${each} after ${name}`, () => !isLed[each]())));
      const safe_ms = outputs.length > 0 ? performance.now() - began_ms : undefined;
      const isOver = () => !WHOLE.includes(fault.target) && !isAlive(pids[0]);
      await until("the fault's end", () => performance.now() - began_ms >= lasts_ms || isOver());
      for (const pid of pids) if (fault.how === "kill" || !isAlive(pid)) dead.add(pid);
      const ended_ms = performance.now();
      end();
      await show(name);
      const back_ms = performance.now() - ended_ms;
      await checkCalibration();
      return { ...fault, safe_ms, back_ms, lost_s: dead.has(learner) ? await learning.lost_s(struck_ms) : undefined };
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

export function shuffled<T>(items: readonly T[], random: Random) {
  const left = [...items];
  return items.map(() => left.splice(random.index(left.length), 1)[0]);
}
