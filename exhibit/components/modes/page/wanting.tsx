import type { VNode } from "preact";
import { Levels } from "../../../console/page/levels.tsx";
import { useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { UNKNOWN } from "../../../console/page/wording.ts";
import { GOALS, Past } from "../../room/page/happiness.tsx";

/** The three goals as rings round H. */
export function Wanting(): VNode {
  const goals = useFeed("goals");
  return (
    <Panel
      title="What it wants"
      kind="wanting"
      caption="To have company, to know each visitor, and to be answered. Its happiness is how well all three are going."
    >
      <svg viewBox="-100 -100 200 200" role="img" aria-label="The three goals, as rings round happiness">
        {GOALS.map(([name], i) => (
          <g key={name} class="ring" transform="rotate(-90)">
            <circle r={92 - 15 * i} />
            <circle r={92 - 15 * i} pathLength={1} style={{ strokeDasharray: `${goals?.[name] ?? 0} 1` }} />
          </g>
        ))}
        <text id="happiness" y={6}>{goals?.happiness.toFixed(2) ?? UNKNOWN}</text>
        <text y={25}>happiness H</text>
      </svg>
      <div class="happiness">
        <Past />
        <Levels levels={GOALS.map(([name, meaning]) => ({ name, meaning, level: goals?.[name] }))} />
      </div>
    </Panel>
  );
}
