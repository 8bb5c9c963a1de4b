import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Payload } from "../../../../mqtt/topic.ts";
import type { NETWORK } from "../../../../mqtt/topics/network.ts";
import { useConsole } from "../../../console/page/live.ts";
import { figure, UNKNOWN } from "../../../console/page/wording.ts";
import { Raster } from "./raster.ts";
import { HISTORY_S, RASTER_S, type Tape } from "./tape.ts";

type Population = Payload<typeof NETWORK>["populations"][number];

const INKS = ["#f0c27b", "#74dbe8", "#ff93ae", "#c9a2ff", "#7fe3a2", "#8aa9ff"];
/** With more lanes than this, each has one line of text. */
const ROOMY_LANES = 5;
/** A history has more frames than pixels, and their noise would be a smear. */
const SMOOTHING_S = 0.25;

/** A lane for each population: its rate, and its spikes. */
export function Populations({ populations, tape }: { populations: readonly Population[]; tape: Tape }): VNode {
  return (
    <>
      <ul class="lanes" data-dense={populations.length > ROOMY_LANES}>
        {populations.map((population, index) => <Lane key={index} {...{ population, index, tape }} />)}
      </ul>
      <footer>
        <p>
          Rates over {HISTORY_S} s <span class="no-data" aria-hidden="true" /> No data
        </p>
        <p class="axis" aria-hidden="true">
          {Array.from({ length: RASTER_S }, (_, i) => <span key={i}>{figure(i - RASTER_S, "s")}</span>)}
          <span>now</span>
        </p>
      </footer>
    </>
  );
}

function Lane({ population, index, tape }: { population: Population; index: number; tape: Tape }): VNode {
  const { name, model, neurons, rows } = population;
  const { clock } = useConsole().connection;
  const ink = INKS[index % INKS.length];
  const canvas = useRef<HTMLCanvasElement>(null);
  const raster = useRef<Raster | null>(null);
  useLayoutEffect(() => {
    const own = new Raster(canvas.current!, tape, { population: index, rows, ink }, clock);
    raster.current = own;
    return () => own.stop();
  }, [tape]);
  useLayoutEffect(() => raster.current?.follow());
  const rate_hz = tape.rate_hz(index);
  const about = `${figure(neurons)} ${model}${rows < neurons ? `, ${figure(rows)} shown` : ""}`;
  return (
    <li style={{ "--ink": ink, "--share": String(Math.sqrt(rows)) }} data-population={name}>
      <header title={`${name}: ${about}`}>
        <h3>{name}</h3>
        <small>{about}</small>
        <Past tape={tape} index={index} />
        <p class="rate">
          <span>{rate_hz?.toFixed(rate_hz < 100 ? 1 : 0) ?? UNKNOWN}</span> <small>Hz</small>
        </p>
      </header>
      <div>
        <canvas ref={canvas} role="img" aria-label={`The spikes of ${name} in the last ${RASTER_S} s`} />
      </div>
    </li>
  );
}

/** From 0 to its own peak, and broken where no frame came. */
function Past({ tape: { history }, index }: { tape: Tape; index: number }): VNode {
  const end_s = history.at(-1)?.to_s ?? 0;
  const peak_hz = Math.max(1, ...history.map(({ rates_hz }) => rates_hz[index] ?? 0));
  const runs: [string, string][][] = [];
  let smooth_hz = 0;
  history.forEach(({ from_s, to_s, rates_hz }, i) => {
    const broken = from_s !== history[i - 1]?.to_s;
    if (broken) runs.push([]);
    smooth_hz += ((rates_hz[index] ?? 0) - smooth_hz) * (broken ? 1 : -Math.expm1((from_s - to_s) / SMOOTHING_S));
    const x = 1 - (end_s - to_s) / HISTORY_S;
    const y = 1 - smooth_hz / peak_hz;
    runs.at(-1)!.push([(100 * x).toFixed(1), (100 * y).toFixed(1)]);
  });
  const label = `Its rate in the last ${HISTORY_S} s, from 0 to ${figure(peak_hz, "Hz")}`;
  return (
    <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={label}>
      <path class="rule" d="M0 100H100" />
      <path class="area" d={runs.map((run) => `M${run.join("L")}V100H${run[0][0]}Z`).join("")} />
      <path class="line" d={runs.map((run) => `M${run.join("L")}`).join("")} />
    </svg>
  );
}
