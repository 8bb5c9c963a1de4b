import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Prompt, Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { useKeys } from "../../../console/page/keys.ts";
import { Question } from "../../../console/page/question.tsx";
import { ErrorMaps } from "./error_maps.tsx";
import { Loupe } from "./loupe.tsx";
import { Pad } from "./pad.tsx";
import type { TrueBeam } from "./true_beam.ts";
import { Viewfinder } from "./viewfinder.tsx";

export interface RunProps {
  readonly run: WizardRun;
  readonly beam?: TrueBeam;
  steer(request: Steer): void;
}

export function Summary({ summary }: Pick<WizardRun, "summary">): VNode {
  return (
    <dl class="summary">
      {summary.map(({ label, value }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

function Choices({ prompt: { number, choices = [] }, steer }: { prompt: Prompt } & Pick<RunProps, "steer">): VNode {
  const form = useRef<HTMLFormElement>(null);
  useKeys((event) => {
    if (event.key !== "Enter" || event.repeat || (event.target as Element).closest("a, button")) return;
    event.preventDefault();
    form.current?.querySelector<HTMLButtonElement>(".primary")?.click();
  });
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const typed = new FormData(event.target as HTMLFormElement).get("value");
    const choice = (event.submitter as HTMLButtonElement).value;
    steer({ action: "answer", choice, value: typed === null ? undefined : Number(typed) });
  };
  return (
    <form ref={form} class="controls choices" onSubmit={submit}>
      {number && (
        <label>
          {number.label} <input name="value" type="number" step="any" min={number.min} max={number.max} required />{" "}
          {number.unit}
        </label>
      )}
      {choices.map(({ id, label, usual }) => (
        <button key={id} type="submit" value={id} class={usual ? "primary" : ""}>{label}</button>
      ))}
    </form>
  );
}

/** An unfinished calibration: where it stands, what to do now, and the ways out. */
export function Run({ run: { status, steps, step, prompt, summary, maps }, beam, steer }: RunProps): VNode {
  const [asking, setAsking] = useState(false);
  const button = (action: Steer["action"], label: string, primary = false): VNode => (
    <button
      type="button"
      class={primary ? "primary" : ""}
      onClick={() => steer({ action })}
    >
      {label}
    </button>
  );
  return (
    <section class="run">
      <ol class="steps">
        {[...steps, "Summary"].map((title, i) => (
          <li key={title} aria-current={i === step ? "step" : undefined} data-done={i < step || undefined}>{title}</li>
        ))}
      </ol>
      <p class="instruction" aria-live="polite">{prompt.text}</p>
      {prompt.progress !== undefined && <progress value={prompt.progress} aria-label="Through this step" />}
      {prompt.pad && (
        <Pad task={prompt.text} steer={steer}>
          {prompt.picture
            ? <Viewfinder {...prompt.picture} />
            : beam !== undefined && prompt.place && <Loupe target={prompt.target!} goal={prompt.place} beam={beam} />}
        </Pad>
      )}
      {prompt.problem && <p class="problem" role="alert">{prompt.problem}</p>}
      <ErrorMaps maps={maps} />
      {summary.length > 0 && <Summary summary={summary} />}
      {prompt.choices && <Choices prompt={prompt} steer={steer} />}
      <div class="controls ways-out">
        {status === "paused" && button("resume", "Resume", true)}
        {status === "review" && button("accept", "Accept", true)}
        {status !== "paused" && step > 0 && button("back", "Back")}
        {status === "running" && button("pause", "Pause")}
        <button type="button" onClick={() => setAsking(true)}>Abandon…</button>
      </div>
      {asking && (
        <Question
          title="Throw away what has been measured?"
          yes="Abandon now"
          agreed={() => steer({ action: "abandon" })}
          closed={() => setAsking(false)}
        >
          <p>The calibration that is in use stays as it is.</p>
        </Question>
      )}
    </section>
  );
}
