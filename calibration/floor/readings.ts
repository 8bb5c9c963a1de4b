import { quantile } from "../../core/arithmetic.ts";
import { COUNTS_PER_KG, FULL_SCALE, OPEN_CIRCUIT_COUNTS } from "../../firmware/ring_frame.ts";
import { GAIN } from "../../mqtt/topics/floor.ts";
import { describeSlot, some, type SurveySlot } from "./survey.ts";

/** Three for each slot; null for a sensor that is absent or out of reach. */
export type Counts = readonly (number | null)[];
/** Some readings in a row of every slot: `[reading][slot][sensor]`. */
export type Window = readonly (readonly Counts[])[];

/** At the nominal gain. Less than `load` is noise; a tile that swings by more than `steady` is being moved on. */
const KG = { load: 3, steady: 4, occupied: 15 };
/** A standing person sways by up to this share of their weight. */
const SWAY = 0.06;
/** Under a weight in the middle, a sensor that takes less than this much of its share is not sensing. */
const MIN_SHARE = 0.1;
const SATURATED_COUNTS = FULL_SCALE - OPEN_CIRCUIT_COUNTS;

const total = (counts: Counts): number => counts.reduce((sum: number, each) => sum + (each ?? 0), 0);

/** Each sensor's mean. */
export function meanCounts(window: Window, slot: number): (number | null)[] {
  return window[0][slot].map((_, sensor) => {
    const readings = window.map((reading) => reading[slot][sensor]);
    return readings.includes(null) ? null : total(readings) / readings.length;
  });
}

/** How far a slot reads above its zero; 0 for one that has none, or is out of reach. */
export function rise({ zero_counts }: SurveySlot, counts: Counts): number {
  return zero_counts ? total(counts.map((each, i) => each === null ? 0 : each - (zero_counts[i] ?? each))) : 0;
}

export function loadedSlots(slots: readonly SurveySlot[], reading: readonly Counts[]): number[] {
  return [...slots.keys()].filter((slot) => rise(slots[slot], reading[slot]) >= KG.load * COUNTS_PER_KG);
}

function isSteady(window: Window, slot: number, rise_counts = 0): boolean {
  const totals = window.map((reading) => total(reading[slot]));
  return Math.max(...totals) - Math.min(...totals) <= Math.max(KG.steady * COUNTS_PER_KG, SWAY * rise_counts);
}

function saturation(window: Window, slot: number): string | undefined {
  const sensor = window.map((reading) => reading[slot].findIndex((each) => (each ?? 0) >= SATURATED_COUNTS));
  return sensor.some((each) => each >= 0) ? `is saturated at sensor ${Math.max(...sensor) + 1}` : undefined;
}

/** What is wrong with the slots of a floor that should be empty. `broken` ones cannot be mended by stepping off. */
export function tareFaults(slots: readonly SurveySlot[], window: Window): { broken: number[]; problem?: string } {
  const means = slots.map((_, slot) => meanCounts(window, slot));
  const faults = means.map((mean, slot) => {
    if (mean.every((each) => each === null)) return "does not answer";
    const dead = mean.findIndex((each) => each !== null && each <= OPEN_CIRCUIT_COUNTS);
    return dead >= 0 ? `has no signal from sensor ${dead + 1}` : saturation(window, slot);
  });
  const broken = [...slots.keys()].filter((slot) => faults[slot]);
  const sound = [...slots.keys()].filter((slot) => !faults[slot]);
  const sensors = (slot: number): number => means[slot].filter((each) => each !== null).length;
  const usual = quantile(sound.map((slot) => total(means[slot]) / sensors(slot)), 0.5);
  const moving = sound.filter((slot) => !isSteady(window, slot));
  const heavy = sound.filter((slot) => total(means[slot]) - usual * sensors(slot) > KG.occupied * COUNTS_PER_KG);
  const named = (list: number[]): string => some(list.map((slot) => describeSlot(slots[slot])));

  if (moving.length > 0) {
    return {
      broken: [],
      problem: `The reading is not steady on ${named(moving)}. Ask everyone to step off, or check for a loose wire.`,
    };
  }
  if (heavy.length > 0) {
    const remedy = "Take off what stands there, or adjust the amplifiers' zero";
    return {
      broken: [...broken, ...heavy],
      problem: `The reading is far above the other tiles' on ${named(heavy)}. ${remedy}.`,
    };
  }
  if (broken.length === 0) return { broken };
  const listed = some(broken.map((slot) => `${describeSlot(slots[slot])} ${faults[slot]}`));
  return { broken, problem: `Cannot tare: ${listed}. Check power and sensor wires, and that the glass moves freely.` };
}

export type Weighing = { readonly slot: number; readonly rise_counts: number } | { readonly problem: string };

/** The one slot that bears a steady weight. With `centred`, every one of its sensors must feel it. */
export function weigh(slots: readonly SurveySlot[], window: Window, { centred = false } = {}): Weighing {
  const means = slots.map((_, slot) => meanCounts(window, slot));
  const loaded = loadedSlots(slots, means);
  if (loaded.length === 0) {
    return {
      problem:
        "No tile's reading has changed. Check that the weight is on the tile, that the glass moves freely, and its sensors' wires.",
    };
  }
  if (loaded.length > 1) {
    const named = some(loaded.map((slot) => describeSlot(slots[slot])));
    return { problem: `There is weight on ${named}. Keep it within one tile, and everything else off the floor.` };
  }
  const [slot] = loaded;
  const rise_counts = rise(slots[slot], means[slot]);
  const refuse = (fault: string, remedy: string): Weighing => (
    { problem: `${describeSlot(slots[slot]).replace("t", "T")} ${fault}. ${remedy}.` }
  );
  const saturated = saturation(window, slot);
  if (saturated) return refuse(saturated, "Use a lighter weight, or turn its amplifier's gain down");
  if (!isSteady(window, slot, rise_counts)) return refuse("is not steady", "Keep still");
  const rises = means[slot].map((each, i) => each === null ? null : each - (slots[slot].zero_counts![i] ?? each));
  const share = MIN_SHARE * rise_counts / rises.filter((each) => each !== null).length;
  const numb = centred ? rises.findIndex((each) => each !== null && each < share) : -1;
  if (numb >= 0) {
    return refuse(
      `is unchanged at sensor ${numb + 1}`,
      "Put the weight in the middle, or check that sensor's wire and seat",
    );
  }
  return { slot, rise_counts };
}

/** Why a gain cannot be right, if it cannot. */
export function implausible(gain: number): string | undefined {
  if (GAIN.safeParse(gain).success) return undefined;
  return `That would be ${(gain * COUNTS_PER_KG).toFixed(1)} counts per kg, and ${COUNTS_PER_KG} is usual. ` +
    "Check the weight, and the amplifiers' gain.";
}
