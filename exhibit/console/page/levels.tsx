import type { VNode } from "preact";
import { capitalised, UNKNOWN } from "./wording.ts";

export interface Level {
  readonly name: string;
  /** From 0 to 1, if it is known. */
  readonly level?: number;
  readonly meaning?: string;
}

/** Named bars. */
export function Levels({ levels }: { levels: readonly Level[] }): VNode {
  return (
    <dl class="levels">
      {levels.map(({ name, level, meaning }) => (
        <div key={name} title={meaning}>
          <dt>{capitalised(name)}</dt>
          <dd>
            <span class="bar">
              <span style={{ width: `${100 * (level ?? 0)}%` }} />
            </span>
            {level?.toFixed(2) ?? UNKNOWN}
          </dd>
        </div>
      ))}
    </dl>
  );
}
