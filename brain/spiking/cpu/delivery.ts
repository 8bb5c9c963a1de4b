// A thread delivers only to its own neurons, in an order that does not depend on the number of threads.
import { stdpAmplitudes } from "../kernel/population.ts";
import type { Place } from "../kernel/value.ts";
import type { ProjectionPlan } from "../network/plan.ts";
import { DELAY_SHIFT, PAGE, scaleOf } from "../network/synapses.ts";
import { BATCH, BATCH_ITEM_BYTES, RING_STEPS, type Slice, type TableLayout } from "./layout.ts";
import { add, and, below, type Code, f32, func, mul, op, real, set, sub, upTo, when, word } from "./text.ts";

const LINE_BYTES = 64;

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

/** Delivers a batch of runs. Each item is a run's first and last byte offset, and its spike's efficacy. */
function flushFunction(name: string, wiring: Wiring): string {
  const { projection, table: { wordsAt, weightsAt }, dt_ms } = wiring;
  const { stdp, shortTerm } = projection;
  const eachItem = (...body: string[]): string =>
    set("$item", "$batch") +
    upTo("$item", "$full", BATCH_ITEM_BYTES, set("$at", word("$item")), set("$end", word("$item", 4)), ...body);
  const accumulate = (offset: number, amount: string): string =>
    set("$target", add("$page", op("i32.shl", op(`i32.load16_u offset=${wordsAt + offset}`, "$at"), 2))) +
    op("f32.store", "$target", op("f32.add", real("$target"), amount));
  const fixed = (offset: number): string =>
    accumulate(
      offset,
      op("f32.mul", op("f32.convert_i32_s", op(`i32.load16_s offset=${wordsAt + offset + 2}`, "$at")), "$f_scale"),
    );
  const scale = f32(stdp ? 1 : scaleOf(projection));
  const touched = (offset: Code): string =>
    set("$touched", [wordsAt, ...stdp ? [weightsAt] : []].reduce((sum, at) => add(sum, word(offset, at)), "$touched"));

  return func(
    name,
    ["$batch", "$full", "$page"],
    // Runs lie all over the memory. Touching them first lets many misses of the cache overlap, where delivering would
    // wait for each in turn. The sum is stored only so that the loads are not optimised away.
    eachItem(
      touched("$at"),
      touched(op("select", add("$at", LINE_BYTES), "$at", below(add("$at", LINE_BYTES), "$end"))),
      touched(sub("$end", 4)),
    ),
    op("i32.store offset=12", "$batch", "$touched"),
    stdp ? set("$f_loss", op("f32.mul", real(4 * stdp.learningAt), f32(stdpAmplitudes(projection, dt_ms).loss))) : "",
    eachItem(
      set("$f_scale", shortTerm ? op("f32.mul", real("$item", 8), scale) : scale),
      stdp
        ? upTo(
          "$at",
          "$end",
          4,
          accumulate(0, op("f32.mul", real("$at", weightsAt), "$f_scale")),
          learn(
            wiring,
            "$at",
            op(
              "f32.mul",
              "$f_loss",
              real(add("$target", 4 * (stdp.postAt - projection.span[0] - projection.receptorAt))),
            ),
          ),
        )
        : set("$bulk", sub("$end", and(sub("$end", "$at"), 15))) +
          upTo("$at", "$bulk", 16, ...[0, 4, 8, 12].map(fixed)) +
          upTo("$at", "$end", 4, fixed(0)),
    ),
  );
}

/** `deliver_N(step, block, page, batch)`: the spikes that arrive in this step, to one block of a projection's targets. */
export function deliveryFunctions(number: number, wiring: Wiring, sources: readonly Slice[]): string {
  const { projection: { delays, shortest, shortTerm, source }, table: { cuts, startsAt } } = wiring;
  const blocks = cuts.length - 1;
  const flush = op(`call $flush_${number}`, "$batch", "$item", "$page") + set("$item", "$batch");
  const gather = [
    set("$segment", mul(add(mul(add(mul("$neuron", delays), "$delay"), blocks), "$block"), 4)),
    op("i32.store", "$item", mul(word("$segment", startsAt), 4)),
    op("i32.store offset=4", "$item", mul(word("$segment", startsAt + 4), 4)),
    shortTerm
      ? op("f32.store offset=8", "$item", remembered(shortTerm.efficacy, source.stride, "$then", "$neuron"))
      : "",
    // An empty run is overwritten by the next. A branch here would stall until the table had been fetched.
    set("$item", add("$item", mul(op("i32.ne", word("$item"), word("$item", 4)), BATCH_ITEM_BYTES))),
    when(op("i32.eq", "$item", add("$batch", BATCH * BATCH_ITEM_BYTES)), flush),
  ];
  return flushFunction(`flush_${number}`, wiring) + func(
    `deliver_${number}`,
    ["$step", "$block", "$page", "$batch"],
    set("$item", "$batch"),
    set("$delay", 0),
    upTo(
      "$delay",
      delays,
      1,
      set("$then", sub("$step", add("$delay", shortest))),
      ...sources.map((slice) => eachSpike(listOf(slice, "$then"), ...gather)),
    ),
    when(op("i32.ne", "$item", "$batch"), flush),
  );
}

export function pageAddress({ receptorAt }: ProjectionPlan, cut: number): number {
  return 4 * (receptorAt + cut - cut % PAGE);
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
