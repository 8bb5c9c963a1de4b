import { render } from "preact";
import { RealClock } from "../../../core/clock.ts";
import { App } from "./app.tsx";
import { Connection } from "./connection.ts";

const connection = new Connection(new RealClock(), document.documentElement.dataset.version ?? "");
render(<App connection={connection} />, document.getElementById("console")!);
