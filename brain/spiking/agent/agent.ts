import { isAbsolute, relative } from "node:path";
import { rounded } from "../../../core/arithmetic.ts";
import { counted } from "../../../core/counted.ts";
import { InputError } from "../../../core/errors.ts";
import type { Wheels } from "../../../core/odometry.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { AgentContext, AgentKind } from "../../../mqtt/agent.ts";
import type { TimetableContext } from "../../../mqtt/timetable.ts";
import {
  ACTIVITY,
  LEARN,
  NETWORK,
  PACE,
  PULSE,
  REPORTS,
  SIGNALS,
  STIMULATE,
  WEIGHTS,
} from "../../../mqtt/topics/network.ts";
import { WHEELS_LAST_MS } from "../../../mqtt/topics/robot.ts";
import type { Figure } from "../../../mqtt/topics/system.ts";
import { keepCheckpoint } from "../../keep_checkpoint.ts";
import { peerOf, pilot } from "../../robot/pilot.ts";
import { expectedBytes, refuseIfLarger } from "../backend.ts";
import { MAX_BYTES } from "../cpu/backend.ts";
import type { Network } from "../network/description.ts";
import { loadNetwork } from "../network/file.ts";
import { planNetwork } from "../network/plan.ts";
import { inputTopic, type NetworkConfig, networkConfig } from "./config.ts";
import { rememberGpuLoss } from "./gpu_loss.ts";
import type { Loop, Period } from "./loop.ts";
import { Pacer } from "./pacer.ts";
import { RemoteLoop } from "./remote_loop.ts";
import { serveSnapshots } from "./snapshots.ts";
import { serveTaps } from "./taps.ts";

const ACTIVITY_PERIOD_MS = 100;
const WEIGHTS_PERIOD_MS = 2000;
/** Its thread is taken for hung after this long, and so many periods, without a result. */
const HUNG_MS = 15_000;
const HUNG_PERIODS = 50;

export const networkAgent: AgentKind<NetworkConfig, TimetableContext> = {
  kind: "network",
  isBrain: true,
  description: "Runs a [spiking network](networks.md) in step with the clock, between topics.",
  absence: "Whatever its signals drive stands still.",
  needs: ({ backend }) => ({ gpu: backend === "gpu" ? "required" : "optional" }),
  hears: (
    { inputs },
    { topics },
  ) => [...new Set(Object.values(inputs).flatMap(({ from }) => inputTopic(from, topics) ?? []))],
  sources: ({ network }) => [network],
  async files({ network, dt_ms }, { folder }) {
    const files: string[] = [];
    if (!isAbsolute(network)) {
      await loadNetwork(network, {
        folder,
        dt_ms,
        onFile: (file) => files.push(relative(folder, file)),
      });
    }
    return files;
  },
  config: networkConfig,

  async checkFiles(config, { folder }) {
    const network = await wiredNetwork(config, folder);
    const { populations, projections, dt_ms } = network;
    // Free memory, and a GPU's limits, are those of the host that runs it, which need not be this one.
    const plan = planNetwork(network, config.seed);
    if (config.backend !== "gpu") {
      refuseIfLarger(plan, expectedBytes(plan), MAX_BYTES, `the CPU's limit for ${config.network}`);
    }
    const [groups, links] = [populations, projections].map((all) => Object.keys(all).length);
    return [`${counted(groups, "population")} and ${counted(links, "projection")}, in steps of ${dt_ms} ms`];
  },

  async start(config, context) {
    const { bus, clock, log, site } = context;
    const network = await clock.waitFor(wiredNetwork(config, site.folder));
    const loop = new RemoteLoop<Loop>(new URL("./worker.ts", import.meta.url), clock);
    context.defer(() => loop[Symbol.asyncDispose]());
    const gpuLoss = await rememberGpuLoss(context);
    await loop.open(network, gpuLoss.happened ? { ...config, backend: "cpu" } : config);
    const { fingerprint, ...described } = await loop.call("describe");
    log.info(`running on ${described.backend}`);
    bus.publish(NETWORK, described);

    let troubles: Period["troubles"] = [];
    const showWeights = async (): Promise<void> => bus.publish(WEIGHTS, { projections: await loop.call("histograms") });
    if (Object.values(network.projections).some(({ stdp }) => stdp)) {
      await keepCheckpoint({
        fingerprint: fingerprint.slice(0, 12),
        every_s: config.checkpoint_every,
        restore: (bytes) => loop.call("restore", bytes),
        save: async () => troubles.length === 0 ? await loop.call("save") : undefined,
      }, context);
      keepShowing(showWeights, context);
    }
    await showWeights();

    const inputs = watchInputs(config, context);
    const steps = Math.max(1, Math.round(config.period_ms / network.dt_ms));
    let gathered: Period["activity"][] = [];
    const pulse = context.pulse(HUNG_MS + HUNG_PERIODS * config.period_ms);
    const taps = serveTaps(context, described.synapses, (wanted) => loop.call("checkTaps", wanted));
    const drive = config.drives ? driver(config.drives, config.period_ms, context) : undefined;
    let speed = 1;
    let owed = 0;
    const pacer: Pacer = new Pacer(context, steps * network.dt_ms, async () => {
      owed += speed * steps;
      const now = Math.floor(owed);
      owed -= now;
      if (now === 0) return pulse();
      const work = loop.call("advance", now, inputs(), taps());
      const period = await (described.backend.includes("GPU") ? gpuLoss.watch(work) : work);
      pulse();
      if (period.report) bus.publish(REPORTS, period.report);
      if (Object.keys(config.outputs).length > 0) bus.publish(SIGNALS, { values: period.outputs });
      drive?.(period.outputs);
      troubles = report(troubles, period.troubles, context);
      gathered.push(period.activity);
      if (gathered.length * steps * network.dt_ms < ACTIVITY_PERIOD_MS - 1e-6) return;
      bus.publish(ACTIVITY, { ...merged(gathered), lag_ms: rounded(pacer.lag_ms, 1) });
      gathered = [];
    });

    bus.serve(PACE, (request) => {
      speed = request.speed;
      bus.publish(NETWORK, { ...described, speed });
      return {};
    });
    serveLoopCommands(loop, showWeights, context);
    context.report(() => figuresOf(Object.keys(inputs()).length, pacer));
  },
};

function figuresOf(inputs: number, pacer: Pacer): Figure[] {
  return [
    { name: "inputs", label: "Inputs with a value", value: inputs },
    { name: "lag_ms", label: "Behind the clock", value: rounded(pacer.lag_ms, 1), unit: "ms" },
    { name: "lost_s", label: "Time given up", value: rounded(pacer.lost_ms / 1000, 1), unit: "s" },
  ];
}

/** Shows the weights again and again, with a pause after each time. */
function keepShowing(showWeights: () => Promise<void>, context: AgentContext): void {
  const failed = (error: unknown): void => {
    if (!context.signal.aborted) context.fail(error);
  };
  context.clock.after(WEIGHTS_PERIOD_MS, () => showWeights().then(() => keepShowing(showWeights, context), failed));
}

/** Serves the commands that the network's own thread carries out. */
function serveLoopCommands(loop: RemoteLoop<Loop>, showWeights: () => Promise<void>, context: TimetableContext): void {
  const { bus } = context;
  bus.serve(STIMULATE, async (request) => {
    await loop.call("stimulate", request);
    return {};
  });
  bus.serve(PULSE, async ({ pulses }) => {
    await loop.call("pulse", pulses);
    return {};
  });
  serveSnapshots(context, () => loop.call("save"), async (bytes) => {
    await loop.call("restore", bytes);
    await showWeights();
  });
  bus.serve(LEARN, async (request) => {
    await loop.call("learn", request);
    await showWeights();
    return {};
  });
}

async function wiredNetwork(
  { network: reference, dt_ms, inputs, outputs }: NetworkConfig,
  folder: string,
): Promise<Network> {
  const network = await loadNetwork(reference, { folder, dt_ms });
  const names = Object.keys(network.populations);
  const problems = Object.entries({ inputs, outputs }).flatMap(([side, ports]) =>
    Object.entries(ports).filter(([, { population }]) => !names.includes(population)).map(([name, { population }]) => (
      {
        key: `${side}.${name}.population`,
        message: `${reference} has no population ${population}${suggestion(population, names)}`,
      }
    ))
  );
  if (problems.length > 0) throw new InputError(problems);
  return network;
}

/** Returns a function that gives the inputs that have a value now. */
function watchInputs({ inputs }: NetworkConfig, { id, bus, clock, site }: AgentContext): () => Record<string, number> {
  const latest = new Map<string, { value: number; until_ms: number }>();
  for (const [name, { from, field = `values.${name}`, lasts }] of Object.entries(inputs)) {
    const [sender] = from.split("/");
    const topic = inputTopic(from, site.topics)!;
    bus.subscribe(topic, (payload, { agent }) => {
      if (sender === "+" ? agent === id : agent !== sender) return;
      const value = field.split(".").reduce(
        (part, key) => (part as Record<string, unknown> | undefined)?.[key],
        payload,
      );
      if (typeof value !== "number" && typeof value !== "boolean") return;
      latest.set(name, {
        value: Number(value),
        until_ms: topic.kind === "state" ? Infinity : clock.now_ms() + 1000 * lasts,
      });
    });
  }
  return () =>
    Object.fromEntries(
      [...latest].filter(([, { until_ms }]) => clock.now_ms() < until_ms).map(([name, { value }]) => [name, value]),
    );
}

/** Returns a function to give each period's outputs to. Once those stop coming, so does the robot. */
function driver(robot: string, period_ms: number, context: TimetableContext): (outputs: Period["outputs"]) => void {
  const { clock } = context;
  let wheels: Wheels | undefined = undefined;
  let until_ms: number = 0;
  pilot(peerOf("robot", robot, context), context, () => clock.now_ms() < until_ms ? wheels : undefined);
  return ({ left = 0, right = 0 }) => {
    wheels = { left_m_s: left, right_m_s: right };
    until_ms = clock.now_ms() + period_ms + WHEELS_LAST_MS;
  };
}

const ERRATIC = "What it drives is erratic. Look at its weights and its inputs.";

/** Raises an alert as each trouble begins, and clears it as it ends. */
function report(before: Period["troubles"], now: Period["troubles"], { alerts }: AgentContext): Period["troubles"] {
  const ids = (troubles: Period["troubles"]): string[] =>
    troubles.map(({ kind, population }) => `${kind}-${population}`);
  for (const id of ids(before)) if (!ids(now).includes(id)) alerts.clear(id);
  ids(now).forEach((id, i) =>
    ids(before).includes(id) ||
    alerts.raise(id, `The network's outputs cannot be trusted: ${now[i].message}. ${ERRATIC}`)
  );
  return now;
}

function merged(parts: readonly Period["activity"][]): Period["activity"] {
  const { from_s, populations } = parts[0];
  return {
    from_s: rounded(from_s, 6),
    to_s: rounded(parts[parts.length - 1].to_s, 6),
    populations: populations.map((_, i) => ({
      rate_hz: rounded(parts.reduce((sum, part) => sum + part.populations[i].rate_hz, 0) / parts.length, 3),
      at_ms: parts.flatMap((part) =>
        part.populations[i].at_ms.map((at_ms) => rounded(at_ms + 1000 * (part.from_s - from_s), 3))
      ),
      rows: parts.flatMap((part) => part.populations[i].rows),
    })),
  };
}
