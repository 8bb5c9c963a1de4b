import type { VNode } from "preact";
import type { Chart, Measures } from "../../../../mqtt/topics/avatar.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { span } from "../../../console/page/wording.ts";
import { FILES } from "../results/files.ts";
import { readout } from "../results/readout.ts";

const LINK_LASTS_MS = 60_000;

export function Statistics({ avatar, measures, chart }: { avatar: string; measures?: Measures; chart?: Chart }): VNode {
  const { site, connection, refused } = useConsole();
  const save = async (name: string): Promise<void> => {
    // Only the agent has the whole path.
    const round = mayCommand(site) ? await connection.ask("tally", avatar, {}) : { measures: measures!, chart: chart! };
    const href = URL.createObjectURL(new Blob([FILES[name](round)]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    connection.clock.after(LINK_LASTS_MS, () => URL.revokeObjectURL(href));
  };
  return (
    <section class="statistics" aria-label="How it has played">
      <h2>
        How it has played {measures?.level && <small>{span(measures.played_s)} on {measures.level}</small>}
      </h2>
      <dl>
        {measures && readout(measures).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <div class="controls" role="group" aria-label="Save">
        <span>Save</span>
        {Object.keys(FILES).map((name) => (
          <button
            key={name}
            type="button"
            disabled={!measures || !chart}
            onClick={() => save(name).catch(refused)}
          >
            {name}
          </button>
        ))}
      </div>
    </section>
  );
}
