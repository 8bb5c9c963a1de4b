import type { VNode } from "preact";
import { PLACEMENTS } from "../../../../mqtt/topics/tissue.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { Heading } from "../../../console/page/heading.tsx";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Paths } from "./paths.tsx";
import { Conduct, Steps } from "./protocol.tsx";
import { Rates } from "./rates.tsx";
import { Traces } from "./traces.tsx";

export function TissuePage(): VNode {
  const { site, connection, refused } = useConsole();
  const [tissue, menu] = useChoice("Tissue", site.agents.tissue);
  const conductor = site.obeying.conduct.at(0);
  const twin = useObeying("move-electrodes");
  const firing = useFeed("firing")?.[tissue];
  const traces = useFeed("traces")?.[tissue];
  const progress = useFeed("progress")?.[conductor ?? ""];
  const run = progress?.run;
  return (
    <main class="gallery rig">
      <Heading
        source={tissue}
        headline={firing && (
          <>
            The tissue is <em>{firing.stimulus_hz.some(Boolean) ? "being stimulated" : "at rest"}</em>.
          </>
        )}
        explanation={run ? `${run.title}. ${run.doing}` : "No protocol has been run."}
      >
        {menu}
        <Operated>
          {twin && (
            <select
              aria-label="Move the twin's electrodes"
              value=""
              onChange={({ currentTarget }) => {
                const placement = PLACEMENTS[currentTarget.selectedIndex - 1];
                currentTarget.value = "";
                connection.ask("move-electrodes", twin, { placement }).catch(refused);
              }}
            >
              <option value="" disabled>Rewire the twin…</option>
              {PLACEMENTS.map((name) => <option key={name}>{name}</option>)}
            </select>
          )}
          {progress && <Conduct agent={conductor!} progress={progress} />}
        </Operated>
      </Heading>
      <div class="panels">
        <Paths run={run} />
        <Traces peaks={traces?.peaks} />
        {run && <Steps run={run} />}
        <Rates key={tissue} firing={firing} />
      </div>
    </main>
  );
}
