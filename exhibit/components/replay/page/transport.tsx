import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Steering } from "../../../../mqtt/topics/replay.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";

const SPEEDS = [0.1, 0.5, 1, 2, 5, 10, 30, 100];
const SKIP_S = 10;

/** Plays, pauses and seeks in a recording. */
export function Transport(): VNode | null {
  const { connection, site, refused } = useConsole();
  const playback = useFeed("playback", site.is_replay);
  // While the slider is held, it shows where it would go.
  const [held_s, setHeld] = useState<number>();
  if (!playback) return null;
  const { start_ms, length_s, at_s, speed, paused } = playback;
  const steer = (steering: Steering): Promise<unknown> =>
    connection.ask("steer-replay", site.obeying["steer-replay"][0], steering).catch(refused);
  const shown_s = held_s ?? at_s;
  const time = new Date(start_ms + 1000 * shown_s)
    .toLocaleString("en-GB", { timeZone: site.time_zone, dateStyle: "medium", timeStyle: "medium" });
  return (
    <section class="transport" aria-label="Replay">
      <button type="button" onClick={() => steer({ paused: !paused })}>{paused ? "Play" : "Pause"}</button>
      <button type="button" onClick={() => steer({ to_s: at_s - SKIP_S })}>−{SKIP_S} s</button>
      <button type="button" onClick={() => steer({ to_s: at_s + SKIP_S })}>+{SKIP_S} s</button>
      <input
        type="range"
        aria-label="Place in the recording"
        aria-valuetext={time}
        max={Math.ceil(length_s)}
        value={shown_s}
        onInput={({ currentTarget }) => setHeld(currentTarget.valueAsNumber)}
        onChange={({ currentTarget }) => steer({ to_s: currentTarget.valueAsNumber }).then(() => setHeld(undefined))}
      />
      <time>{time}</time>
      <select
        aria-label="Speed"
        value={speed}
        onChange={({ currentTarget }) => steer({ speed: Number(currentTarget.value) })}
      >
        {[...new Set([...SPEEDS, speed])].sort((a, b) => a - b).map((each) => (
          <option key={each} value={each}>{each}×</option>
        ))}
      </select>
    </section>
  );
}
