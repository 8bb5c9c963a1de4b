import assert from "node:assert/strict";
import { Random } from "../../core/random.ts";
import { testWith } from "../needs.ts";
import { shuffled, startChaos, WHOLE } from "./chaos/chaos.ts";

const SEED = 8;

testWith(
  ["mosquitto", "openssl"],
  "whatever is killed, frozen or cut off, the outputs go safe, the show returns, and calibration and learning are kept",
  async () => {
    await using chaos = await startChaos(SEED);
    const random = new Random(SEED);
    // Each agent meets one of its two faults, and the brain and the broker all of theirs.
    const faults = shuffled(chaos.faults, random).filter(({ target }, i, all) =>
      WHOLE.includes(target) || all.findIndex((other) => other.target === target) === i
    );
    const losses: number[] = [];
    for (const fault of faults) {
      const { lost_s } = await chaos.inflict(fault, random.uniform(300, 1500));
      if (lost_s !== undefined) losses.push(lost_s);
    }
    assert.ok(losses.length > 0, `learning lost, in seconds: ${losses}`);
    assert.ok(Math.max(...losses) <= 10, `learning lost, in seconds: ${losses}`);
  },
);
