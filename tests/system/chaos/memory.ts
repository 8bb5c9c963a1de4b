// What a site must not forget in a fault.
import assert from "node:assert/strict";
import { CALIBRATE, READINGS } from "../../../mqtt/topics/floor.ts";
import { RIG, SET_MOUNTS } from "../../../mqtt/topics/lights.ts";
import { GROUPING } from "../../../mqtt/topics/mind.ts";
import type { operatorOf } from "../../support/racks.ts";
import { until } from "../../support/waiting.ts";

type Operator = Awaited<ReturnType<typeof operatorOf>>;

/** Calibrates the floor and a finger. Returns a check that the running agents still have both. */
export async function calibrate({ insist, collect }: Operator) {
  const rigs = collect(RIG);
  const read = async () =>
    (await insist(READINGS, "floor", {})).tiles
      .map(({ counts: _, ...slot }) => slot);
  const tiles = (await read()).map((slot, i) => ({ ...slot, gain: 1 + (1 + i % 7) / 128 }));
  await insist(CALIBRATE, "floor", { tiles });
  const [{ name, nominal }] = (await until("the rig", () => rigs.at(-1))).fingers;
  const measured = { ...nominal, x_m: nominal.x_m + 0.125 };
  await insist(SET_MOUNTS, "lights", { fingers: [{ name, measured }] });
  await until("the calibrated rig", () => rigs.at(-1)!.fingers[0].measured);
  return async () => {
    assert.deepEqual(await read(), tiles);
    assert.deepEqual(rigs.at(-1)!.fingers[0].measured, measured);
  };
}

/** Keeps every set of weights that Group publishes. */
export function followLearning({ bus }: Operator) {
  const history: { t_ms: number; weights: string }[] = [];
  bus.subscribe(GROUPING, ({ appetitive, aversive }, { t_ms }) => {
    const weights = [appetitive, aversive].flat(2);
    history.push({ t_ms, weights: weights.some((weight) => weight > 0) ? weights.join() : "" });
  });
  return {
    hasLearnt: () => Boolean(history.at(-1)?.weights),
    /** How long before its death Group had moved on from the weights that it then came back with. */
    async lost_s(died_ms: number) {
      const { weights } = await until("Group's weights", () => history.find(({ t_ms }) => t_ms > died_ms));
      const before = history.filter(({ t_ms }) => t_ms <= died_ms);
      const last = before.findLastIndex((each) => each.weights === weights);
      return last < 0 || weights === "" ? Infinity : (died_ms - (before[last + 1]?.t_ms ?? died_ms)) / 1000;
    },
  };
}
