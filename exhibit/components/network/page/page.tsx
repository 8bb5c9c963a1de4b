import type { VNode } from "preact";
import { Absent } from "../../../console/page/absent.tsx";
import { useChoice } from "../../../console/page/choice.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { capitalised, figure, UNKNOWN } from "../../../console/page/wording.ts";
import { Populations } from "./populations.tsx";
import { Projections } from "./projections.tsx";
import { useTape } from "./tape.ts";

/** Later than this, a visitor would notice. */
const NOTABLE_LAG_MS = 100;

export function NetworkPage(): VNode {
  const [agent, menu] = useChoice("Network", useConsole().site.obeying.learn);
  const broker = useFeed("broker");
  const network = useFeed(`network/${agent}`);
  const activity = useFeed(`activity/${agent}`);
  const alerts = useFeed("alerts")?.filter((alert) => alert.agent === agent);
  const tape = useTape(agent, network);
  const newest = tape.frames.at(-1);
  const facts = {
    Neurons: network && figure(network.populations.reduce((sum, { neurons }) => sum + neurons, 0)),
    Synapses: network && figure(network.synapses),
    Step: network && `${network.dt_ms}\u00a0ms`,
  };
  return (
    <main class="network">
      <section class="spikes" aria-label="Spikes">
        {network
          ? <Populations populations={network.populations} tape={tape} />
          : broker && network === null && <Absent agent={agent} />}
        <div class="notice" role="status">{network && activity === null && <p>No spikes are arriving.</p>}</div>
      </section>
      <div class="readings">
        <section class="engine" aria-label="Network">
          <header>
            {menu || <h2>{agent}</h2>}
            <p id="lag" class={newest && newest.lag_ms > NOTABLE_LAG_MS ? "notable" : ""}>
              <span class="headline">{newest ? figure(Math.round(newest.lag_ms)) : UNKNOWN}</span>{" "}
              <small>ms behind</small>
            </p>
          </header>
          <dl>
            {Object.entries(facts).map(([term, value]) => (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{value ?? UNKNOWN}</dd>
              </div>
            ))}
          </dl>
          <p id="backend">{network && capitalised(network.backend)}</p>
          {alerts?.slice(0, 3).map(({ id, text }) => <a key={id} class="notable" href="#health">{text}</a>)}
        </section>
        <Projections key={agent} agent={agent} />
      </div>
    </main>
  );
}
