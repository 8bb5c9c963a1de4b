import type { VNode } from "preact";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { WorkspaceState } from "../../../../mqtt/topics/workspace.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { capitalised } from "../../../console/page/wording.ts";

interface Props {
  readonly senses: WorkspaceState["fields"];
  readonly held: WorkspaceState["held"];
  set(held: WorkspaceState["held"]): void;
}

/** A bearing in words. */
export function degrees(bearing_rad: number): string {
  const whole = Math.round(bearing_rad / RADIANS_PER_DEGREE);
  return whole === 0 ? "ahead" : `${Math.abs(whole)}° ${whole > 0 ? "left" : "right"}`;
}

export function Stimuli({ senses, held, set }: Props): VNode {
  return (
    <Operated>
      <div class="stimuli">
        {senses.map(({ name, code }) => {
          const { [name]: value, ...others } = held;
          // A slider's right is a right turn, which is a negative bearing.
          const [least, most, unit] = code === "direction" ? [-180, 180, -RADIANS_PER_DEGREE] : [0, 100, 0.01];
          const text = value === undefined ? "–" : code === "direction" ? degrees(value) : value.toFixed(2);
          const middle = (least + most) / 2;
          return (
            <div key={name}>
              <label>
                <input
                  type="checkbox"
                  checked={value !== undefined}
                  onChange={() => set(value === undefined ? { ...held, [name]: middle * unit } : others)}
                />
                {capitalised(name)}
              </label>
              <input
                type="range"
                aria-label={`Value of ${name}`}
                aria-valuetext={text}
                min={least}
                max={most}
                value={value === undefined ? middle : Math.round(value / unit)}
                onInput={({ currentTarget }) => set({ ...held, [name]: currentTarget.valueAsNumber * unit })}
              />
              <span>{text}</span>
            </div>
          );
        })}
      </div>
    </Operated>
  );
}
