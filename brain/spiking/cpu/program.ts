// Writes a WebAssembly program for one network and one number of threads, with every size and address as a constant.
import { assemble, PAGE_BYTES } from "../../wasm/assemble.ts";
import { add, func, op, set, sub, when, whilst, word } from "../../wasm/text.ts";
import { noiseSeeds, populationKernel } from "../kernel/population.ts";
import type { Plan } from "../network/plan.ts";
import { deliveryFunctions, learningFunctions, listOf } from "./delivery.ts";
import { APART, BATCH, BATCH_ITEM_BYTES, type Layout, ownBlocks } from "./layout.ts";
import { Constants, updateFunction } from "./update.ts";

/** A step takes microseconds, so a thread spins first. It sleeps if the one that it awaits has lost its core. */
const SPINS = 40_000;

/** The schedule of one step on one thread: deliver, update, potentiate. */
function stepFunction(plan: Plan, layout: Layout, thread: number): string {
  const batch = layout.batchesAt + thread * (BATCH + 1) * BATCH_ITEM_BYTES * 2;
  const deliveries = layout.tables.map((table, number) =>
    ownBlocks(table.blocks, layout.boundaries, thread).length > 0
      ? op(`call $deliver_${number}_${thread}`, "$step", batch)
      : ""
  );
  const own = layout.slices.filter((slice) => slice.thread === thread);
  const updates = own.map((slice) => {
    const number = plan.populations.indexOf(slice.population);
    const call = (variant: string): string =>
      op(`call $${variant}_${number}`, slice.from, slice.to, "$step", listOf(slice, "$step"));
    return `(if ${word(layout.drivenAt + 4 * number)} (then ${call("driven")}) (else ${call("update")}))`;
  });
  const potentiations = plan.projections.flatMap(({ stdp, targets, span }, number) =>
    own.filter(({ population }) => stdp && targets.includes(population))
      .map((slice) =>
        op(`call $potentiate_${number}`, "$step", listOf(slice, "$step"), slice.population.first - span[0])
      )
  );
  return func(`step_${thread}`, ["$step"], ...deliveries, ...updates, ...potentiations);
}

/** `run_N(step, goal)`. Threads meet once a step: none starts the next before all have listed their spikes. */
function runFunction({ boundaries, progressAt }: Layout, thread: number): string {
  const others = [...boundaries.keys()].slice(0, -1).filter((other) => other !== thread);
  return func(
    `run_${thread}`,
    ["$step", "$goal"],
    whilst(
      op("i32.ne", "$step", "$goal"),
      op(`call $step_${thread}`, "$step"),
      others.length > 0 ? op("call $announce", progressAt + APART * thread, add("$step", 1)) : "",
      ...others.map((other) => op("call $await", progressAt + APART * other, "$step")),
      set("$step", add("$step", 1)),
    ),
  );
}

/** `await(address, old)` returns once the word has changed, which `announce(address, value)` does. */
function meetingFunctions({ sleepersAt }: Layout): string {
  const unchanged = op("i32.eq", op("i32.atomic.load", "$address"), "$old");
  const sleepers = (change: number): string => op("drop", op("i32.atomic.rmw.add", sleepersAt, change));
  return func(
    "await",
    ["$address", "$old"],
    set("$left", SPINS),
    whilst(op("i32.and", unchanged, op("i32.ne", "$left", 0)), set("$left", sub("$left", 1))),
    whilst(
      unchanged,
      sleepers(1),
      op("drop", op("memory.atomic.wait32", "$address", "$old", "(i64.const -1)")),
      sleepers(-1),
    ),
  ) + func(
    "announce",
    ["$address", "$value"],
    op("i32.atomic.store", "$address", "$value"),
    when(op("i32.atomic.load", sleepersAt), op("drop", op("memory.atomic.notify", "$address", -1))),
  );
}

export async function compile(
  plan: Plan,
  layout: Layout,
): Promise<{ module: WebAssembly.Module; constants: number[] }> {
  const shared = { constants: new Constants(layout.constantsAt), seeds: noiseSeeds(plan) };
  const pages = Math.ceil(layout.bytes / PAGE_BYTES);
  const threads = [...layout.boundaries.keys()].slice(0, -1);
  const text = [
    `(module (import "host" "memory" (memory ${pages} ${pages} shared))`,
    ...plan.populations.flatMap((population, number) =>
      ["update", "driven"].map((variant) =>
        updateFunction(
          `${variant}_${number}`,
          populationKernel(plan, population, { driven: variant === "driven" }),
          population,
          shared,
        )
      )
    ),
    ...plan.projections.map((projection, number) => {
      const wiring = { projection, table: layout.tables[number], dt_ms: plan.dt_ms };
      const sources = layout.slices.filter(({ population }) => population === projection.source);
      const deliveries = threads.map((thread) => {
        const blocks = ownBlocks(wiring.table.blocks, layout.boundaries, thread);
        return blocks.length > 0
          ? deliveryFunctions(`deliver_${number}_${thread}`, wiring, blocks, sources, wiring.table.trays[thread])
          : "";
      });
      return deliveries.join("\n") + learningFunctions(number, wiring);
    }),
    ...threads.map((thread) => stepFunction(plan, layout, thread) + runFunction(layout, thread)),
    meetingFunctions(layout),
    ")",
  ].join("\n");
  return { module: await assemble(text), constants: shared.constants.words };
}
