import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { RASTER, type WorkspaceState } from "../../../../mqtt/topics/workspace.ts";
import { useConsole } from "../../../console/page/live.ts";
import { capitalised } from "../../../console/page/wording.ts";

const BINS = 2000 / RASTER.bin_ms;
const COLOURS = { sensed: [116, 219, 232, 255], desired: [240, 194, 123, 255] };

/** The nodes side by side. Each canvas has a pixel for each bin and sampled cell, and scrolls to the left. */
export function Rasters({ state: { nodes, fields } }: { state: WorkspaceState }): VNode {
  const { connection } = useConsole();
  const box = useRef<HTMLDivElement>(null);
  const cells = fields.reduce((sum, field) => sum + field.cells, 0);
  const rows = Math.ceil(cells / RASTER.every);
  useLayoutEffect(() => {
    let first = 0;
    // Each field is turned over, so that its leftmost cell is at the top.
    const places = fields.flatMap(({ cells, sensed }) => {
      const from = Math.ceil(first / RASTER.every);
      first += cells;
      const to = Math.ceil(first / RASTER.every);
      return Array.from(
        { length: to - from },
        (_, i) => ({ y: to - 1 - i, colour: COLOURS[sensed ? "sensed" : "desired"] }),
      );
    });
    const canvases = [...box.current!.querySelectorAll("canvas")];
    return connection.watch("thoughts", () => {
      for (const { rasters } of connection.value("thoughts") ?? []) {
        rasters.forEach((raster, node) => canvases[node] && scroll(canvases[node], atob(raster), places));
      }
    });
  }, [connection, nodes.length, rows]);
  return (
    <div class="rasters" ref={box}>
      <ul aria-hidden="true">{fields.map(({ name, cells }) => <li key={name} style={{ flex: cells }}>{name}</li>)}</ul>
      {nodes.map((node) => (
        <figure key={node}>
          <figcaption>{capitalised(node)}</figcaption>
          <canvas width={BINS} height={rows} role="img" aria-label={`Spikes in the ${node} node`} />
        </figure>
      ))}
    </div>
  );
}

function scroll(canvas: HTMLCanvasElement, bits: string, places: readonly { y: number; colour: number[] }[]): void {
  const rowBytes = Math.ceil(places.length / 8);
  const bins = Math.floor(bits.length / rowBytes);
  if (bins === 0) return;
  const image = new ImageData(bins, places.length);
  for (let bin = 0; bin < bins; bin++) {
    places.forEach(({ y, colour }, bit) => {
      if (bits.charCodeAt(bin * rowBytes + (bit >> 3)) >> (bit & 7) & 1) image.data.set(colour, 4 * (y * bins + bin));
    });
  }
  const context = canvas.getContext("2d")!;
  context.globalCompositeOperation = "copy";
  context.drawImage(canvas, -bins, 0);
  context.putImageData(image, BINS - bins, 0);
}
