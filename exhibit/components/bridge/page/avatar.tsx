import type { VNode } from "preact";
import type { Pointing } from "../../../../mqtt/topics/bridge.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Panel } from "../../../console/page/panel.tsx";
import { Switch } from "../../../console/page/switch.tsx";
import type { RequestOf } from "../../../console/protocol.ts";

const MARKS = 20;

export function Avatar({ pointing: { colour, side } }: { pointing: Pointing }): VNode {
  const { connection, refused } = useConsole();
  const [twin, lesson] = Object.entries(useFeed("lesson") ?? {})[0] ?? [];
  const teach = (request: RequestOf<"teach">): void => void connection.ask("teach", twin!, request).catch(refused);
  const other = lesson?.left === "red" ? "blue" : "red";
  const marks = lesson?.right.slice(-MARKS) ?? [];
  const caption = lesson
    ? `It should point left for ${lesson.left}, and right for ${other}. It got ${
      marks.filter(Boolean).length
    } of the last ${marks.length}.`
    : "What its camera sees, and where it points.";
  return (
    <Panel title="The avatar" kind="avatar" caption={caption}>
      <svg
        viewBox="-110 -62 220 130"
        role="img"
        aria-label={`It sees ${colour ?? "no card"}, and points ${side ?? "nowhere"}`}
      >
        <circle cy={-42} r={14} />
        <rect x={-17} y={-24} width={34} height={68} rx={12} />
        {(["left", "right"] as const).map((arm) => (
          <g key={arm} transform={`scale(${arm === "left" ? -1 : 1} 1) translate(21 -14)`}>
            <path class="arm" data-raised={side === arm || undefined} d="M0 0h52" />
          </g>
        ))}
        <rect class="card" data-colour={colour} x={-12} y={-8} width={24} height={32} rx={3} />
        {marks.map((isRight, i) => (
          <circle key={i} class="mark" data-right={isRight} cx={10 * i - 5 * MARKS + 5} cy={60} r={3} />
        ))}
      </svg>
      {lesson && (
        <Operated>
          <div class="controls">
            <Switch label="The twin grades" isOn={lesson.rewards} set={(rewards) => teach({ rewards })} />
            <button type="button" onClick={() => teach({ left: other })}>Reverse the rule</button>
          </div>
        </Operated>
      )}
    </Panel>
  );
}
