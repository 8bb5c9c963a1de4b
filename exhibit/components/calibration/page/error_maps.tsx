import type { VNode } from "preact";
import type { ErrorMap } from "../../../../mqtt/topics/wizard.ts";

/** They grow lighter as well as redder, so the order shows without colour. */
const SHADES = [[15, "#1d5a36"], [33, "#6b7f2e"], [66, "#c08a2a"], [150, "#ff8a60"], [Infinity, "#ffd3cc"]] as const;

export function ErrorMaps({ maps = [] }: { maps?: readonly ErrorMap[] }): VNode | null {
  if (maps.length === 0) return null;
  return (
    <div class="error-maps">
      {maps.map(({ label, columns, errors_cm }) => (
        <figure key={label}>
          <svg
            viewBox={`0 0 ${columns} ${Math.ceil(errors_cm.length / columns)}`}
            role="img"
            aria-label={`${label}: the error over the floor`}
          >
            {errors_cm.map((error_cm, i) =>
              error_cm !== null && (
                <rect
                  key={i}
                  x={i % columns}
                  y={Math.floor(i / columns)}
                  width={1}
                  height={1}
                  fill={SHADES.find(([most]) => error_cm <= most)![1]}
                >
                  <title>{error_cm} cm</title>
                </rect>
              )
            )}
          </svg>
          <figcaption>{label}</figcaption>
        </figure>
      ))}
      <ul class="legend">
        {SHADES.map(([most, background]) => (
          <li key={most}>
            <span class="swatch" style={{ background }} /> {most < Infinity ? `to ${most} cm` : "more"}
          </li>
        ))}
      </ul>
    </div>
  );
}
