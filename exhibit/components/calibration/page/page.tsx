import type { VNode } from "preact";
import { SeeHealth } from "../../../console/page/absent.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { ErrorMaps } from "./error_maps.tsx";
import { Plan } from "./plan.tsx";
import { Run, Summary } from "./run.tsx";
import { useSteering } from "./steering.ts";
import { useTrueBeam } from "./true_beam.ts";
import { Workbench } from "./workbench.tsx";

export function CalibratePage(): VNode {
  const { site } = useConsole();
  const wizard = useFeed("wizard");
  const steer = useSteering();
  const beam = useTrueBeam(wizard?.run?.prompt);
  if (!wizard) {
    return (
      <main class="sheet calibrate">
        <h2 class="headline">No word from {site.obeying.steer[0]}.</h2>
        <p>
          <SeeHealth />
        </p>
      </main>
    );
  }

  const { subjects, run } = wizard;
  if (run && run.status !== "saved" && run.status !== "abandoned") {
    return (
      <main class="sheet calibrate">
        <h2 class="headline">{subjects.find(({ subject }) => subject === run.subject)?.title}</h2>
        <div class="underway">
          <Run run={run} steer={steer} beam={beam} />
          {run.subject === "robot"
            ? <Workbench prompt={run.prompt} />
            : site.cells && <Plan layout={site.cells} prompt={run.prompt} beam={beam} />}
        </div>
      </main>
    );
  }
  return (
    <main class="sheet calibrate">
      <h2 class="headline">Calibrate</h2>
      <div class="upkeep">
        {subjects.filter(({ subject }) => site.subjects.includes(subject)).map(({ subject, title, about }) => (
          <div key={subject}>
            <h3 id={`wizard-${subject}`}>{title}</h3>
            <p>{about}</p>
            <div class="controls">
              <button
                type="button"
                class="primary"
                aria-describedby={`wizard-${subject}`}
                onClick={() =>
                  steer({ action: "start", subject })}
              >
                Start
              </button>
            </div>
          </div>
        ))}
        {run && (
          <div>
            <h3>The last run</h3>
            <p>{run.prompt.text}</p>
            <ErrorMaps maps={run.maps} />
            <Summary summary={run.summary} />
          </div>
        )}
      </div>
    </main>
  );
}
