import type { VNode } from "preact";
import { clamp } from "../../../../core/arithmetic.ts";
import { SeeHealth } from "../../../console/page/absent.tsx";
import { Levels } from "../../../console/page/levels.tsx";
import { useFeed } from "../../../console/page/live.ts";
import { figure, UNKNOWN } from "../../../console/page/wording.ts";

const RANGE_DB = { least: -90, most: -20 };
export const CELLS = ["clap", "whistle", "speech", "music"] as const;

export function Spectrum(): VNode {
  const spectrum = useFeed("spectrum");
  const { pitch_hz, key } = spectrum ?? {};
  return (
    <section aria-labelledby="spectrum-title">
      <h2 id="spectrum-title">Spectrum</h2>
      <Bands levels_db={spectrum?.levels_db} />
      {spectrum === null && (
        <p class="absent" role="status">
          No audio is arriving. <SeeHealth />
        </p>
      )}
      <Levels levels={CELLS.map((name) => ({ name, level: spectrum?.cells[name] }))} />
      <p class="aside">Pitch {pitch_hz ? figure(Math.round(pitch_hz), "Hz") : UNKNOWN} · Key {key ?? UNKNOWN}</p>
    </section>
  );
}

export function Bands({ levels_db }: { levels_db: readonly number[] | undefined }): VNode {
  return (
    <figure class="spectrum">
      <svg viewBox="0 0 16 1" preserveAspectRatio="none" role="img" aria-label="The level in 16 bands">
        {levels_db?.map((level_db, band) => {
          const height = clamp((level_db - RANGE_DB.least) / (RANGE_DB.most - RANGE_DB.least), 0.01, 1);
          return <rect key={band} x={band + 0.1} y={1 - height} width={0.8} height={height} />;
        })}
      </svg>
      <figcaption aria-hidden="true">
        <span>100 Hz</span>
        <span>1.7 kHz</span>
        <span>7.6 kHz</span>
      </figcaption>
    </figure>
  );
}
