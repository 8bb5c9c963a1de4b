import type { VNode } from "preact";
import type { Cue, Grouping } from "../../../../mqtt/topics/mind.ts";
import { useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";

const INKS = { red: "#ff6b6b", green: "#7fe3a2", blue: "#6f9bff", white: "#ecebe6" };
/** The cues, in the order of the weights. */
const CUES = ["flash", "bullet"].flatMap((kind) =>
  Object.entries(INKS).map(([colour, ink]) => ({ cue: `${colour}-${kind}` as Cue, kind, ink }))
);
const CROWDS = ["Few", "Some", "Many", "Crowded"];
const REASONS: Readonly<Record<NonNullable<Grouping["chosen_by"]>, string>> = {
  reflex: "by reflex",
  memory: "from memory",
  exploration: "as an experiment",
};
const GRID = { left: 88, top: 58, across: 40, gap: 10, down: 35, radius: 15 };
/** Weights are drawn against the largest, or against this while all are smaller, so that noise stays small. */
const MIN_SCALE = 0.1;

/** DAC's synapses from each crowdedness to each cue. */
export function Learning(): VNode {
  const grouping = useFeed("grouping");
  const scale = Math.max(MIN_SCALE, ...grouping ? [...grouping.appetitive, ...grouping.aversive].flat() : []);
  const radius = (weight = 0): number => GRID.radius * Math.sqrt(Math.max(0, weight) / scale);
  const x = (cue: number): number => GRID.left + GRID.across * cue + (cue < CUES.length / 2 ? 0 : GRID.gap);
  const y = (crowd: number): number => GRID.top + GRID.down * crowd;
  const { cue: shown, chosen_by } = grouping ?? {};
  return (
    <Panel
      title="What it has learnt"
      kind="learning"
      caption="It tries signals on the floor to gather people. A disc grows when one works for a crowd of that size, and a ring when it fails."
    >
      <svg viewBox="0 0 400 200" role="img" aria-label="The weights of Distributed Adaptive Control">
        <text x={(x(0) + x(3)) / 2} y={11}>Flashing tiles</text>
        <text x={(x(4) + x(7)) / 2} y={11}>Running lights</text>
        {grouping && <rect class="now" x={2} y={y(grouping.crowdedness) - 17} width={396} height={34} rx={17} />}
        {CROWDS.map((name, crowd) => <text key={name} class="row" x={62} y={y(crowd) + 4}>{name}</text>)}
        {CUES.map(({ cue, kind, ink }, i) => (
          <g key={cue} data-cue={cue} style={{ color: ink }} transform={`translate(${x(i)} 0)`}>
            {cue === shown && <rect class="now" x={-18} y={17} width={36} height={164} rx={17} />}
            <path
              d={kind === "flash"
                ? "M0 22l6 3.5v7l-6 3.5l-6-3.5v-7z"
                : "M-8 24l5 5l-5 5h5l5-5l-5-5zM1 24l5 5l-5 5h3l5-5l-5-5z"}
            />
            {CROWDS.map((name, crowd) => (
              <g key={name} transform={`translate(0 ${y(crowd)})`}>
                <circle class="synapse" r={1.5} />
                <circle class="appetitive" r={radius(grouping?.appetitive[crowd][i])} />
                <circle class="aversive" r={radius(grouping?.aversive[crowd][i])} />
              </g>
            ))}
          </g>
        ))}
        <text id="cue" x={200} y={196}>
          {shown &&
            `Trying ${shown.replace("flash", "flashing tiles").replace("bullet", "running lights").replace("-", " ")}${
              chosen_by ? `, ${REASONS[chosen_by]}` : ""
            }`}
        </text>
      </svg>
    </Panel>
  );
}
