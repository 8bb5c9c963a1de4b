// In a large table, each short run that is delivered costs misses of the caches and the page tables. So a spike's
// synapses are read once, as it fires, and copied to a tray in which each delay and block has one long run.
// Their order is kept, so a step whose tray is empty is delivered from the table, with the very same result.
import { add, below, type Code, mul, op, set, sub, upTo, when, word } from "../../wasm/text.ts";
import type { Trays } from "./layout.ts";

const VECTOR_BYTES = 16;

/** Sets `$tray` to that of the spikes which were sorted so many steps ago. */
export function findTray({ turnAt, firstAt, trayBytes, count }: Trays, ago: Code): string {
  return set("$tray", add(firstAt, mul(op("i32.rem_u", sub(add(word(turnAt), count), ago), count), trayBytes)));
}

/** Whether `$tray` holds its step's synapses. */
export const IS_FILLED: string = word("$tray");

/** Where a run of `$tray` begins and ends, in bytes from the table's words. `run` is four times its number. */
export function runOf({ beginsAt, endsAt }: Trays, run: Code): [string, string] {
  return [word(add("$tray", run), beginsAt), word(add("$tray", run), endsAt)];
}

/**
 * Fills the next tray, unless too many have fired. `eachRow` runs its body for each spike, with `$row` at the starts of
 * this thread's runs.
 */
export function fillTray(trays: Trays, wordsAt: number, eachRow: (...body: string[]) => string): string {
  const { turnAt, count, runs, beginsAt, endsAt, synapsesAt, capacity, copyBytes } = trays;
  const own = add("$tray", "$run");
  const eachRun = (end: number, stride: number, ...body: string[]): string =>
    set("$run", 0) + upTo("$run", 4 * end, stride, ...body);
  const storeEnds = (value: string): string => op(`v128.store offset=${endsAt}`, own, value);
  const sums = op("i32x4.add", op(`v128.load offset=${endsAt}`, own), op("v128.load", add("$row", "$run")));
  const copies = Array.from({ length: copyBytes / VECTOR_BYTES }, (_, i) => wordsAt + i * VECTOR_BYTES)
    .map((at) => op(`v128.store offset=${at}`, "$to", op(`v128.load offset=${at}`, "$from")));

  return [
    op("i32.store", turnAt, op("i32.rem_u", add(word(turnAt), 1), count)),
    findTray(trays, 0),
    // The spikes' starts, added up, lie as far apart as the tray's runs are long.
    eachRun(runs + 1, VECTOR_BYTES, storeEnds("(v128.const i32x4 0 0 0 0)")),
    eachRow(eachRun(runs + 1, VECTOR_BYTES, storeEnds(sums))),
    set("$first", word("$tray", endsAt)),
    op("i32.store", "$tray", op("i32.le_u", sub(word("$tray", endsAt + 4 * runs), "$first"), capacity)),
    when(
      IS_FILLED,
      // A copy may overshoot, so runs have room between them.
      eachRun(
        runs,
        4,
        set("$to", add(mul(sub(word(own, endsAt), "$first"), 4), mul("$run", copyBytes / 4))),
        set("$to", add("$to", add("$tray", synapsesAt - wordsAt))),
        op(`i32.store offset=${beginsAt}`, own, "$to"),
        op(`i32.store offset=${endsAt}`, own, "$to"),
      ),
      eachRow(eachRun(
        runs,
        4,
        set("$from", mul(word(add("$row", "$run")), 4)),
        set("$until", mul(word(add("$row", "$run"), 4), 4)),
        set("$to", word(own, endsAt)),
        op(`i32.store offset=${endsAt}`, own, add("$to", sub("$until", "$from"))),
        `(loop ${copies.join("")} ${set("$to", add("$to", copyBytes))} ${set("$from", add("$from", copyBytes))}
          (br_if 0 ${below("$from", "$until")}))`,
      )),
    ),
  ].join("\n");
}
