import * as Plot from "@observablehq/plot";
import { KOALA } from "../../../brain/robot/vision/designs.ts";
import { USUAL_RETINA } from "../../../edge/stereo/config.ts";
import type { Figure } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import { mean } from "../statistics.ts";
import { CODING_NAMES, type KoalaJob, type KoalaResult, OFFSETS_PX, type Topography } from "./koala_runs.ts";

type Run = KoalaJob & KoalaResult;

const SHOWN = { raw: [0, 1e3, 1e4, 3e4, 7e4, 2.5e5], "on-off": [0, 1e3, 3e3, 7e3, 1.5e4, 5e4] };
const BARE = { x: { axis: null }, y: { axis: null, reverse: true }, margin: 4, marginTop: 28, marginBottom: 4 };
const STAGES = { label: null, axis: "top", tickFormat: ",d", padding: 0.08 } as const;

const stages = ({ topography, coding }: Run): Topography[] =>
  topography.filter(({ iterations }) => SHOWN[coding].includes(iterations));
const square = (i: number, side: number) => ({
  x1: i % side,
  x2: i % side + 1,
  y1: Math.floor(i / side),
  y2: Math.floor(i / side) + 1,
});
const SQUARE = { x1: "x1", x2: "x2", y1: "y1", y2: "y2", shapeRendering: "crispEdges" };

export function koalaFigures(raw: readonly Run[], onOff: readonly Run[]): Figure[] {
  return [
    {
      title: "Correlation between the eyes (figure 7)",
      caption:
        "The mean over seeds, as the right patch is moved. The dots are the two offsets that the maps grow with.",
      plots: [correlation([raw, onOff], "cross")],
    },
    {
      title: "Autocorrelation of the left eye (figure 8)",
      caption: "The mean over seeds, as the left patch is moved against itself.",
      plots: [correlation([raw, onOff], "auto")],
    },
    ...[raw, onOff].map(([run], i) => ({
      title: `Topography with ${i ? "ON/OFF" : "raw"} input (figure ${9 + i})`,
      caption: `Seed ${run.seed}, by iterations. Neighbouring cells' centres of mass are joined.`,
      plots: [net(run)],
    })),
    {
      title: "One cell's receptive field (figure 11)",
      caption: "The cell in the middle of the map above. Darker pixels have more of its synapses.",
      plots: [field(onOff[0])],
    },
    {
      title: "Ocular dominance (figures 12 and 13)",
      caption: `Seed ${raw[0].seed}, at the end. White cells hear only the left eye, and black ones only the right.`,
      plots: [columns([raw[0], onOff[0]])],
    },
    {
      title: "How fast the maps mature",
      caption: "One line for each seed. Dashed lines have an offset of 20.",
      plots: courses([...raw, ...onOff]),
    },
  ];
}

function correlation(coded: (readonly Run[])[], which: "cross" | "auto"): string {
  const points = coded.flatMap((own) =>
    own[0][which].map((point, i) => ({
      ...point,
      r: mean(own.map((run) => run[which][i].r)),
      coding: CODING_NAMES[own[0].coding],
    }))
  );
  return plotted({
    ...which === "cross" ? { height: 240 } : { height: 300, width: 560 },
    x: { label: "Pixels to the left" },
    y: { label: "Pixels down", reverse: true },
    fx: { label: null, reverse: true },
    color: { scheme: "blues", domain: [0, 1], clamp: true },
    marks: [
      Plot.contour(points, {
        x: "dx",
        y: "dy",
        fx: "coding",
        fill: "r",
        interval: 0.1,
        stroke: "#0004",
        pixelSize: 3,
        interpolate: "barycentric",
      }),
      which === "cross" ? Plot.dot([...OFFSETS_PX], { x: (dx) => dx, y: () => 0, fill: "crimson" }) : [],
    ],
  });
}

function net(run: Run): string {
  const { side } = KOALA;
  const points = stages(run).flatMap(({ iterations, centres }) =>
    centres.flatMap((centre, i) =>
      [i % side, side + Math.floor(i / side)].map((thread) => ({ ...centre, iterations, thread }))
    )
  );
  const domain = [-0.5, side - 0.5];
  return plotted({
    ...BARE,
    height: 175,
    fx: STAGES,
    x: { ...BARE.x, domain },
    y: { ...BARE.y, domain },
    marks: [
      Plot.frame({ stroke: "#ccc" }),
      Plot.line(points, { x: "x", y: "y", z: "thread", fx: "iterations", strokeWidth: 0.6 }),
    ],
  });
}

function field(run: Run): string {
  const pixels = stages(run).flatMap(({ iterations, field }) => {
    const most = Math.max(...field);
    return field.map((share, i) => ({ ...square(i, KOALA.side), iterations, level: share / most }));
  });
  return plotted({
    ...BARE,
    height: 175,
    fx: STAGES,
    color: { range: ["white", "black"], domain: [0, 1] },
    marks: [Plot.rect(pixels, { ...SQUARE, fx: "iterations", fill: "level" }), Plot.frame({ stroke: "#ccc" })],
  });
}

function columns(runs: Run[]): string {
  const cells = runs.flatMap(({ coding, columns }) =>
    columns.flatMap(({ dominance }, n) =>
      dominance.map((share, i) => ({
        ...square(i, USUAL_RETINA.patch[0]),
        share,
        name: `${CODING_NAMES[coding]}, offset ${OFFSETS_PX[n]}`,
      }))
    )
  );
  return plotted({
    ...BARE,
    height: 245,
    color: { range: ["black", "white"], domain: [0, 1] },
    fx: { label: null, axis: "top", padding: 0.08, domain: new Set(cells.map(({ name }) => name)) },
    marks: [Plot.rect(cells, { ...SQUARE, fx: "name", fill: "share" }), Plot.frame({ stroke: "#ccc" })],
  });
}

function courses(runs: Run[]): string[] {
  const shared = { height: 220, x: { type: "log", label: "Iterations" }, color: { legend: true } } as const;
  const line = (run: Run, looks: readonly { iterations: number }[], y: string, isDashed = false) =>
    Plot.line(looks.slice(1), {
      x: "iterations",
      y,
      stroke: () => CODING_NAMES[run.coding],
      strokeDasharray: isDashed ? "4" : undefined,
    });
  return [
    plotted({
      ...shared,
      y: { label: "Disorder, pixels", zero: true, grid: true },
      marks: runs.map((run) => line(run, run.topography, "disorder")),
    }),
    plotted({
      ...shared,
      y: { label: "Segregation", domain: [0, 1], grid: true },
      marks: runs.flatMap((run) => run.columns.map(({ course }, i) => line(run, course, "segregation", i > 0))),
    }),
  ];
}
