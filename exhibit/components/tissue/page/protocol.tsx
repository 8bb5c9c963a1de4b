import type { VNode } from "preact";
import { type Progress, STABLE_M } from "../../../../mqtt/topics/trials.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { useConsole } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import type { RequestOf } from "../../../console/protocol.ts";

export type Run = NonNullable<Progress["run"]>;

export function Conduct({ agent, progress: { protocols, run } }: { agent: string; progress: Progress }): VNode {
  const { connection, refused } = useConsole();
  const [protocol, menu] = useChoice("Protocol", protocols);
  const button = (label: string, action: RequestOf<"conduct">["action"]): VNode => (
    <button
      key={action}
      type="button"
      onClick={() => connection.ask("conduct", agent, { action, protocol }).catch(refused)}
    >
      {label}
    </button>
  );
  if (run?.status === "running") return button("Pause", "pause");
  return run?.status === "paused"
    ? <>{button("Resume", "resume")}{button("Abandon", "abandon")}</>
    : <>{menu}{button("Start", "start")}</>;
}

export function Steps({ run }: { run: Run }): VNode {
  return (
    <Panel
      title="Protocol"
      kind="protocol"
      caption={`Each set's figural distance from the first. Under the same conditions, up to ${
        100 * STABLE_M
      } cm is stable. The run is ${run.name}.`}
    >
      <ol tabIndex={0} aria-label="Steps">
        {run.steps.map((text, step) => {
          const distance_m = run.sets.find((set) => set.step === step)?.distance_m;
          return (
            <li
              key={step}
              aria-current={step === run.step ? "step" : undefined}
              data-done={step < run.step || undefined}
            >
              {text}
              {distance_m !== undefined && <output>{(100 * distance_m).toFixed(1)} cm</output>}
            </li>
          );
        })}
      </ol>
    </Panel>
  );
}
