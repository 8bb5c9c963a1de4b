import { rounded } from "../../core/arithmetic.ts";
import type { Survey, SurveySlot } from "./survey.ts";

export interface SolvedSlot extends SurveySlot {
  /** The tile that the slot was taken for until now. */
  readonly was: string;
  readonly measured: boolean;
}

/** Gives every slot a place and a gain. One that nobody stood on keeps its gain, and its place if that is free. */
export function solve({ slots, visits, reference }: Survey): SolvedSlot[] {
  const found = new Map(visits.filter(({ slot }) => slot !== undefined).map((visit) => [visit.slot!, visit]));
  const taken = new Set([...found.values()].map(({ place }) => place));
  const staying = slots.map((slot, i) => !found.has(i) && !taken.has(slot.tile));
  const spare = slots.filter((slot, i) => !taken.has(slot.tile) && !staying[i]);
  const takeSpare = (agent: string): string => spare.splice(spare.findIndex((slot) => slot.agent === agent), 1)[0].tile;
  return slots.map((slot, i) => {
    const visit = found.get(i);
    return {
      ...slot,
      tile: visit?.place ?? (staying[i] ? slot.tile : takeSpare(slot.agent)),
      gain: visit ? rounded(visit.relative! * reference!.gain, 4) : slot.gain,
      zero_counts: slot.zero_counts?.map((counts) => counts && rounded(counts, 1)),
      was: slot.tile,
      measured: visit !== undefined,
    };
  });
}
