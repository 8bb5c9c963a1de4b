import type { VNode } from "preact";
import { useFeed } from "../live.ts";
import { UNKNOWN } from "../wording.ts";

const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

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
            {sounds.map(({ number, kind, t_ms, confidence, x_m, y_m }) => (
              <tr key={number}>
                <th scope="row">{kind}</th>
                <td>{isNaN(new Date(t_ms).valueOf()) ? UNKNOWN : TIME.format(t_ms)}</td>
                <td>{Math.round(100 * confidence)} %</td>
                <td>{x_m === undefined ? UNKNOWN : `${x_m.toFixed(1)}, ${y_m?.toFixed(1)}`}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
