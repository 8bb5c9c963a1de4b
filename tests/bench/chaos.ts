// How soon the outputs are safe after a fault, and how soon the show is back after its end.
import { quantile } from "../../core/arithmetic.ts";
import { Random } from "../../core/random.ts";
import { HEALTHY_MS } from "../../exhibit/operations/supervisor/supervised_process.ts";
import { launch } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { shuffled, startChaos, WHOLE } from "../system/chaos/chaos.ts";

const FAULTS = Number(Deno.env.get("FAULTS") ?? 200);
/** A pattern that narrows the faults, such as `partition edge` or `freeze (lights|music)`. */
const ONLY = Deno.env.get("ONLY");
/** On both sides of the 3 s after which an agent is taken for hung, and of the 4.5 s for a connection. */
const LASTS_MS = [500, 6000] as const;
const LIMITS_MS = { safe: 1000, back: 5000 };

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
  const round = site.faults.filter(({ how, target }) => new RegExp(ONLY ?? "").test(`${how} ${target}`))
    .flatMap((fault) => WHOLE.includes(fault.target) ? [fault, fault, fault] : fault);
  if (round.length === 0) throw new Error(`no fault matches ${ONLY}`);
  while (outcomes.length < FAULTS) {
    for (const fault of shuffled(round, random).slice(0, FAULTS - outcomes.length)) {
      // An agent that is struck again and again before it has lasted is taken to be in a boot loop.
      if (ONLY && fault.how !== "partition") await sleep(HEALTHY_MS);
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
    const safe = spread(group.map(({ safe_ms }) => safe_ms));
    const back = spread(group.map(({ back_ms }) => back_ms));
    console.log(`${name}, ${group.length} times: safe in ${safe}; back in ${back}`);
  }
  const unsafe = outcomes.filter(({ safe_ms = 0 }) => safe_ms > LIMITS_MS.safe).length;
  const late = outcomes.filter(({ back_ms }) => back_ms > LIMITS_MS.back).length;
  console.log(`Of ${outcomes.length} faults, ${unsafe} were not safe within 1 s, and ${late} not back within 5 s`);
  if (unsafe + late > 0) Deno.exitCode = 1;
  const losses = outcomes.flatMap(({ lost_s }) => lost_s ?? []);
  console.log(`Learning lost in ${losses.length} deaths of Group: at most ${Math.max(0, ...losses)} s`);
  console.log(`Beside it, a bare Deno loads MQTT.js and Zod in ${spread(bare)}`);
}
