import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { ACTING, type Thought, type WorkspaceState } from "../../../../mqtt/topics/workspace.ts";
import { useDraft } from "../../../console/page/draft.ts";
import { Heading } from "../../../console/page/heading.tsx";
import { Levels } from "../../../console/page/levels.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Switch, toggled } from "../../../console/page/switch.tsx";
import type { RequestOf } from "../../../console/protocol.ts";
import { Rasters } from "./rasters.tsx";
import { degrees, Stimuli } from "./stimuli.tsx";

const SPEEDS = { "Real time": 1, "Half speed": 0.5, "A tenth": 0.1, "A fiftieth": 0.02 };

export function WorkspacePage(): VNode {
  const [agent] = useConsole().site.obeying["probe-workspace"];
  const state = useFeed("workspace");
  return (
    <main class="gallery workspace">
      {state ? <Probed state={state} /> : <Heading source={agent} />}
    </main>
  );
}

function Probed({ state }: { state: WorkspaceState }): VNode {
  const { site, connection } = useConsole();
  const probe = (request: RequestOf<"probe-workspace">): Promise<unknown> =>
    connection.ask("probe-workspace", site.obeying["probe-workspace"][0], request);
  const [speed, setSpeed] = useDraft(state.speed, (speed) => probe({ speed }));
  const [silenced, setSilenced] = useDraft(state.silenced, (silenced) => probe({ silenced }));
  const [held, setHeld] = useDraft(state.held, (held) => probe({ held }));
  const [running, setRunning] = useState(state.speed || 1);
  const [thought, setThought] = useState<Thought>();
  useLayoutEffect(
    () => connection.watch("thoughts", () => setThought((last) => connection.value("thoughts")?.at(-1) ?? last)),
    [connection],
  );
  const active = state.behaviours.filter((name) => (thought?.saliences[name] ?? 0) >= ACTING);
  return (
    <>
      <Heading
        source={site.obeying["probe-workspace"][0]}
        headline={
          <>
            {speed === 0 ? "Paused at" : "Now"} <em>{active.join(", ") || "nothing"}</em>.
          </>
        }
        explanation={`${counted(state.neurons, "neuron")} and ${
          counted(state.synapses, "synapse")
        }, on ${state.backend}.`}
      >
        <Operated>
          <Switch label="Pause" isOn={speed === 0} set={(isOn) => setSpeed(isOn ? 0 : running)} />
          <select
            aria-label="Speed"
            value={speed || running}
            onChange={({ currentTarget }) => {
              setRunning(+currentTarget.value);
              setSpeed(+currentTarget.value);
            }}
          >
            {Object.entries(SPEEDS).map(([label, value]) => <option key={label} value={value}>{label}</option>)}
          </select>
        </Operated>
      </Heading>
      <div class="panels">
        <section aria-label="The four nodes" class="nodes">
          <h2>The four nodes</h2>
          <Rasters state={state} />
          <p>
            Spikes of every fourth cell, over the last two seconds. In a direction, left is up and ahead is the middle.
          </p>
        </section>
        <Saliences state={state} thought={thought} silenced={silenced} setSilenced={setSilenced} />
        <Desires state={state} thought={thought} />
        <section aria-label="Stimuli by hand">
          <h2>Stimuli by hand</h2>
          <Stimuli senses={state.fields.filter(({ sensed }) => sensed)} held={held} set={setHeld} />
          <p>A ticked sense is held at its slider, whatever the avatar meets.</p>
        </section>
      </div>
    </>
  );
}

interface PanelProps {
  readonly state: WorkspaceState;
  readonly thought: Thought | undefined;
}

function Saliences(
  { state, thought, silenced, setSilenced }: PanelProps & {
    silenced: readonly string[];
    setSilenced(names: readonly string[]): void;
  },
): VNode {
  return (
    <section aria-label="Saliences">
      <h2>Saliences</h2>
      <div class="saliences">
        <Levels levels={state.behaviours.map((name) => ({ name, level: thought?.saliences[name] }))} />
        <Operated>
          {state.behaviours.map((name) => (
            <input
              key={name}
              type="checkbox"
              aria-label={`Let ${name} fire`}
              checked={!silenced.includes(name)}
              onChange={() => setSilenced(toggled(silenced, name))}
            />
          ))}
        </Operated>
      </div>
      <p>How hard each behaviour bids. Untick one to silence its neurons.</p>
    </section>
  );
}

function Desires({ state, thought }: PanelProps): VNode {
  const bearing = (name: string): string =>
    thought?.desires[name] === undefined ? "nowhere" : degrees(thought.desires[name]);
  return (
    <section aria-label="Desires">
      <h2>Desires</h2>
      <Levels
        levels={state.fields.filter(({ code, sensed }) => code === "scalar" && !sensed)
          .map(({ name }) => ({ name, level: thought?.desires[name] }))}
      />
      <p>
        The motor layers, which act from {ACTING}. It would look {bearing("view")}, and run {bearing("motion")}.
      </p>
    </section>
  );
}
