import type { VNode } from "preact";
import { clamp } from "../../../../core/arithmetic.ts";
import type { Mode } from "../../../../mqtt/topics/room.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { capitalised, UNKNOWN } from "../../../console/page/wording.ts";

export const EXPLANATIONS: Readonly<Record<Mode, string>> = {
  sleep: "The floor breathes, and ripples underfoot.",
  wake: "Dawn crosses the floor and greets each visitor.",
  explore: "Flashing white tiles test who follows. Those who do are rewarded.",
  group: "Cues that the room has learnt lead visitors to a goal.",
  play: "The floor becomes a game.",
  leave: "Green paths show everyone the way out.",
};

/** In the units of the drawing, whose middle is the origin. The names lie on an ellipse round the ring. */
const DIAL = { width: 320, height: 216, radius: 72, names: { x: 134, y: 95 }, gap_rad: 0.075 };

/** The six modes as a ring, each with a button that holds it. */
export function Cycle(): VNode {
  const { site: { modes }, connection, refused } = useConsole();
  const state = useFeed("mode");
  const timers = useFeed("populations")?.timer;
  const agent = useObeying("hold");
  const hold = (mode: Mode | null): void => void connection.ask("hold", agent!, { mode }).catch(refused);
  const disabled = !state || agent === undefined;
  const current = state ? modes.indexOf(state.mode) : -1;
  const timer = state ? timers?.[current] : undefined;
  const progress = state?.held ? 1 : clamp(timer ?? 0);
  const step_rad = 2 * Math.PI / modes.length;
  const { width, height, names } = DIAL;

  return (
    <section class="cycle" aria-labelledby="cycle-title" data-mode={state?.mode}>
      <header>
        <h2 id="cycle-title">Mode</h2>
        <button type="button" disabled={disabled} onClick={() => hold(state?.held ? null : state!.mode)}>
          {state?.held ? "Release" : "Hold"}
        </button>
      </header>
      <div class="dial">
        <svg viewBox={`${-width / 2} ${-height / 2} ${width} ${height}`} aria-hidden="true">
          {modes.map((mode, i) => (
            <path key={mode} d={arc(i, step_rad, 1)} class={i === current ? "now" : i < current ? "past" : ""} />
          ))}
          {state && <path class="progress" d={arc(current, step_rad, progress)} />}
        </svg>
        <p>
          <strong id="mode" aria-live="polite">{state ? capitalised(state.mode) : UNKNOWN}</strong>
          <span>{state?.held ? "held" : timer === undefined ? "" : `${Math.round(100 * timer)} % of usual time`}</span>
        </p>
        {modes.map((mode, i) => (
          <button
            key={mode}
            type="button"
            class={i === current ? "now" : ""}
            style={{
              left: `${50 + 100 * names.x / width * Math.sin(i * step_rad)}%`,
              top: `${50 - 100 * names.y / height * Math.cos(i * step_rad)}%`,
            }}
            disabled={disabled}
            title={`Hold ${capitalised(mode)}`}
            aria-label={`Hold ${capitalised(mode)}`}
            aria-pressed={i === current && state?.held === true}
            onClick={() => hold(i === current && state?.held ? null : mode)}
          >
            {capitalised(mode)}
          </button>
        ))}
      </div>
      <p class="explanation">{state ? EXPLANATIONS[state.mode] : state === null ? "No word of the mode." : ""}</p>
    </section>
  );
}

/** The first `share` of one mode's part of the ring, clockwise from the top. */
function arc(index: number, step_rad: number, share: number): string {
  const { radius, gap_rad } = DIAL;
  const from_rad = (index - 0.5) * step_rad + gap_rad;
  const at = (angle_rad: number): string => `${radius * Math.sin(angle_rad)} ${-radius * Math.cos(angle_rad)}`;
  return `M${at(from_rad)}A${radius} ${radius} 0 0 1 ${at(from_rad + share * (step_rad - 2 * gap_rad))}`;
}
