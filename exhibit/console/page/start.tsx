import { render } from "preact";
import { RealClock } from "../../../core/clock.ts";
import { App } from "./app.tsx";
import { Connection } from "./connection.ts";
import type { BrowserPart } from "./pages.ts";

/** The page's script calls this with the parts of all components. `bundle.ts` writes that script. */
export function start(parts: readonly BrowserPart[]): void {
  const connection = new Connection(new RealClock(), document.documentElement.dataset.version ?? "");
  render(<App connection={connection} parts={parts} />, document.getElementById("console")!);
}
