// A thread delivers only to its own neurons, in an order that does not depend on the number of threads.
import { add, and, below, type Code, f32, func, mul, op, real, set, sub, upTo, when, word } from "../../wasm/text.ts";
import { stdpAmplitudes } from "../kernel/population.ts";
import type { Place } from "../kernel/value.ts";
import type { ProjectionPlan } from "../network/plan.ts";
import { type Block, DELAY_SHIFT, PAGE, scaleOf, startsLength } from "../network/synapses.ts";
import { BATCH, BATCH_ITEM_BYTES, RING_STEPS, type Slice, type TableLayout, type Trays } from "./layout.ts";
import { fillTray, findTray, IS_FILLED, runOf } from "./sorting.ts";

const LINE_BYTES = 64;
/** The processor sees that a longer run is a stream, and fetches the rest by itself. */
const MAX_TOUCHED_LINES = 4;

export interface Wiring {
  readonly projection: ProjectionPlan;
  readonly table: TableLayout;
  readonly dt_ms: number;
}

export function listOf({ listsAt, listBytes }: Slice, step: Code): string {
  return add(listsAt, mul(and(step, RING_STEPS - 1), listBytes));
}

/** Runs the body with `$neuron` set to each spike of a list. */
function eachSpike(list: string, ...body: string[]): string {
  return [
    set("$spike", list),
    set("$lastSpike", add("$spike", mul(word("$spike"), 4))),
    upTo("$spike", "$lastSpike", 4, set("$neuron", word("$spike", 4)), ...body),
  ].join("\n");
}

function remembered({ at, depth }: Place, stride: number, step: Code, neuron: Code): string {
  return real(mul(add(mul(and(step, depth! - 1), stride), neuron), 4), 4 * at);
}

function bounded({ weights: { min, max } }: ProjectionPlan, weight: string): string {
  return [
    set("$f_new", weight),
    when(op("f32.lt", "$f_new", f32(min)), set("$f_new", f32(min))),
    when(op("f32.gt", "$f_new", f32(max)), set("$f_new", f32(max))),
  ].join("\n");
}

/** Changes the weight at a byte offset, or saves the change up for a reward. */
function learn({ projection, table }: Wiring, offset: string, change: string): string {
  const { rewarded } = projection.description.stdp!;
  const at = table.weightsAt + (rewarded ? 4 * table.count : 0);
  const sum = op("f32.add", real(offset, at), change);
  return rewarded
    ? op(`f32.store offset=${at}`, offset, sum)
    : bounded(projection, sum) + op(`f32.store offset=${at}`, offset, "$f_new");
}

/** The byte offset of a run's page of targets: a constant, unless the thread has several. */
type Page = number | "$page";

/** The float for the target in `$target`, in an array that starts at a word. */
function ofTarget(instruction: string, at: number, page: Page, ...value: string[]): string {
  const offset = 4 * at + (page === "$page" ? 0 : page);
  return offset >= 0
    ? op(`${instruction} offset=${offset}`, "$target", ...value)
    : op(instruction, add("$target", offset), ...value);
}

/** Adds an amount to the target of the synapse at `$at` and an offset. */
function accumulate(
  { projection: { receptorAt }, table: { wordsAt } }: Wiring,
  page: Page,
  offset: number,
  amount: string,
): string {
  const within = op("i32.shl", op(`i32.load16_u offset=${wordsAt + offset}`, "$at"), 2);
  return set("$target", page === "$page" ? add(page, within) : within) +
    ofTarget("f32.store", receptorAt, page, op("f32.add", ofTarget("f32.load", receptorAt, page), amount));
}

/** Delivers the fixed synapses from `$at` to `$end`, unpacking four weights at a time. */
function fixedRun(wiring: Wiring, page: Page): string {
  const { wordsAt } = wiring.table;
  const weights = op(
    "f32x4.mul",
    op("f32x4.convert_i32x4_s", op("i32x4.shr_s", op(`v128.load offset=${wordsAt}`, "$at"), 16)),
    "$v_scale",
  );
  const lane = (i: number): string => accumulate(wiring, page, 4 * i, op(`f32x4.extract_lane ${i}`, "$v_amounts"));
  const four = (amounts: string): string => set("$v_amounts", amounts) + [0, 1, 2, 3].map(lane).join("");
  // The odd synapses go first, as four with the others' weights masked out. A loop over them would be mispredicted.
  const odd = set("$odd", add(and(sub(sub("$end", "$at"), 4), 12), 4)) +
    four(op("v128.and", weights, op("i32x4.gt_s", op("i32x4.splat", "$odd"), "(v128.const i32x4 0 4 8 12)"))) +
    set("$at", add("$at", "$odd"));
  return set("$v_scale", op("f32x4.splat", "$f_scale")) +
    `(if ${below(sub("$end", "$at"), 16)}
      (then ${upTo("$at", "$end", 4, set("$v_amounts", weights), lane(0))})
      (else ${odd} ${upTo("$at", "$end", 16, four(weights))}))`;
}

/** Delivers the plastic synapses from `$at` to `$end`, and depresses each by its target's trace. */
function plasticRun(wiring: Wiring, page: Page): string {
  const { projection: { stdp, span }, table: { weightsAt } } = wiring;
  const trace = ofTarget("f32.load", stdp!.postAt - span[0], page);
  return upTo(
    "$at",
    "$end",
    4,
    accumulate(wiring, page, 0, op("f32.mul", real("$at", weightsAt), "$f_scale")),
    learn(wiring, "$at", op("f32.mul", "$f_loss", trace)),
  );
}

/** Delivers a batch of runs. Each item is a run's first and last byte offset, its spike's efficacy, and its page. */
function batchFunction(name: string, wiring: Wiring, page: Page): string {
  const { projection, table: { wordsAt, weightsAt }, dt_ms } = wiring;
  const { stdp, shortTerm } = projection;
  const eachItem = (...body: string[]): string =>
    set("$item", "$batch") +
    upTo("$item", "$full", BATCH_ITEM_BYTES, set("$at", word("$item")), set("$end", word("$item", 4)), ...body);
  const scale = f32(stdp ? 1 : scaleOf(projection));
  const touch = (offset: Code): string =>
    set("$touched", [wordsAt, ...stdp ? [weightsAt] : []].reduce((sum, at) => add(sum, word(offset, at)), "$touched"));
  const usualLines = Math.ceil(4 * wiring.table.count / startsLength(projection, wiring.table.blocks) / LINE_BYTES);
  const lines = Array.from({ length: Math.min(usualLines, MAX_TOUCHED_LINES) }, (_, i) => add("$at", i * LINE_BYTES));

  return func(
    name,
    ["$batch", "$full"],
    // Runs lie all over the memory. Touching them first lets many misses of the cache overlap, where delivering would
    // wait for each in turn. The sum is stored only so that the loads are not optimised away.
    eachItem(...lines.map(touch), touch(sub("$end", 4))),
    op("i32.store", "$full", "$touched"),
    stdp
      ? set("$f_loss", op("f32.mul", real(4 * (stdp.learningAt + 1)), f32(stdpAmplitudes(projection, dt_ms).loss)))
      : "",
    eachItem(
      set("$f_scale", shortTerm ? op("f32.mul", real("$item", 8), scale) : scale),
      page === "$page" ? set(page, word("$item", 12)) : "",
      (stdp ? plasticRun : fixedRun)(wiring, page),
    ),
  );
}

/** `NAME(step, batch)`: delivers the spikes that arrive in this step to some blocks of a projection's targets. */
export function deliveryFunctions(
  name: string,
  wiring: Wiring,
  blocks: readonly Block[],
  sources: readonly Slice[],
  trays: Trays | undefined,
): string {
  const { projection: { delays, shortest, shortTerm, source }, table: { blocks: all, startsAt, wordsAt } } = wiring;
  const pages = blocks.map(({ first }) => 4 * (first - first % PAGE));
  const flush = op(`call $${name}_batch`, "$batch", "$item") + set("$item", "$batch");
  // A spike's runs for neighbouring blocks share lines of the cache, so they are delivered together.
  const gather = (run: (block: number) => string[]): string[] =>
    blocks.flatMap((_, i) => [
      ...run(i).map((bound, end) => op(`i32.store offset=${4 * end}`, "$item", bound)),
      shortTerm
        ? op("f32.store offset=8", "$item", remembered(shortTerm.efficacy, source.stride, "$then", "$neuron"))
        : "",
      blocks.length > 1 ? op("i32.store offset=12", "$item", pages[i]) : "",
      // An empty run is overwritten by the next. A branch here would stall until the table had been fetched.
      set("$item", add("$item", mul(op("i32.ne", word("$item"), word("$item", 4)), BATCH_ITEM_BYTES))),
      when(op("i32.eq", "$item", add("$batch", BATCH * BATCH_ITEM_BYTES)), flush),
    ]);
  const row = set("$row", add(mul("$neuron", 4 * delays * all.length), startsAt + 4 * blocks[0].at));
  const eachRow = (...body: string[]): string =>
    sources.map((slice) => eachSpike(listOf(slice, "$then"), row, ...body)).join("\n");
  const fromTable = eachRow(...gather((i) => [0, 4].map((next) => mul(word(add("$row", "$runs"), 4 * i + next), 4))));
  const fromTray = (trays: Trays): string =>
    findTray(trays, "$delay") +
    `(if ${IS_FILLED} (then ${gather((i) => runOf(trays, add("$runs", 4 * i))).join("\n")}) (else ${fromTable}))`;
  return batchFunction(`${name}_batch`, wiring, blocks.length > 1 ? "$page" : pages[0]) + func(
    name,
    ["$step", "$batch"],
    trays ? set("$then", sub("$step", shortest)) + fillTray(trays, wordsAt, eachRow) : "",
    set("$item", "$batch"),
    set("$delay", 0),
    upTo(
      "$delay",
      delays,
      1,
      set("$then", sub("$step", add("$delay", shortest))),
      set("$runs", mul("$delay", 4 * blocks.length)),
      trays ? fromTray(trays) : fromTable,
    ),
    when(op("i32.ne", "$item", "$batch"), flush),
  );
}

/** `potentiate_N(step, list, offset)` for a list of targets that fired, and `reward_N(reward)`. */
export function learningFunctions(number: number, wiring: Wiring): string {
  const { projection, table: { columnsAt, entriesAt, weightsAt, count }, dt_ms } = wiring;
  const { stdp, source, shortest } = projection;
  if (!stdp) return "";
  const origin = word("$entry", entriesAt + 4);
  const then = sub("$step", add(op("i32.shr_u", origin, DELAY_SHIFT), shortest));
  const trace = remembered(stdp.history, source.stride, then, and(origin, 2 ** DELAY_SHIFT - 1));
  const potentiate = func(
    `potentiate_${number}`,
    ["$step", "$list", "$offset"],
    set("$f_gain", op("f32.mul", real(4 * stdp.learningAt), f32(stdpAmplitudes(projection, dt_ms).gain))),
    when(op("f32.eq", "$f_gain", f32(0)), "(return)"),
    eachSpike(
      "$list",
      set("$column", mul(add("$neuron", "$offset"), 4)),
      set("$entry", mul(word("$column", columnsAt), 8)),
      set("$end", mul(word("$column", columnsAt + 4), 8)),
      upTo(
        "$entry",
        "$end",
        8,
        set("$at", mul(word("$entry", entriesAt), 4)),
        learn(wiring, "$at", op("f32.mul", "$f_gain", trace)),
      ),
    ),
  );
  if (!projection.description.stdp!.rewarded) return potentiate;
  const savedAt = weightsAt + 4 * count;
  return potentiate + func(
    `reward_${number}`,
    ["$f_reward"],
    set("$at", 0),
    upTo(
      "$at",
      4 * count,
      4,
      bounded(projection, op("f32.add", real("$at", weightsAt), op("f32.mul", "$f_reward", real("$at", savedAt)))),
      op(`f32.store offset=${weightsAt}`, "$at", "$f_new"),
      op(`f32.store offset=${savedAt}`, "$at", f32(0)),
    ),
  );
}
