import type { VNode } from "preact";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { span, UNKNOWN } from "../../../console/page/wording.ts";

/** Who is in each zone, and how many have come in at each door. */
export function Zones(): VNode {
  const { zones, doors } = useConsole().site.space!;
  const occupancy = useFeed("occupancy");
  return (
    <section class="visitors" aria-labelledby="zones-title">
      <header>
        <h2 id="zones-title">Zones and doors</h2>
      </header>
      {zones.length > 0 && (
        <Table
          heads={["Zone", "Now", "Entered", "Time spent"]}
          rows={zones.map(({ name }) => {
            const zone = occupancy?.zones[name];
            return [name, zone?.count, zone?.entries, zone && span(zone.spent_s)];
          })}
        />
      )}
      <Table
        heads={["Door", "Came in", "Went out"]}
        rows={doors.map(({ name }) => [name, occupancy?.doors[name]?.arrivals, occupancy?.doors[name]?.departures])}
      />
    </section>
  );
}

function Table({ heads, rows }: { heads: string[]; rows: (string | number | undefined)[][] }): VNode {
  return (
    <table>
      <thead>
        <tr>{heads.map((head) => <th key={head} scope="col">{head}</th>)}</tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {cells.map((cell, i) => <td key={i}>{cell ?? UNKNOWN}</td>)}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
