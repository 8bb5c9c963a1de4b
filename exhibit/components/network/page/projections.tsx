import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import type { Payload } from "../../../../mqtt/topic.ts";
import type { WEIGHTS } from "../../../../mqtt/topics/network.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Switch } from "../../../console/page/switch.tsx";

type Weights = Payload<typeof WEIGHTS>["projections"][number];

/** Weights may be thousandths, which the console's usual two decimals would show as 0. */
const DIGITS = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });
const weight = (value: number): string => DIGITS.format(value + 0).replace("-", "−");

/** Those that learn come first, since only they change. */
export function Projections({ agent }: { agent: string }): VNode {
  const projections = useFeed(`weights/${agent}`)?.projections;
  const fixed = ({ learning }: Weights): number => Number(learning === undefined);
  return (
    <section class="projections" aria-labelledby="weights-title">
      <h2 id="weights-title">Weights</h2>
      {!projections?.length && <p>{projections ? "The network has no projections." : "No word of the weights."}</p>}
      <ul>
        {projections?.toSorted((a, b) => fixed(a) - fixed(b)).map((weights) => (
          <Projection key={weights.name} agent={agent} weights={weights} />
        ))}
      </ul>
    </section>
  );
}

function Projection({ agent, weights }: { agent: string; weights: Weights }): VNode {
  const { name, synapses, learning, rewarded, mean, min, max, shares } = weights;
  const { connection, refused } = useConsole();
  const ask = (request: { learning?: number; reward?: number }): void =>
    void connection.ask("learn", agent, { projection: name, ...request }).catch(refused);
  // Switching off and on again should not lose a factor that someone had set.
  const factor = useRef(1);
  if (learning) factor.current = learning;
  const tallest = Math.max(...shares) || 1;
  const bars = shares.map((share, bin) =>
    share > 0 ? `M${bin + 0.1} 100v${-Math.max(2, 100 * share / tallest)}h0.8V100Z` : ""
  );
  return (
    <li data-projection={name} data-plastic={learning !== undefined}>
      <header>
        <h3>{name}</h3>
        <small>{counted(synapses, "synapse")}</small>
      </header>
      {max > min
        ? (
          <figure>
            <svg viewBox={`0 0 ${shares.length} 100`} preserveAspectRatio="none" role="img" aria-label="Histogram">
              <path d={bars.join("")} />
            </svg>
            <figcaption>
              <span>{weight(min)}</span>
              <span class="mean">mean {weight(mean)}</span>
              <span>{weight(max)}</span>
            </figcaption>
          </figure>
        )
        : <p>All weigh {weight(min)}.</p>}
      {learning !== undefined && (
        <footer>
          <Operated>
            <Switch
              label={learning === 0 || learning === 1 ? "Learning" : `Learning ×${weight(learning)}`}
              name={`Learning in ${name}`}
              isOn={learning !== 0}
              set={(isOn) => ask({ learning: isOn ? factor.current : 0 })}
            />
            {rewarded && (
              <button type="button" aria-label={`Reward ${name}`} onClick={() => ask({ reward: 1 })}>Reward</button>
            )}
          </Operated>
        </footer>
      )}
    </li>
  );
}
