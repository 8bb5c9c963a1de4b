import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Affect } from "../../../../mqtt/topics/mind.ts";
import { Levels } from "../../../console/page/levels.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";

const ADJECTIVES = { joy: "joyful", sadness: "sad", anger: "angry", surprise: "surprised" };
const EMOTIONS = Object.keys(ADJECTIVES) as (keyof typeof ADJECTIVES)[];
/** Under this, no emotion is worth a word. */
const FELT = 0.25;
const TRAIL = { step_ms: 1000, points: 180 };
/** The plane's corners, after Russell (1980). */
const CORNERS = [["tense", -1, -1], ["elated", 1, -1], ["gloomy", -1, 1], ["serene", 1, 1]] as const;

export function strongest(affect: Affect): string {
  const emotion = EMOTIONS.reduce((best, next) => affect[next] > affect[best] ? next : best);
  return affect[emotion] < FELT ? "calm" : ADJECTIVES[emotion];
}

/** Mood as a point that wanders on the plane of valence and arousal, and the four emotions. */
export function Feeling(): VNode {
  const now_ms = useConsole().connection.clock.now_ms();
  const affect = useFeed("affect");
  const trail = useRef({ points: [] as string[], at_ms: -Infinity }).current;
  const point = affect && [170 * (affect.valence - 0.5), 170 * (0.5 - affect.arousal)];
  if (point && now_ms - trail.at_ms >= TRAIL.step_ms) {
    Object.assign(trail, { points: [...trail.points.slice(1 - TRAIL.points), point.join()], at_ms: now_ms });
  }
  return (
    <Panel
      title="How it feels"
      kind="feeling"
      caption="Its mood drifts up with excitement and right with happiness. Emotions come and go in seconds."
    >
      <svg viewBox="-100 -100 200 200" role="img" aria-label="Mood, by valence and arousal">
        {CORNERS.map(([name, x, y]) => (
          <g key={name} class={name}>
            <radialGradient id={`${name}-mood`} cx={(1 + x) / 2} cy={(1 + y) / 2} r={1}>
              <stop stop-opacity={0.5} />
              <stop offset={1} stop-opacity={0} />
            </radialGradient>
            <rect x={-98} y={-98} width={196} height={196} rx={12} fill={`url(#${name}-mood)`} />
          </g>
        ))}
        <path class="axes" d="M-98 0H98M0-98V98" />
        {CORNERS.map(([name, x, y]) => <text key={name} x={68 * x} y={3 + 83 * y}>{name}</text>)}
        {point && (
          <>
            <polyline points={[...trail.points, point.join()].join(" ")} />
            <circle class="halo" cx={point[0]} cy={point[1]} r={12} />
            <circle id="mood" cx={point[0]} cy={point[1]} r={5} />
          </>
        )}
      </svg>
      <Levels levels={EMOTIONS.map((name) => ({ name, level: affect?.[name] }))} />
    </Panel>
  );
}
