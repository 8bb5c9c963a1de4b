// How soon the outputs are safe after a fault, and how soon the show is back after its end.
import { quantile } from "../../core/arithmetic.ts";
import { Random } from "../../core/random.ts";
import { launch } from "../support/cli.ts";
import { shuffled, startChaos, WHOLE } from "../system/chaos/chaos.ts";

const FAULTS = Number(Deno.env.get("FAULTS") ?? 200);
/** On both sides of the 3 s after which an agent is taken for hung, and of the 4.5 s for a connection. */
const LASTS_MS = [500, 6000] as const;

const spread = (values: (number | undefined)[]) => {
  const ms = values.filter((value) => value !== undefined);
  return ms.length > 0 ? [0.5, 1].map((q) => (quantile(ms, q) / 1000).toFixed(2)).join(", worst ") : "none";
};

export async function chaos() {
  const bare: number[] = [];
  const outcomes = [];
  await using site = await startChaos(1);
  const random = new Random(1);
  // The brain and the broker are struck three times as often as an agent.
  const round = site.faults.flatMap((fault) => WHOLE.includes(fault.target) ? [fault, fault, fault] : fault);
  while (outcomes.length < FAULTS) {
    for (const fault of shuffled(round, random).slice(0, FAULTS - outcomes.length)) {
      const outcome = await site.inflict(fault, random.uniform(...LASTS_MS));
      outcomes.push(outcome);
      console.error(`${outcomes.length}: ${JSON.stringify(outcome, (_, value) => value?.toFixed?.(0) ?? value)}`);
    }
    const began_ms = performance.now();
    await launch(Deno.execPath(), ["eval", 'import "mqtt"; import "zod"']).done;
    bare.push(performance.now() - began_ms);
  }
  const groups = Map.groupBy(outcomes, ({ target, how }) => `${how} ${WHOLE.includes(target) ? target : "an agent"}`);
  for (const [name, group] of [...groups].sort(([a], [b]) => a.localeCompare(b))) {
    const [safe, back] = [spread(group.map(({ safe_ms }) => safe_ms)), spread(group.map(({ back_ms }) => back_ms))];
    const late = group.filter(({ back_ms }) => back_ms > 5000).length;
    console.log(`${name}, ${group.length} times: safe in ${safe}; back in ${back}; ${late} later than 5 s`);
  }
  const losses = outcomes.flatMap(({ lost_s }) => lost_s ?? []);
  console.log(`Learning lost in ${losses.length} deaths of Group: at most ${Math.max(...losses)} s`);
  console.log(`Beside it, a bare Deno loads MQTT.js and Zod in ${spread(bare)}`);
}
