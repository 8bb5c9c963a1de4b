import { plot, type PlotOptions } from "@observablehq/plot";
import { parseHTML } from "linkedom";

export const WIDTH = 920;

/** An Observable Plot, as HTML that needs no script. */
export function plotted(options: PlotOptions): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  return plot({ width: WIDTH, style: { fontSize: "12px" }, marginBottom: 38, ...options, document }).outerHTML;
}
