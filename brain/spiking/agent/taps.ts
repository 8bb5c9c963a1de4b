import { InputError } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { type Report, TAP, type Tap } from "../../../mqtt/topics/network.ts";
import type { Activity } from "../activity.ts";
import { type Plan, populationOf, projectionOf } from "../network/plan.ts";
import type { Simulation } from "../simulation.ts";

const LASTS_MS = 5000;
const MAX_ASKERS = 20;
const MAX_SPIKES = 5000;
/** Reading the weights takes a pass over all of them. */
const WEIGHTS = { period_ms: 500, synapses_per_ms: 2000 };
const short = (value: number): number => Number.isFinite(value) ? Number(value.toPrecision(5)) : 0;

/** Returns a function that gives what the next period is to report, or undefined if nobody is asking. */
export function serveTaps(
  { bus, clock }: AgentContext,
  synapses: number,
  check: (taps: readonly Tap[]) => Promise<void>,
): () => Tap[] | undefined {
  const askers = new Map<string, { taps: Tap[]; until_ms: number }>();
  let weighed_ms = -Infinity;
  bus.serve(TAP, async ({ by, taps }) => {
    if (!askers.has(by) && askers.size >= MAX_ASKERS) throw new InputError(`${MAX_ASKERS} others are asking already`);
    await check(taps);
    askers.set(by, { taps, until_ms: clock.now_ms() + LASTS_MS });
    return {};
  });
  return () => {
    for (const [by, { until_ms }] of askers) if (until_ms < clock.now_ms()) askers.delete(by);
    if (askers.size === 0) return undefined;
    const isDue = clock.now_ms() - weighed_ms >= Math.max(WEIGHTS.period_ms, synapses / WEIGHTS.synapses_per_ms);
    if (isDue) weighed_ms = clock.now_ms();
    const all = [...askers.values()].flatMap(({ taps }) => taps).filter(({ kind }) => isDue || kind !== "weights");
    return [...new Map(all.sort((a, b) => a.cells - b.cells).map((tap) => [`${tap.kind} ${tap.name}`, tap])).values()];
  };
}

export function checkTaps(plan: Plan, taps: readonly Tap[]): void {
  for (const { kind, name } of taps) {
    if (kind === "weights") projectionOf(plan, name);
    else if (!populationOf(plan, name).variables.v && kind === "voltages") {
      throw new InputError(`${name} has no voltage`);
    }
  }
}

/** To be called as soon as the period has been submitted, so that it reads the state at that period's end. */
export async function reportOf(
  simulation: Simulation,
  running: Promise<Activity>,
  taps: readonly Tap[],
): Promise<Report> {
  const each = async <T>(wanted: Tap["kind"], read: (tap: Tap) => Promise<T>): Promise<Record<string, T>> =>
    Object.fromEntries(
      await Promise.all(taps.filter(({ kind }) => kind === wanted).map(async (tap) => [tap.name, await read(tap)])),
    );
  const [activity, counts, spikes, voltages, weights] = await Promise.all([
    running,
    each("counts", async ({ name }) => {
      const activity = await running;
      const counts = new Array<number>(activity.list.counts.length).fill(0);
      for (const step of activity.spikes(name).steps) counts[step - activity.firstStep]++;
      return counts;
    }),
    each("spikes", async ({ name, cells }) => {
      const { steps, neurons } = (await running).spikes(name);
      return neurons.flatMap((neuron, i): [number, number][] => neuron < cells ? [[steps[i], neuron]] : []).slice(
        0,
        MAX_SPIKES,
      );
    }),
    each(
      "voltages",
      async ({ name, cells }) => Array.from((await simulation.get(name, "v")).subarray(0, cells), short),
    ),
    each("weights", async ({ name, cells }) => {
      const all = await simulation.weights(name);
      const length = Math.min(cells, all.length);
      return [
        all.reduce((a, b) => a + b, 0) / all.length,
        ...Array.from({ length }, (_, i) => all[Math.floor(i * all.length / length)]),
      ].map(short);
    }),
  ]);
  return { from_step: activity.firstStep, steps: activity.list.counts.length, counts, spikes, voltages, weights };
}
