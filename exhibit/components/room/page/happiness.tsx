import type { VNode } from "preact";
import { Levels } from "../../../console/page/levels.tsx";
import { useFeed } from "../../../console/page/live.ts";
import { UNKNOWN } from "../../../console/page/wording.ts";

export const GOALS = [
  ["survival", "Visitors keep coming and moving, without a crush"],
  ["recognition", "Each visitor is followed for long enough to be known"],
  ["interaction", "Visitors respond to what the room does"],
] as const;

export function Happiness(): VNode {
  const goals = useFeed("goals");
  return (
    <section class="happiness" aria-labelledby="happiness-title">
      <header>
        <h2 id="happiness-title">
          Happiness <var>H</var>
        </h2>
        <p class="headline" id="happiness">{goals?.happiness.toFixed(2) ?? UNKNOWN}</p>
      </header>
      <Past />
      <Levels levels={GOALS.map(([name, meaning]) => ({ name, meaning, level: goals?.[name] }))} />
    </section>
  );
}

/** H from 0 to 1, over as many whole minutes as the history needs, and broken where there was no word. */
export function Past(): VNode {
  const { period_s, happiness } = useFeed("history") ?? { period_s: 0, happiness: [] };
  const minutes = Math.max(1, Math.ceil((happiness.length - 1) * period_s / 60));
  const runs: [number, number][][] = [[]];
  happiness.forEach((level, i) => {
    if (level === null) runs.push([]);
    else runs.at(-1)!.push([100 - 100 * (happiness.length - 1 - i) * period_s / (60 * minutes), 100 - 100 * level]);
  });
  const drawn = runs.filter((run) => run.length > 1);
  return (
    <figure>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={`H in the last ${minutes} min`}>
        <path class="rule" d="M0 0H100M0 50H100M0 100H100" />
        <path class="area" d={drawn.map((run) => `M${run.join("L")}V100H${run[0][0]}Z`).join("")} />
        <path class="line" d={drawn.map((run) => `M${run.join("L")}`).join("")} />
      </svg>
      <figcaption aria-hidden="true">
        <span>{minutes} min ago</span>
        <span>now</span>
      </figcaption>
    </figure>
  );
}
