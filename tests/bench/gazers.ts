import { quantile } from "../../core/arithmetic.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { consoleAgent } from "../../exhibit/console/agent.ts";
import { withoutAgents } from "../../exhibit/site/amend.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { calibrateOnTwin, type TwinCalibration } from "../../exhibit/twin/calibration.ts";
import { onTwin, withStandIns } from "../../exhibit/twin/on_twin.ts";

const SEEDS = 20;

/** Calibrates Ada's ten gazers on the twin, seed after seed. */
export async function gazers() {
  const site = withStandIns(
    onTwin(withoutAgents(await loadSite("ada", KINDS, ["agents.twin.group_size=0"]), consoleAgent)),
  );
  const results: TwinCalibration[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const result = await calibrateOnTwin(site, { subject: "gazers", seed, sink() {}, shown() {} });
    results.push(result);
    const [count, ...rows] = result.run.summary;
    console.log(`Seed ${seed}: ${count.value} in ${result.simulated_s.toFixed(0)} s; ${result.after.words}`);
    for (const { label, value } of rows) if (value.startsWith("Not")) console.log(`  ${label}: ${value}`);
  }
  for (const when of ["before", "after"] as const) {
    const over = (figure: string, share: number) =>
      quantile(results.map((result) => result[when].figures[figure]), share).toFixed(3);
    console.log(
      `${when}: median seed's median ${over("median_deg", 0.5)}°; worst seed's p95 ${over("p95_deg", 1)}°; ` +
        `worst miss ${over("worst_deg", 1)}°; worst seed's framing p95 ${over("framing_p95", 1)}; ` +
        `most out of reach ${over("out_of_reach", 1)}`,
    );
  }
}
