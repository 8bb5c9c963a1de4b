import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type FloorLayout, FloorPlan, type Point } from "../../../../core/floor_plan.ts";
import { isShortcut, steered } from "../../../console/page/keys.ts";
import { useFeed } from "../../../console/page/live.ts";
import { UNLIT } from "../../lights/page/lighting.ts";
import { usePicture } from "../../room/page/picture.ts";
import { RobotKey } from "../../room/page/robot_key.tsx";
import type { SoundMarks } from "../../room/page/sound_marks.ts";
import { useSounding } from "./sounding.ts";

const TWIN_SOUNDS = ["clap", "whistle", "speech", "ada"];

/** The floor under the map of a sound. On the twin, a click makes one. */
export function SoundMap({ layout }: { layout: FloorLayout }): VNode {
  const plan = useMemo(() => new FloorPlan(layout), [layout]);
  const agents = useFeed("microphones");
  const [shown, show] = useState("");
  const [made, make] = useState(TWIN_SOUNDS[0]);
  const [cursor, setCursor] = useState<Point>();
  const sound = useSounding();
  const states = Object.values(agents ?? {}).map((state) => state!);
  const marks = useMarks(shown);
  const pointers = useMemo(() => cursor ? [cursor] : [], [cursor]);
  const { canvas, style, locate } = usePicture(plan, { lighting: UNLIT, sounds: marks, pointers });

  const onKeyDown = (event: KeyboardEvent): void => {
    const to = steered(plan, cursor, event);
    if (to === undefined || isShortcut(event)) return;
    event.preventDefault();
    setCursor(to);
    if (!event.key.startsWith("Arrow") && !event.repeat) sound?.(made, to);
  };
  return (
    <section class="floor" aria-label="Sound map">
      <div class="stage" style={style}>
        <canvas
          ref={canvas}
          role={sound ? "application" : "img"}
          aria-label="The floor from above, brighter where the last sound may have been"
          {...sound && {
            tabIndex: 0,
            class: "pressable",
            "aria-describedby": "keys",
            onKeyDown,
            onClick: (event: MouseEvent) => sound(made, locate(event)),
            onBlur: () => setCursor(undefined),
          }}
        />
      </div>
      <footer>
        <ul class="legend">
          <li>
            <span class="microphone" aria-hidden="true" /> Microphone
          </li>
          <RobotKey />
          <li>
            <select aria-label="Map" value={shown} onChange={(event) => show(event.currentTarget.value)}>
              <option value="">Map of the last sound</option>
              {[...new Set(states.flatMap(({ kinds }) => kinds))].map((kind) => (
                <option key={kind} value={kind}>Map of {kind}</option>
              ))}
            </select>
          </li>
        </ul>
        {sound && (
          <div class="own-weight">
            <p class="by-pointer">Click the floor for</p>
            <p id="keys">Arrows move; Space makes</p>
            <select aria-label="Sound to make" value={made} onChange={(event) => make(event.currentTarget.value)}>
              {TWIN_SOUNDS.map((kind) => <option key={kind}>{kind}</option>)}
            </select>
          </div>
        )}
      </footer>
    </section>
  );
}

/** The microphones, and the newest sounds of one kind, or with an empty `shown` of every kind. */
function useMarks(shown: string): SoundMarks {
  const maps = useFeed("sound-maps");
  const sounds = useFeed("sounds");
  const agents = useFeed("microphones");
  const states = Object.values(agents ?? {}).map((state) => state!);
  return useMemo((): SoundMarks => {
    const wanted = ({ kind }: { kind: string }): boolean => shown === "" || kind === shown;
    const newest = (sounds ?? []).filter((each, i, all) => all.findIndex(({ kind }) => kind === each.kind) === i);
    return {
      map: maps?.find(wanted),
      microphones: states.flatMap(({ inputs }) => inputs.flatMap((it) => it.measured?.channels ?? it.planned)),
      sounds: newest.filter(wanted).flatMap(({ kind, x_m, y_m }) =>
        x_m === undefined ? [] : [{ kind, x_m, y_m: y_m! }]
      ),
      directions: newest.filter(wanted).flatMap(({ kind, azimuth_deg, from_x_m = 0, from_y_m = 0 }) =>
        azimuth_deg === undefined ? [] : [{ kind, azimuth_deg, x_m: from_x_m, y_m: from_y_m }]
      ),
    };
  }, [maps, sounds, agents, shown]);
}
