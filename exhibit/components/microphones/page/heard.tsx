import type { VNode } from "preact";
import type { HeardSound } from "../../../../mqtt/topics/microphones.ts";
import { useFeed } from "../../../console/page/live.ts";
import { UNKNOWN } from "../../../console/page/wording.ts";

const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

function placeInWords({ x_m, y_m, azimuth_deg }: Pick<HeardSound, "x_m" | "y_m" | "azimuth_deg">): string {
  if (x_m !== undefined) return `${x_m.toFixed(1)}, ${y_m?.toFixed(1)}`;
  return azimuth_deg === undefined ? UNKNOWN : `toward ${Math.round(azimuth_deg)}°`;
}

export function Heard(): VNode {
  const sounds = useFeed("sounds") ?? [];
  return (
    <section class="heard" aria-labelledby="heard-title">
      <h2 id="heard-title">Heard</h2>
      {sounds.length === 0 ? <p class="aside">Nothing yet.</p> : (
        <table>
          <thead>
            <tr>
              <th scope="col">Sound</th>
              <th scope="col">At</th>
              <th scope="col">Sure</th>
              <th scope="col">x, y in m</th>
            </tr>
          </thead>
          <tbody>
            {sounds.map(({ number, kind, t_ms, confidence, ...where }) => (
              <tr key={number}>
                <th scope="row">{kind}</th>
                <td>{isNaN(new Date(t_ms).valueOf()) ? UNKNOWN : TIME.format(t_ms)}</td>
                <td>{Math.round(100 * confidence)} %</td>
                <td>{placeInWords(where)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
