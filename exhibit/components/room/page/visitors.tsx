import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Visitor } from "../../../../mqtt/topics/room.ts";
import { useFeed } from "../../../console/page/live.ts";
import { span, UNKNOWN } from "../../../console/page/wording.ts";
import { inkOf } from "./track_marks.ts";

/** As many swatches as fill three rows. */
const MAX_SWATCHES = 60;

/** The head count, and in words what the canvas shows of each track. */
export function Visitors(): VNode {
  const tracks = useFeed("tracks");
  const [listed, setListed] = useState(false);
  const sorted = tracks?.toSorted((a, b) => a.id - b.id) ?? [];
  return (
    <section class="visitors" aria-labelledby="visitors-title">
      <header>
        <h2 id="visitors-title">Visitors</h2>
        <p class="headline" id="visitors">{tracks?.reduce((sum, { people }) => sum + people, 0) ?? UNKNOWN}</p>
      </header>
      <div class="swatches" aria-hidden="true">
        {sorted.slice(0, MAX_SWATCHES).map(({ id }) => <Swatch key={id} id={id} />)}
      </div>
      <details onToggle={(event) => setListed(event.currentTarget.open)}>
        <summary>List the tracks</summary>
        {listed && <TrackTable tracks={sorted} />}
      </details>
    </section>
  );
}

function Swatch({ id }: { id: number }): VNode {
  return <span class="swatch" style={{ background: inkOf(id) }} />;
}

function TrackTable({ tracks }: { tracks: readonly Visitor[] }): VNode {
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">Track</th>
          <th scope="col">Weight</th>
          <th scope="col">Speed</th>
          <th scope="col">Followed</th>
        </tr>
      </thead>
      <tbody>
        {tracks.map(({ id, people, weight_kg, weighed, speed_m_s, age_s }) => (
          <tr key={id}>
            <th scope="row">
              <Swatch id={id} /> {id}
              {people > 1 && ` ×${people}`}
            </th>
            <td>{weighed === false ? UNKNOWN : `${Math.round(weight_kg)} kg`}</td>
            <td>{speed_m_s.toFixed(1)} m/s</td>
            <td>{span(age_s)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
